// Functions of three numbers that are smooth, though they are written with kinks. Each has a twin without any, and a
// point at which its kinks tie.
import { ddot, grad, interpolate, isotropic, scale, solveLocal, spectral, sym, trace } from 'pistou';

const { abs, exp, log1p, max, min, sign, sin } = Math;
const origin = [0, 0, 0];
const positive = (x) => max(x, 0);
const negative = (x) => min(x, 0);
const squares = (list) => list.reduce((sum, x) => sum + x * x, 0);
const strainOf = ([a, b, c]) => sym([[a, c, 0], [c, b, a], [0, 0, -0.3 * a]]); // prettier-ignore
const shearOf = ([, , c]) => [[0, c, 0], [c, 0, 0], [0, 0, 0]]; // prettier-ignore
const part = (A, clip) => spectral(A, (values) => values.map((x) => clip(x)));
const energyOf = (A, clip) => clip(trace(A)) ** 2 + isotropic(A, (values) => squares(values.map((x) => clip(x))));
const splitEnergy = (A) => ddot(part(A, positive), part(A, positive)) + ddot(part(A, negative), part(A, negative));

export const cheap = {
  'logistic loss': [
    ([a, b]) => positive(a + 2 * b) + log1p(exp(-abs(a + 2 * b))),
    ([a, b]) => log1p(exp(a + 2 * b)),
    origin,
  ],
  upwinding: [
    ([a, b, c]) => (1 + c) * (positive(a - b) + negative(a - b)),
    ([a, b, c]) => (1 + c) * (a - b),
    [2, 2, 0],
  ],
  Huber: [([a]) => (abs(a) < 1 ? 0.5 * abs(a) ** 2 : abs(a) - 0.5), ([a]) => 0.5 * a * a, origin],
  sign: [([a, b]) => sign(a) * abs(a) * exp(b), ([a, b]) => a * exp(b), origin],
  'strict comparisons': [
    ([a, b]) => (a > b ? sin(a - b) : 0) + (a < b ? sin(a - b) : 0),
    ([a, b]) => sin(a - b),
    [1, 1, 0],
  ],
  'a step for a factor': [([a]) => (a >= 0 ? 1 : 0) * a + (a <= 0 ? 1 : 0) * a, ([a]) => a, origin],
  'a clamp and its rest': [
    ([a]) => min(max(a, -1), 1) ** 2 + 2 * positive(a - 1) + positive(a - 1) ** 2,
    ([a]) => a * a,
    [1, 0, 0],
  ],
  'largest and smallest': [([a, b]) => max(a, b) * min(a, b), ([a, b]) => a * b, [3, 3, 0]],
  sorting: [
    (x) => x.toSorted((a, b) => a - b)[0] + max(x[0], x[1]) + max(min(x[0], x[1]), x[2]),
    ([a, b, c]) => a + b + c,
    [1, 1, 1],
  ],
  'a tie of second order': [
    ([a, b]) => max(0, a * a) + abs(b * b) + positive(a * b) + negative(a * b),
    ([a, b]) => a * a + b * b + a * b,
    origin,
  ],
  'an inner derivative': [
    ([a, b]) => b * grad((y) => abs(y) ** 2)(a) + a * grad((y) => sign(y) * abs(y))(0),
    ([a, b]) => 2 * a * b + a,
    origin,
  ],
  'an inner kink that an outer one cancels': [
    ([a]) => grad((y) => positive(y) ** 2)(a) + 2 * negative(a),
    ([a]) => 2 * a,
    origin,
  ],
  'a table': [([a]) => interpolate([-1, 0, 1], [1, 0, 1], a) - abs(a) + a, ([a]) => a, origin],
  'a loop that the data ends': [
    ([a, b]) => {
      let sum = 0;
      for (let k = 0; sum < 70 + b; k++) sum += 1 + positive(a * k) + negative(a * k);
      return sum;
    },
    ([a]) => 71 + a * 35 * 71,
    [0, 0.5, 0],
  ],
};

export const costly = {
  'a split of the eigenvalues': [
    (x) => energyOf(strainOf(x), positive) + energyOf(strainOf(x), negative),
    (x) => trace(strainOf(x)) ** 2 + ddot(strainOf(x), strainOf(x)),
    origin,
  ],
  'a split by a change of sign': [
    (x) => energyOf(shearOf(x), positive) + energyOf(scale(-1, shearOf(x)), positive),
    (x) => 2 * x[2] ** 2,
    origin,
  ],
  'a split of the tensor': [(x) => splitEnergy(strainOf(x)), (x) => ddot(strainOf(x), strainOf(x)), origin],
  'a split with two eigenvalues at zero': [([a, b, c]) => splitEnergy([[1, 0, 0], [0, a, c], [0, c, b]]), (x) => 1 + squares(x) + x[2] ** 2, origin], // prettier-ignore
  'a local solve': [
    ([a]) => solveLocal((y) => y + positive(y) + negative(y) + y * y - a, 0),
    ([a]) => Math.sqrt(1 + a) - 1,
    origin,
  ],
};
