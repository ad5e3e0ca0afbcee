// Objectives of the kinds in ADBench (Šrajer, Kukelova and Fitzgibbon 2018) and GradBench, written as a user would.
// The same source is timed as it stands and is differentiated, by its first argument.
import { matmul, type Matrix, solveLinear } from '../../transforms/math/tensor.js';

function logSumExp(values: number[]): number {
  let most = values[0];
  for (let i = 1; i < values.length; i++) most = Math.max(most, values[i]);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += Math.exp(values[i] - most);
  return most + Math.log(sum);
}

export interface Mixture {
  logWeights: number[];
  means: Matrix;
  /** For each component, the factor Q of its inverse covariance: the logarithms of its diagonal, then its lower rows. */
  factors: Matrix;
}

/** The log-likelihood of a Gaussian mixture with full covariances, up to a constant. */
export function mixture({ logWeights, means, factors }: Mixture, points: Matrix): number {
  const d = means[0].length;
  const diagonals = factors.map((factor) => factor.slice(0, d).map((q) => Math.exp(q)));
  const logDeterminants = factors.map((factor) => factor.slice(0, d).reduce((sum, q) => sum + q, 0));
  const centred = new Float64Array(d);
  const terms = logWeights.map(() => 0);
  let total = 0;
  for (const x of points) {
    for (let k = 0; k < means.length; k++) {
      const factor = factors[k];
      for (let i = 0; i < d; i++) centred[i] = x[i] - means[k][i];
      let square = 0;
      let next = d;
      for (let i = 0; i < d; i++) {
        let y = diagonals[k][i] * centred[i];
        for (let j = 0; j < i; j++) y += factor[next + j] * centred[j];
        next += i;
        square += y * y;
      }
      terms[k] = logWeights[k] + logDeterminants[k] - 0.5 * square;
    }
    total += logSumExp(terms);
  }
  return total - points.length * logSumExp(logWeights);
}

export interface Layer {
  W: Matrix;
  b: number[];
}

function affine({ W, b }: Layer, x: number[]): number[] {
  return W.map((row, i) => {
    let sum = b[i];
    for (let j = 0; j < x.length; j++) sum += row[j] * x[j];
    return sum;
  });
}

const sigmoid = (x: number): number => 1 / (1 + Math.exp(-x));

/** The cross-entropy of an LSTM that predicts each symbol of a text, given as one-hot rows, from those before it. */
export function lstm({ gates, output }: { gates: Layer; output: Layer }, text: Matrix): number {
  const n = gates.b.length / 4;
  const hidden = new Array<number>(n).fill(0);
  const cell = new Array<number>(n).fill(0);
  let loss = 0;
  for (let t = 0; t < text.length - 1; t++) {
    const z = affine(gates, hidden.concat(text[t]));
    for (let i = 0; i < n; i++) {
      cell[i] = sigmoid(z[i]) * cell[i] + sigmoid(z[n + i]) * Math.tanh(z[2 * n + i]);
      hidden[i] = sigmoid(z[3 * n + i]) * Math.tanh(cell[i]);
    }
    const scores = affine(output, hidden);
    loss += logSumExp(scores) - scores.reduce((sum, score, k) => sum + score * text[t + 1][k], 0);
  }
  return loss;
}

/** The squared error of a network of tanh layers. */
export function network(layers: Layer[], samples: { x: number[]; y: number }[]): number {
  let loss = 0;
  for (const { x, y } of samples) {
    const [prediction] = layers.reduce((h, layer) => affine(layer, h).map((z) => Math.tanh(z)), x);
    loss += (prediction - y) ** 2;
  }
  return loss;
}

export interface Camera {
  rotation: number[];
  centre: number[];
  focus: number;
  distortion: number[];
}

export interface Observation {
  camera: number;
  point: number;
  u: number;
  v: number;
}

/** Rodrigues' formula. */
function rotate([a, b, c]: number[], x: number, y: number, z: number): number[] {
  const angle = Math.sqrt(a * a + b * b + c * c);
  const cos = Math.cos(angle);
  const across = Math.sin(angle) / angle;
  const along = ((a * x + b * y + c * z) * (1 - cos)) / (angle * angle);
  return [
    x * cos + (b * z - c * y) * across + a * along,
    y * cos + (c * x - a * z) * across + b * along,
    z * cos + (a * y - b * x) * across + c * along,
  ];
}

/** The squared reprojection error of bundle adjustment. */
export function bundle({ cameras, points }: { cameras: Camera[]; points: Matrix }, seen: Observation[]): number {
  let error = 0;
  for (const { camera, point, u, v } of seen) {
    const { rotation, centre, focus, distortion } = cameras[camera];
    const X = points[point];
    const p = rotate(rotation, X[0] - centre[0], X[1] - centre[1], X[2] - centre[2]);
    const x = p[0] / p[2];
    const y = p[1] / p[2];
    const r2 = x * x + y * y;
    const scale = focus * (1 + distortion[0] * r2 + distortion[1] * r2 * r2);
    const du = scale * x - u;
    const dv = scale * y - v;
    error += du * du + dv * dv;
  }
  return error;
}

/** The determinant, by elimination with partial pivoting. */
export function determinant(matrix: Matrix): number {
  const A = matrix.map((row) => row.slice());
  const n = A.length;
  let product = 1;
  for (let k = 0; k < n; k++) {
    let p = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(A[i][k]) > Math.abs(A[p][k])) p = i;
    if (p !== k) {
      [A[k], A[p]] = [A[p], A[k]];
      product = -product;
    }
    const pivotRow = A[k];
    product *= pivotRow[k];
    for (let i = k + 1; i < n; i++) {
      const row = A[i];
      const factor = row[k] / pivotRow[k];
      for (let j = k + 1; j < n; j++) row[j] -= factor * pivotRow[j];
    }
  }
  return product;
}

export const ODE_STEPS = 100;

/** Heat conduction along a ring of cells with cubic cooling: yᵢ′ = kᵢ (yᵢ₋₁ − yᵢ) − yᵢ³. */
function slope(k: Float64Array, y: Float64Array, out: Float64Array): void {
  let before = y[y.length - 1];
  for (let i = 0; i < y.length; i++) {
    const here = y[i];
    out[i] = k[i] * (before - here) - here * here * here;
    before = here;
  }
}

function advance(y: Float64Array, h: number, rate: Float64Array, out: Float64Array): void {
  for (let i = 0; i < y.length; i++) out[i] = y[i] + h * rate[i];
}

/** ‖y(1)‖², by the classical Runge–Kutta method. It allocates nothing in its steps. */
export function ode(k: Float64Array, start: Float64Array): number {
  const n = k.length;
  const h = 1 / ODE_STEPS;
  const y = start.slice();
  const stage = new Float64Array(n);
  const [k1, k2, k3, k4] = [1, 2, 3, 4].map(() => new Float64Array(n));
  for (let step = 0; step < ODE_STEPS; step++) {
    slope(k, y, k1);
    advance(y, h / 2, k1, stage);
    slope(k, stage, k2);
    advance(y, h / 2, k2, stage);
    slope(k, stage, k3);
    advance(y, h, k3, stage);
    slope(k, stage, k4);
    for (let i = 0; i < n; i++) y[i] += (h / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
  }
  return y.reduce((sum, value) => sum + value * value, 0);
}

/** The squared Wasserstein distance from a sample to sorted targets. */
export function sorted(sample: number[], targets: number[]): number {
  const ordered = [...sample].sort((a, b) => a - b);
  return ordered.reduce((sum, x, i) => sum + (x - targets[i]) * (x - targets[i]), 0);
}

/** ‖(A A)⁻¹ b‖², by the package's own product and solve. */
export function linear(A: Matrix, b: number[]): number {
  return solveLinear(matmul(A, A), b).reduce((sum, x) => sum + x * x, 0);
}
