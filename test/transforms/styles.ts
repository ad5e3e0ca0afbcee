// The ways in which people write matrices, tables and records. Each entry gives a function and its arguments for a size.
import { cholesky, det, inverse, matmul, matvec, solveLinear, transpose } from 'pistou';

const listOf = (n, item) => Array.from({ length: n }, (_, i) => item(i));
const wave = (n, phase = 0.4) => listOf(n, (i) => 0.9 * Math.sin((i + phase) ** 2));
const matrix = (n, m = n) => listOf(n, (i) => wave(m, 1.3 * i + 0.2).map((v) => v / Math.sqrt(m)));
const dominant = (n) => matrix(n).map((row, i) => row.map((v, j) => v / 4 + Number(i === j)));

function sum(values) {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

function squares(A) {
  let total = 0;
  for (const row of A) for (const v of row) total += v * v;
  return total;
}

const products = {
  'rows that are filled by index'(A, B) {
    const C = [];
    for (let i = 0; i < A.length; i++) {
      C[i] = [];
      for (let j = 0; j < B[0].length; j++) {
        C[i][j] = 0;
        for (let k = 0; k < B.length; k++) C[i][j] += A[i][k] * B[k][j];
      }
    }
    return C;
  },
  'rows that are pushed'(A, B) {
    const C = [];
    for (const a of A) {
      const row = [];
      for (let j = 0; j < B[0].length; j++) {
        let s = 0;
        for (let k = 0; k < a.length; k++) s += a[k] * B[k][j];
        row.push(s);
      }
      C.push(row);
    }
    return C;
  },
  'rows of zeros'(A, B) {
    const C = new Array(A.length).fill(null).map(() => new Array(B[0].length).fill(0));
    for (let i = 0; i < A.length; i++)
      for (let k = 0; k < B.length; k++) for (let j = 0; j < B[0].length; j++) C[i][j] += A[i][k] * B[k][j];
    return C;
  },
  'typed rows and var'(A, B) {
    /* eslint-disable no-var */
    var i, j, k;
    var C = new Array(A.length).fill(null);
    /* eslint-enable no-var */
    for (i = 0; i < A.length; i++) {
      C[i] = new Float64Array(B[0].length);
      for (j = 0; j < B[0].length; j++) for (k = 0; k < B.length; k++) C[i][j] += A[i][k] * B[k][j];
    }
    return C;
  },
  'map and reduce': (A, B) => A.map((row) => B[0].map((_, j) => row.reduce((s, v, k) => s + v * B[k][j], 0))),
  matmul,
};

/** Layers of unlike widths, all through the one product. */
const network = (product) => (n) => [
  (layers, X) => squares(layers.reduce((H, W) => product(H, W).map((row) => row.map(Math.tanh)), X)),
  [matrix(6, n), matrix(n), matrix(n, 2)],
  matrix(9, 6),
];

function flatMixture(p, { d, k, points }) {
  const size = (d * (d + 1)) / 2;
  let total = 0;
  for (let n = 0; n < points.length / d; n++) {
    const terms = new Float64Array(k);
    for (let c = 0; c < k; c++) {
      let at = k * d + c * size;
      for (let i = 0; i < d; i++) {
        let y = 0;
        for (let j = 0; j <= i; j++) y += p[at++] * (points[n * d + j] - p[c * d + j]);
        terms[c] -= 0.5 * y * y;
      }
    }
    const most = Math.max(...terms);
    total += most + Math.log(terms.reduce((s, v) => s + Math.exp(v - most), 0));
  }
  return total;
}

function triangular(A) {
  const L = [];
  for (let i = 0; i < A.length; i++) {
    L.push(new Array(i + 1).fill(0));
    for (let j = 0; j <= i; j++) {
      let s = A[i][j];
      for (let k = 0; k < j; k++) s -= L[i][k] * L[j][k];
      L[i][j] = i === j ? Math.sqrt(s) : s / L[j][j];
    }
  }
  return squares(L.map((row) => row.slice(-2)));
}

function particles(x) {
  const all = x.map((v, i) => ({ at: [i + v / 4, v], speed: 0, isHeld: i % 5 === 0 }));
  for (let step = 0; step < 10; step++) {
    for (const p of all)
      for (const q of all) if (p !== q) p.speed += 0.01 / (1 + (p.at[0] - q.at[0]) ** 2 + q.at[1] ** 2);
    for (const p of all) if (!p.isHeld) p.at[0] += 0.1 * p.speed;
  }
  return sum(all.map(({ at }) => Math.sin(at[0])));
}

const start = wave(6, 2);
function path(rates) {
  const states = [start];
  for (let step = 0; step < 10 * rates.length; step++) {
    const y = states[states.length - 1];
    states.push(y.map((v, i) => v + 0.01 * rates[step % rates.length] * y[(i + 1) % 6]));
  }
  return squares(states);
}

function greedy(x) {
  const taken = new Array(x.length).fill(false);
  let total = 0;
  for (let round = 0; round < x.length >> 1; round++) {
    let best = -1;
    for (let i = 0; i < x.length; i++) if (!taken[i] && (best < 0 || x[i] > x[best])) best = i;
    taken[best] = true;
    total += round * x[best] ** 2;
  }
  return total;
}

function alignment(x, y) {
  const D = Array.from({ length: x.length + 1 }, () => Array(y.length + 1).fill(0));
  for (let i = 1; i <= x.length; i++)
    for (let j = 1; j <= y.length; j++)
      D[i][j] = (x[i - 1] - y[j - 1]) ** 2 + 0.3 * Math.tanh(D[i - 1][j] + D[i][j - 1] * D[i - 1][j - 1]);
  return D[x.length][y.length];
}

const species = ['fir', 'oak', 'ash'];
const survey = (n) =>
  listOf(10 * n, (i) => ({
    id: `tree ${i}`,
    species: species[i % 3],
    isAlive: i % 4 > 0,
    height: i % 7 ? Math.cos(i) : null,
    rings: wave(i % 5, i),
    ...(i % 6 === 0 && { weight: 2 }),
  }));

function growth(p, trees) {
  let loss = 0;
  for (const { id, species, isAlive, height, rings, weight = 1 } of trees) {
    if (rings.length > 9) throw new Error(`${id} is too old.`);
    if (height === null) continue;
    const predicted = p[species] * rings.reduce((s, r) => s + Math.sin(p.rate * r), 1);
    loss += (isAlive ? weight : 0.5) * (predicted - height) ** 2;
  }
  return loss;
}
const rates = { fir: 0.5, oak: 0.2, ash: -0.4, rate: 1.5 };

export const styles = {
  ...Object.fromEntries(
    Object.entries(products).flatMap(([name, product]) => [
      [`a cube by ${name}`, (n) => [(A) => squares(product(A, product(A, A))), matrix(n)]],
      [`a network by ${name}`, network(product)],
    ]),
  ),
  'a flat mixture with its sizes as arguments': (d) => [
    flatMixture,
    Float64Array.from(wave(3 * d + (3 * d * (d + 1)) / 2), (v) => v / d),
    { d, k: 3, points: Float64Array.from(wave(20 * d, 3)) },
  ],
  'rows cut from a flat array': (n) => [
    (w) => {
      const rows = listOf(n, (i) => w.slice(i * n, (i + 1) * n));
      const parts = listOf(n, (i) => w.subarray(i * n, i * n + n));
      return squares(matmul(rows, parts));
    },
    Float64Array.from(wave(n * n)),
  ],
  'an array of matrices': (n) => [
    (scales, A) => {
      const all = scales.map((s) => A.map((row) => row.map((v) => Math.sin(s * v))));
      return sum(all.map((B, k) => sum(matvec(B, all[(k + 1) % all.length][0]))));
    },
    wave(20),
    matrix(n),
  ],
  'layers cut from one vector': (n) => {
    const widths = [3, n, n + 1, n, 5, 2, 1];
    const f = (w, X) => {
      let at = 0;
      const layers = widths.slice(1).map((rows, l) =>
        listOf(rows, () => {
          at += widths[l];
          return w.slice(at - widths[l], at);
        }),
      );
      return sum(X.map((x) => layers.reduce((h, W) => matvec(W, h).map(Math.tanh), x)[0]));
    };
    const count = sum(widths.slice(1).map((rows, l) => rows * widths[l]));
    return [f, wave(count).map((v) => v / Math.sqrt(n)), matrix(12, 3)];
  },
  'triangular rows': (n) => [triangular, dominant(n)],
  cholesky: (n) => [(A) => sum(cholesky(A)[n - 1]), dominant(n)],
  solveLinear: (n) => [(A, b) => solveLinear(A, b)[0], dominant(n).reverse(), wave(n)],
  inverse: (n) => [(A) => squares(inverse(A)), dominant(n).reverse()],
  det: (n) => [det, dominant(n).reverse()],
  'normal equations': (n) => [
    (A, b) => sum(solveLinear(matmul(transpose(A), A), matvec(transpose(A), b))),
    dominant(n),
    wave(n),
  ],
  'a flattened product': (n) => [
    (A) =>
      matmul(A, A)
        .flat()
        .reduce((s, v) => s + v * v),
    matrix(n),
  ],
  'records that change': (n) => [particles, wave(n)],
  'records that are sorted': (n) => [
    (x) => {
      const ranked = x.map((value, index) => ({ value, index })).sort((a, b) => b.value - a.value);
      return ranked.reduce((s, { value, index }, rank) => s + Math.sin(value * rank + index), 0);
    },
    wave(n),
  ],
  'rows of an argument that are sorted and filtered': (n) => [
    (points) => {
      points.sort((p, q) => p.x - q.x);
      const upper = points.filter((p) => p.y > -0.5);
      for (const p of upper) p.y *= p.x;
      return points.reduce((s, p, i) => s + i * p.y, 0);
    },
    wave(n).map((x, i) => ({ x, y: Math.cos(i) })),
  ],
  'pairs of different points': (n) => [
    (points) => {
      let energy = 0;
      for (const p of points)
        for (const q of points) if (p !== q) energy += 1 / Math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2);
      return energy;
    },
    wave(n).map((x, i) => ({ x, y: i })),
  ],
  'a path from a captured start': (n) => [path, wave(n)],
  'an array of flags': (n) => [greedy, wave(n)],
  'dynamic programming': (n) => [alignment, wave(n), wave(n, 5)],
  'a table with text, gaps and ragged rows': (n) => [growth, rates, survey(n)],
  'the same table, captured': (n) => {
    const trees = survey(n);
    return [(p) => growth(p, trees), rates];
  },
  'a differentiated table with text': (n) => [
    (bodies) => sum(bodies.map(({ mass, isHeld, kind }) => (isHeld || kind === 'oak' ? mass : mass ** 3))),
    wave(10 * n).map((mass, i) => ({ name: `body ${i}`, mass, isHeld: i % 4 === 0, kind: species[i % 3] })),
  ],
  'a captured graph': (n) => {
    const neighbours = listOf(5 * n, (i) => listOf(1 + (i % 4), (k) => (i + k * k + 1) % (5 * n)));
    return [(u) => sum(neighbours.map((all, i) => sum(all.map((j) => Math.cos(u[i] - u[j]))))), wave(5 * n)];
  },
};
