// Numerical code as textbooks and users write it, each with its argument. Nothing here was shaped to suit the compiler.
const wave = (n, phase = 0.4) => Array.from({ length: n }, (_, i) => 0.95 * Math.sin(1.7 * i + phase));
const matrix = (n, m = n) => Array.from({ length: n }, (_, i) => wave(m, i).map((v, j) => v + Math.sin(i * j * j)));
const sum = (list) => list.reduce((s, v) => s + v, 0);

function gauss(A, b) {
  const n = b.length;
  for (let k = 0; k < n; k++) {
    let p = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(A[i][k]) > Math.abs(A[p][k])) p = i;
    if (A[p][k] === 0) throw new Error('singular');
    [A[k], A[p]] = [A[p], A[k]];
    [b[k], b[p]] = [b[p], b[k]];
    for (let i = k + 1; i < n; i++) {
      const factor = A[i][k] / A[k][k];
      for (let j = k; j < n; j++) A[i][j] -= factor * A[k][j];
      b[i] -= factor * b[k];
    }
  }
  const x = new Array(n).fill(0);
  for (let i = n - 1; i >= 0; i--) {
    let s = b[i];
    for (let j = i + 1; j < n; j++) s -= A[i][j] * x[j];
    x[i] = s / A[i][i];
  }
  return x;
}
const inPlace = (A) => sum(gauss(A, wave(A.length)));
const onCopy = (A) => inPlace(A.map((row) => [...row]));

function product(A) {
  const C = [];
  for (let i = 0; i < A.length; i++) {
    C[i] = [];
    for (let j = 0; j < A.length; j++) {
      C[i][j] = 0;
      for (let k = 0; k < A.length; k++) C[i][j] += A[i][k] * A[k][j];
    }
  }
  return Math.sin(C[3][4]) + sum(C.map((row, i) => row[i]));
}

function functional(A) {
  const T = A[0].map((_, j) => A.map((row) => row[j]));
  const C = A.map((row) => T.map((column) => row.reduce((s, v, k) => s + v * column[k], 0)));
  return Math.hypot(...C.flat());
}

function cholesky(x) {
  const n = x.length;
  const L = Array.from({ length: n }, () => new Float64Array(n));
  for (let i = 0; i < n; i++)
    for (let j = 0; j <= i; j++) {
      let s = Math.exp(-((x[i] - x[j]) ** 2)) + (i === j ? 1 : 0);
      for (let k = 0; k < j; k++) s -= L[i][k] * L[j][k];
      L[i][j] = i === j ? Math.sqrt(s) : s / L[j][j];
    }
  return sum(L.map((row, i) => Math.log(row[i])));
}

function rk4([sigma, rho, beta]) {
  const f = ([x, y, z]) => [sigma * (y - x), x * (rho - z) - y, x * y - beta * z];
  const step = (y, k, h) => y.map((v, i) => v + h * k[i]);
  const h = 0.002;
  let y = [1, 1, 1];
  const path = [y];
  for (let t = 0; t < 1; t += h) {
    const k1 = f(y);
    const k2 = f(step(y, k1, h / 2));
    const k3 = f(step(y, k2, h / 2));
    const k4 = f(step(y, k3, h));
    y = y.map((v, i) => v + (h / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
    path.push(y);
  }
  return sum(path.map(([x, , z]) => x * z)) / path.length;
}

const layers = [[40, 4], [80, 40], [1, 80]].map(([n, m]) => ({ W: matrix(n, m), b: wave(n) })); // prettier-ignore
const network = (net, x) =>
  net.reduce((h, { W, b }) => W.map((row, i) => Math.tanh(row.reduce((s, w, j) => s + w * h[j], b[i]) / 8)), x)[0];
const batch = matrix(70, 4);

const jacobi = (n) => (source) => {
  let u = Array.from({ length: n }, () => new Array(n).fill(0));
  for (let sweep = 0; sweep < 70; sweep++) {
    const next = u.map((row) => row.slice());
    for (let i = 1; i < n - 1; i++)
      for (let j = 1; j < n - 1; j++)
        next[i][j] = (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1] + source[(i + j) % 4] ** 2) / 4;
    u = next;
  }
  return u[n >> 1][2] ** 2;
};

function conjugateGradients(d) {
  const dot = (a, b) => sum(a.map((v, i) => v * b[i]));
  let x = d.map(() => 0);
  let r = d.map(() => 1);
  let p = r;
  while (dot(r, r) > 1e-26) {
    const q = p.map((v, i) => (4 + d[i]) * v - (p[i - 1] ?? 0) - (p[i + 1] ?? 0));
    const old = dot(r, r);
    const alpha = old / dot(p, q);
    x = x.map((v, i) => v + alpha * p[i]);
    r = r.map((v, i) => v - alpha * q[i]);
    const beta = dot(r, r) / old;
    p = r.map((v, i) => v + beta * p[i]);
  }
  return dot(x, x);
}

const curve = Array.from({ length: 1000 }, (_, i) => ({ strain: i / 500 - 1, stress: Math.tanh(i / 300) }));
function tabulated(strain) {
  let low = 0;
  let high = curve.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (curve[middle].strain > strain) high = middle;
    else low = middle;
  }
  const a = curve[low];
  const b = curve[high];
  return a.stress + ((b.stress - a.stress) * (strain - a.strain)) / (b.strain - a.strain);
}

function particles(x) {
  const all = x.map((v, i) => ({ at: i + v / 4, speed: 0 }));
  for (let step = 0; step < 100; step++) {
    for (let i = 1; i < all.length; i++) all[i].speed -= 0.01 * Math.sin(all[i].at - all[i - 1].at);
    for (const particle of all) particle.at += 0.01 * particle.speed;
  }
  return sum(all.map(({ speed }) => speed ** 2));
}

function powers([a, b]) {
  const rows = [];
  for (let i = 0; i < 70; i++) {
    rows.push([a * i]);
    for (let j = 1; j < 70; j++) rows[i][j] = rows[i][j - 1] * b;
  }
  return rows[50][5];
}

function adaptive([end, k]) {
  const pending = [[0, end]];
  let area = 0;
  while (pending.length) {
    const [a, b] = pending.pop();
    if (b - a < 0.1) area += Math.sin(a * k) * (b - a);
    else pending.push([a, (a + b) / 2], [(a + b) / 2, b]);
  }
  return area;
}

function counted(x) {
  let i = 0;
  let total = 0;
  while (i < x.length) total += x[i] * Math.sin(x[i++]);
  return total;
}

function softmax(x) {
  const most = Math.max(0, ...x);
  const all = [];
  all.push(...x.map((v) => Math.exp(v - most)));
  return most + Math.log(sum(all));
}

export const everyday = {
  'elimination, 6 × 6': [onCopy, matrix(6)],
  'elimination, 12 × 12': [onCopy, matrix(12)],
  'elimination, 20 × 20': [onCopy, matrix(20)],
  'elimination in place, 20 × 20': [inPlace, matrix(20)],
  'elimination in place, 100 × 100': [inPlace, matrix(100)],
  'product, 20 × 20': [product, matrix(20)],
  'product, 70 × 70': [product, matrix(70)],
  'product by map, 20 × 20': [functional, matrix(20)],
  'product by map, 70 × 70': [functional, matrix(70)],
  'Cholesky, 20': [cholesky, wave(20)],
  'Cholesky, 150': [cholesky, wave(150)],
  'Runge–Kutta with its path': [rk4, [10, 8, 2.5]],
  'network with captured weights': [(x) => network(layers, x), wave(4)],
  'training loss': [(net) => sum(batch.map((x) => (network(net, x) - x[0]) ** 2)), layers],
  'Jacobi, 8 × 8': [jacobi(8), wave(4)],
  'Jacobi, 20 × 20': [jacobi(20), wave(4)],
  'Jacobi, 70 × 70': [jacobi(70), wave(4)],
  'conjugate gradients, 10': [conjugateGradients, wave(10)],
  'conjugate gradients, 300': [conjugateGradients, wave(300)],
  'tabulated curve': [(x) => sum(x.map(tabulated)), wave(100)],
  'particles, 10': [particles, wave(10)],
  'particles, 100': [particles, wave(100)],
  'rows that grow': [powers, [0.3, 0.9]],
  'a stack of intervals': [adaptive, [2.3, 0.9]],
  'while loop': [counted, wave(5000)],
  hypot: [(x) => Math.hypot(...x), [0, 0, ...wave(20_000)]],
  softmax: [softmax, wave(20_000)],
  keys: [(x) => sum([...Array(x.length).keys()].map((i) => i * x[i] ** 2)), wave(5000)],
  entries: [(x) => sum([...x.entries()].map(([i, v]) => Math.sin(i * v) / (1 + i))), wave(1000)],
  median: [(x) => x.toSorted((a, b) => a - b)[x.length >> 1] ** 2, wave(301)],
};
