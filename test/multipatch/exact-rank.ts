// The dimension of the C² space on two bilinear patches with whole coordinates, in arithmetic modulo a prime.
const P = 2n ** 61n - 1n;
const mod = (a) => ((a % P) + P) % P;
const power = (a, n) => (n ? (power((a * a) % P, n >> 1n) * (n & 1n ? a : 1n)) % P : 1n);
const inverse = (a) => power(mod(a), P - 2n);

function rank(rows) {
  let count = 0;
  for (let column = 0; column < rows[0].length; column++) {
    const pivot = rows.find((row) => row[column]);
    if (!pivot) continue;
    rows = rows.map((row) => row.map((x, k) => mod(x * pivot[column] - pivot[k] * row[column])));
    count++;
  }
  return count;
}

/** The value, gradient and Hessian in space of uᵃ g(v) at u = 0, from g and its derivatives. */
function physical([p, q], [r, s], v, a, [g, g1, g2]) {
  const twist = [0, 1].map((i) => s[i] - q[i] - r[i] + p[i]);
  const along = [0, 1].map((i) => q[i] - p[i]);
  const across = [0, 1].map((i) => r[i] - p[i] + v * twist[i]);
  const scale = inverse(across[0] * along[1] - across[1] * along[0]);
  const [U, V] = [
    [along[1], -along[0]],
    [-across[1], across[0]],
  ].map((row) => row.map((x) => mod(x * scale)));
  const [f, fu, fv, fuu, fuv, fvv] = [
    [g, 0n, g1, 0n, 0n, g2],
    [0n, g, 0n, 0n, g1, 0n],
    [0n, 0n, 0n, 2n * g, 0n, 0n],
  ][a];
  const gradient = [0, 1].map((i) => fu * U[i] + fv * V[i]);
  const mixed = fuv - gradient[0] * twist[0] - gradient[1] * twist[1];
  const second = (i, j) => fuu * U[i] * U[j] + mixed * (U[i] * V[j] + V[i] * U[j]) + fvv * V[i] * V[j];
  return [f, ...gradient, second(0, 0), second(0, 1), second(1, 1)];
}

/** Each argument is a pair of points: the interface, and the sides opposite it. Splines are truncated powers. */
export function exactDimension(edge, left, right, degree, elements) {
  const whole = (pair) => pair.map((x) => x.map(BigInt));
  const powers = [];
  for (let knot = 0; knot < elements; knot++)
    for (let k = knot ? 3 : 0; k <= degree; k++) powers.push([knot, BigInt(k)]);
  const rows = [];
  const samples = degree + 6;
  for (let n = 0; n < elements * samples; n++) {
    const v = mod(BigInt(2 * n + 1) * inverse(BigInt(2 * elements * samples)));
    const columns = [left, right].flatMap((far, side) =>
      powers.flatMap(([knot, k]) => {
        const t = mod(v - BigInt(knot) * inverse(BigInt(elements)));
        const g = [1n, k, k * (k - 1n)].map((c, d) => (c && n >= knot * samples ? c * power(t, k - BigInt(d)) : 0n));
        return [0, 1, 2].map((a) => physical(whole(edge), whole(far), v, a, g).map((x) => mod(side ? -x : x)));
      }),
    );
    for (let k = 0; k < 6; k++) rows.push(columns.map((column) => column[k]));
  }
  return 2 * powers.length ** 2 - rank(rows);
}
