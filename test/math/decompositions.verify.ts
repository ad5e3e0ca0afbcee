import { describe, expect, it } from 'vitest';
import { cholesky, eigensystem, erf, grad, interpolate, lgamma, polar, spectral, svd, transpose } from 'pistou';
import { casesOf, expectCAgrees, noGcc } from '../export/emitted.js';
import { inLanes } from '../transforms/agreement.js';
import { expectDigits, modes, sample } from './checks.js';
import { checkerOf, diagonal, stretched, turned } from './decompositions.js';

const gaps = [0, 1e-14, 1e-9, 1e-5, 1e-2, 0.3];

describe.each(modes)('%s', (mode) => {
  it('spectral has two exact derivatives at every gap', () => {
    const check = checkerOf('spectral', 2, mode);
    check(diagonal([1, 1, 1]), 1e-11);
    for (const gap of gaps) for (const last of [1 + 3 * gap, 2]) check(turned([1, 1 + gap, last]), 1e-11);
  });

  it('polar has three at every gap', () => {
    const check = checkerOf('polar', 3, mode);
    for (const gap of gaps) check(stretched([1, 1 + gap, 1 + 3 * gap]), 1e-13);
    check(stretched([-0.2, 1, 5]), 1e-13);
    expect(() => grad((F) => polar(F).R[0][1], { mode })(diagonal([1, 0]))).toThrow(/singular matrix/);
  });

  it('single eigenpairs and singular triples have three', () => {
    checkerOf('eigensystem', 3, mode)(turned([1, 1, 3]), 1e-13);
    const check = checkerOf('svd', 3, mode);
    const tall = sample(3, 1).map((row) => row.slice(0, 2));
    for (const A of [stretched([0.5, 1.5, 3]), tall, transpose(tall)]) check(A, 1e-12);
  });
});

const matrix = ([a, b, c]) => [
  [2 + a, b],
  [c, 3],
];
const functions = {
  erf: ([a, b, c]) => erf(a + 3 * b) * c,
  lgamma: ([a, b, c]) => lgamma(a + 0.2) + lgamma(30 * b + 0.4) * lgamma(0.1 - 4 * c),
  interpolate: ([a, b, c]) => interpolate([-1, b, 2], [1, c, 5], a + 0.01),
  cholesky: (x) => cholesky(matrix(x))[1][1],
  spectral: (x) => spectral(matrix(x), (values) => values.map((y) => Math.sin(y)))[0][1],
  eigensystem: (x) => eigensystem(matrix(x)).vectors[0][1],
  svd: (x) => svd(matrix(x)).left[1][0],
  polar: (x) => polar(matrix(x)).R[0][1],
};
const points = [
  [0, 0, 0],
  [0.7, 0.4, 0.3],
  [-0.5, -0.2, 0.6],
];

it.each(Object.keys(functions))('%s gives each SIMD lane its own result', (name) => {
  const f = functions[name];
  const lanes = inLanes((x) => [f(x), ...grad(f)(x)], points);
  points.forEach((x, k) => expectDigits(lanes[k], [f(x), ...grad(f, { mode: 'dual' })(x)], 1e-13, `${x}`, 1));
});

it.skipIf(noGcc)('all of them are exported as C', () =>
  expectCAgrees(casesOf(Object.values(functions).map((f) => [f, points[1]]))),
);
