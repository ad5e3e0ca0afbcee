// The nodes or control points of a domain as positions and weights, which its coefficients hold as w x and w.
import * as is from '../../../transforms/schema.js';
import { aMesh } from '../../geometry/mesh.js';
import type { Domain } from '../../spaces/space.js';

export const aProblemOrSpace = is.made<{ domain: Domain }>(
  'a problem or a space',
  (value) => typeof Object(value.domain).geometry === 'object',
  (value) => (aMesh.accepts(value) ? 'Make a space with lagrange(mesh).' : undefined),
);

export interface Net {
  /** [node][axis] */
  points: Float64Array;
  /** Empty unless the geometry is rational. */
  weights: Float64Array;
}

export function flatNet({ dimension, geometry }: Domain, coefficients = geometry.coefficients): Net {
  const { size, rational } = geometry.space;
  if (!rational) return { points: coefficients, weights: new Float64Array(0) };
  const weights = Float64Array.from({ length: size }, (_, a) => coefficients[a * (dimension + 1) + dimension]);
  const points = Float64Array.from({ length: size * dimension }, (_, k) => {
    const a = Math.floor(k / dimension);
    return coefficients[k + a] / weights[a];
  });
  return { points, weights };
}

/** `entry(k, a)` is the coefficient for coordinate k of the flat points, which belongs to node a. */
export function homogeneous(
  dimension: number,
  weights: Float64Array,
  entry: (k: number, a: number) => number,
): Float64Array {
  return Float64Array.from({ length: weights.length * (dimension + 1) }, (_, i) => {
    const a = Math.floor(i / (dimension + 1));
    return i % (dimension + 1) === dimension ? weights[a] : entry(i - a, a);
  });
}

/** The nodes or control points of a problem or space, in the order that `points` and `weights` of a design take. */
export function netOf(problem: { domain: Domain }): { points: number[][]; weights: number[] } {
  is.check(aProblemOrSpace, problem, 'The argument of netOf');
  const { domain } = problem;
  const { dimension, geometry } = domain;
  const { points, weights } = flatNet(domain);
  const nodes = Array.from({ length: geometry.space.size }, (_, a) => a);
  return {
    points: nodes.map((a) => [...points.subarray(a * dimension, (a + 1) * dimension)]),
    weights: nodes.map((a) => weights[a] ?? 1),
  };
}
