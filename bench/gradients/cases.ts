// Each objective with arguments of any size.
import type { Matrix } from '../../transforms/math/tensor.js';
import { bundle, determinant, type Layer, linear, lstm, mixture, network, ode, sorted } from './objectives.js';

export interface Case {
  /** What the size counts. */
  size: string;
  sizes: number[];
  f(...args: never[]): number;
  argumentsFor(n: number): unknown[];
}

/** From small to large, with both sides of the size at which unrolling ends. */
const SIZES = [2, 6, 7, 16, 64, 300];

/** Numbers in [−1, 1] without a pattern. */
function noise(n: number, seed: number, scale = 1): number[] {
  const values: number[] = [];
  for (let i = 0; i < n; i++) values.push(scale * Math.sin((i + seed) ** 2 + 0.7 * seed));
  return values;
}

const listOf = <T>(n: number, item: (i: number) => T): T[] => Array.from({ length: n }, (_, i) => item(i));

const matrix = (rows: number, columns: number, seed: number, scale = 1): Matrix =>
  listOf(rows, (i) => noise(columns, seed + 1.3 * i, scale));

const layer = (outputs: number, inputs: number): Layer => ({
  W: matrix(outputs, inputs, outputs + inputs, 1 / Math.sqrt(inputs)),
  b: noise(outputs, inputs, 0.1),
});

/** A well-conditioned matrix whose rows are out of order, so that elimination has to pivot. */
function shuffledMatrix(n: number): Matrix {
  const A = matrix(n, n, 1, 0.3 / Math.sqrt(n));
  for (let i = 0; i < n; i++) A[i][(i + 1) % n] += 1;
  return A;
}

/** Evenly spaced numbers in no order. None is so near another that finite differences would swap them. */
function shuffled(n: number): number[] {
  const keys = noise(n, 1);
  return listOf(n, (i) => i)
    .sort((i, j) => keys[i] - keys[j])
    .map((i) => (2 * i) / n - 1);
}

export const COMPONENTS = 5;
const SYMBOLS = 8;

export const cases: Record<string, Case> = {
  mixture: {
    size: `dimensions, ${COMPONENTS} components, 50 points`,
    sizes: SIZES,
    f: mixture,
    argumentsFor: (d) => [
      {
        logWeights: noise(COMPONENTS, 1),
        means: matrix(COMPONENTS, d, 2, 0.3),
        factors: matrix(COMPONENTS, (d * (d + 1)) / 2, 3, 1 / d),
      },
      matrix(50, d, 4),
    ],
  },
  lstm: {
    size: 'hidden units, 32 symbols',
    sizes: SIZES,
    f: lstm,
    argumentsFor: (n) => [
      { gates: layer(4 * n, n + SYMBOLS), output: layer(SYMBOLS, n) },
      listOf(32, (t) => listOf(SYMBOLS, (k) => Number(k === (t * t + t) % SYMBOLS))),
    ],
  },
  network: {
    size: 'units in each of two layers, 50 samples',
    sizes: SIZES,
    f: network,
    argumentsFor: (n) => [
      [layer(n, 8), layer(n, n), layer(1, n)],
      listOf(50, (i) => ({ x: noise(8, i), y: Math.sin(i) })),
    ],
  },
  bundle: {
    size: 'cameras, 10 points and 40 observations for each',
    sizes: SIZES,
    f: bundle,
    argumentsFor: (n) => [
      {
        cameras: listOf(n, (i) => ({
          rotation: noise(3, i + 1, 0.3),
          centre: [Math.sin(i), Math.cos(i), -6.5],
          focus: 1.5,
          distortion: noise(2, i + 3, 0.1),
        })),
        points: matrix(10 * n, 3, 5),
      },
      listOf(40 * n, (i) => ({ camera: i % n, point: (7 * i) % (10 * n), u: Math.sin(i) / 4, v: Math.cos(i) / 4 })),
    ],
  },
  determinant: { size: 'rows', sizes: SIZES, f: determinant, argumentsFor: (n) => [shuffledMatrix(n)] },
  ode: {
    size: 'equations, 100 steps',
    sizes: SIZES,
    f: ode,
    argumentsFor: (n) => [Float64Array.from(noise(n, 1), (k) => 2 + k), Float64Array.from(noise(n, 2))],
  },
  sort: {
    size: 'numbers',
    sizes: [...SIZES, 20_000],
    f: sorted,
    argumentsFor: (n) => [shuffled(n), listOf(n, (i) => (i + 0.5) / n)],
  },
  linear: { size: 'rows', sizes: SIZES, f: linear, argumentsFor: (n) => [shuffledMatrix(n), noise(n, 2)] },
};
