// Spectral functions and decompositions along a line, against 100-digit arithmetic.
import { eigensystem, matmul, polar, rotationFromVector, spectral, svd, sym, transpose } from 'pistou';
import { directional, expectDigits, sample } from './checks.js';
import { big, bigEigen, bigFunction, differences, product, stencil, sum } from './precise.js';

export const diagonal = (values) => values.map((x, i) => values.map((_, j) => (i === j ? x : 0)));
const turn = rotationFromVector([0.3, -0.7, 0.5]);
export const turned = (values) => sym(matmul(matmul(turn, diagonal(values)), transpose(turn)));
export const stretched = (values) => matmul(rotationFromVector([1, 0.2, -2]), turned(values));

const bigTranspose = (A) => A[0].map((_, j) => A.map((row) => row[j]));
const column = (A, k) => A.map((row) => row[k]);
const projector = (u, v) => u.map((a) => v.map((b) => (typeof a === 'number' ? a * b : a.times(b))));
const ascendingOrder = (values) => [...values.keys()].sort((i, j) => values[i].cmp(values[j]));

/** For each, the function of a matrix, the same in 100 digits, and whether it takes symmetric matrices only. */
export const decompositions = {
  spectral: {
    symmetric: true,
    // Each value depends on all the eigenvalues, and they are no gradient.
    f: (A) => spectral(A, (l) => l.map((x) => Math.exp(x * l.reduce((s, y) => s + y * y, 0) * 0.1) + x ** 3)),
    precise(A) {
      const basis = bigEigen(A);
      const squares = sum(basis.values.map((y) => y.times(y)));
      return bigFunction(basis, (x) => x.times(squares).times(big(0.1)).exp().plus(x.pow(3)));
    },
  },
  eigensystem: {
    symmetric: true,
    f(A) {
      const { values, vectors } = eigensystem(A);
      return [[values[2]], ...projector(vectors[2], vectors[2])];
    },
    precise(A) {
      const { values, Q } = bigEigen(A);
      const k = ascendingOrder(values)[2];
      return [[values[k]], ...projector(column(Q, k), column(Q, k))];
    },
  },
  svd: {
    f(A) {
      const { values, left, right } = svd(A);
      return [[values[1]], ...projector(left[1], right[1])];
    },
    precise(A) {
      const { values, Q } = bigEigen(product(bigTranspose(A), A));
      const k = ascendingOrder(values).at(-2);
      const value = values[k].sqrt();
      const left = column(product(A, Q), k).map((x) => x.div(value));
      return [[value], ...projector(left, column(Q, k))];
    },
  },
  polar: {
    f(F) {
      const { R, U } = polar(F);
      return [...R, ...U];
    },
    precise(F) {
      const basis = bigEigen(product(bigTranspose(F), F));
      return [
        ...product(
          F,
          bigFunction(basis, (x) => big(1).div(x.sqrt())),
        ),
        ...bigFunction(basis, (x) => x.sqrt()),
      ];
    },
  },
};

/** Returns a check of the value and the derivatives up to `order` at a matrix. */
export function checkerOf(name, order, mode) {
  const { f, precise, symmetric } = decompositions[name];
  const derivatives = directional(f, order, mode);
  return (A, tolerance) => {
    const any = A.map((row, i) => sample(4, 2)[i].slice(0, row.length));
    const direction = symmetric ? sym(any) : any;
    const expected = differences(stencil(A, direction).map(precise));
    derivatives.forEach((d, k) => expectDigits(d(A, direction), expected[k], tolerance, `${name}, order ${k}`, 1));
  };
}
