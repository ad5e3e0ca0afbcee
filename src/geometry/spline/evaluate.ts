import { InputError } from '../../../transforms/errors.js';
import { multiIndices } from '../multi-index.js';
import { basisAt, binomial, tensorProduct } from './basis.js';
import { axisNames, combinations } from '../grid.js';
import { basisSize, greville, interval, type Limit, SAME_KNOT } from './knots.js';
import { basesOf, type Patch } from './patch.js';

/** The derivatives up to an order, and for each the terms C(α, β) W_β x_(α−β), β ≠ 0, of Leibniz's rule for W x. */
interface Leibniz {
  alphas: number[][];
  terms: { factor: number; ofWeight: number; ofPoint: number }[][];
}

const rules = new Map<number, Leibniz>();

function leibniz(dimension: number, order: number): Leibniz {
  const known = rules.get(4 * order + dimension);
  if (known) return known;
  const alphas = multiIndices(dimension, order);
  const position = new Map(alphas.map((alpha, k) => [alpha.join(), k]));
  const terms = alphas.map((alpha) =>
    alphas.flatMap((beta, ofWeight) => {
      const ofPoint = position.get(alpha.map((n, i) => n - beta[i]).join());
      if (ofWeight === 0 || ofPoint === undefined) return [];
      return [{ factor: alpha.reduce((all, n, i) => all * binomial(n, beta[i]), 1), ofWeight, ofPoint }];
    }),
  );
  rules.set(4 * order + dimension, { alphas, terms });
  return { alphas, terms };
}

export function checkParameters(shape: Patch, u: number[], label = 'The patch'): void {
  const owner = shape.name ?? label;
  if (u.length !== shape.degrees.length)
    throw new InputError(`${owner} takes ${shape.degrees.length} parameters, not ${u.length}.`);
  shape.knots.forEach((knots, axis) => {
    const start = knots[0];
    const end = knots.at(-1)!;
    const slack = SAME_KNOT * (end - start);
    if (!(u[axis] >= start - slack && u[axis] <= end + slack))
      throw new InputError(`${owner}: ${axisNames[axis]} runs from ${start} to ${end}, and ${u[axis]} is outside.`);
  });
}

/** The derivatives of (W x, W), in the order of `multiIndices`. */
export function homogeneousAt(shape: Patch, u: number[], order: number, limits?: Limit[]): number[][] {
  checkParameters(shape, u);
  const { points, weights } = shape;
  const bases = basesOf(shape);
  const sizes = bases.map(basisSize);
  const factors = bases.map((basis, axis) => basisAt(basis, u[axis], order, limits?.[axis]));
  const dimension = points[0].length;
  return leibniz(u.length, order).alphas.map((alpha, k) => {
    const chosen = factors.map(({ first, values }, axis) => ({ first, values: values[alpha[axis]] }));
    const { indices, values } = tensorProduct(chosen, sizes);
    const sum = new Array<number>(dimension + 1).fill(0);
    indices.forEach((a, j) => {
      const value = weights ? values[j] * weights[a] : values[j];
      for (let i = 0; i < dimension; i++) sum[i] += value * points[a][i];
      sum[dimension] += value;
    });
    if (!weights) sum[dimension] = k ? 0 : 1;
    return sum;
  });
}

/** The point and its derivatives along the parameters up to `order`, in the order of `multiIndices`. */
export function derivativesAt(shape: Patch, u: number[], order: number, limits?: Limit[]): number[][] {
  const weighted = homogeneousAt(shape, u, order, limits);
  const W = weighted.map((row) => row.pop()!);
  if (!shape.weights) return weighted;
  leibniz(u.length, order).terms.forEach((terms, k) => {
    weighted[k] = weighted[k].map(
      (value, i) => terms.reduce((rest, t) => rest - t.factor * W[t.ofWeight] * weighted[t.ofPoint][i], value) / W[0],
    );
  });
  return weighted;
}

/** The position at the given parameters. */
export const pointAt = (shape: Patch, u: number[]): number[] => derivativesAt(shape, u, 0)[0];

export const weightAt = (shape: Patch, u: number[]): number =>
  shape.weights ? homogeneousAt(shape, u, 0)[0].at(-1)! : 1;

/** The parameters at the given share of each direction's range. */
export const parametersAt = (shape: Patch, shares: number[]): number[] =>
  basesOf(shape).map((basis, axis) => {
    const [start, end] = interval(basis);
    return (1 - shares[axis]) * start + shares[axis] * end;
  });

/** The parameters that go with each control point. */
export const grevillePoints = (shape: Patch): number[][] => combinations(basesOf(shape).map(greville));
