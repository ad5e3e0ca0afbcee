// Boundary values and normal derivatives, for spaces whose functions belong to no single point of the boundary.
import { InputError } from '../../../transforms/errors.js';
import { inverse } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { derivativesAt } from '../../geometry/spline/evaluate.js';
import { range } from '../../geometry/grid.js';
import { leastSquares } from '../../linalg/least-squares.js';
import { dot, formatPoint } from '../../geometry/points.js';
import { fromTriplets, identity, multiply } from '../../linalg/sparse.js';
import { Triplets } from '../../linalg/triplets.js';
import { aSpace, type Space } from '../space.js';
import { parametersIn } from '../spline/cells.js';
import type { SplineDomain } from '../spline/types.js';
import { restricted } from './combined.js';
import { independentColumns } from './visible.js';

/** A constant, or a function of position and of the outward normal. */
export type BoundaryDatum = number | ((x: number[], normal: number[]) => number);

const aDatum = is.either(is.number, is.callback<Exclude<BoundaryDatum, number>>());

/** A missing value is reported together with the other ways to skip a derivative. */
const boundaryData = is.record('boundary datum', {
  on: is.text,
  value: is.optional(aDatum),
  /** Along the outward normal. */
  slope: is.optional(aDatum),
  laplacian: is.optional(aDatum),
});

/** Each derivative needs those before it. */
export type BoundaryData = is.Infer<typeof boundaryData> & { value: BoundaryDatum };

const orders = ['value', 'slope', 'laplacian'] as const;

/**
 * A function that is smaller than this on the boundary stays free. Otherwise a slight kink counts as a corner, at which
 * values hold the whole gradient and their misfit is divided by the angle. CAD curves have many such kinks, and the
 * approximate space allows for them; an exact one allows only for the rounding of a file.
 */
const traceTolerance = (space: Space): number =>
  'smoothness' in space && space.smoothness === 1 ? 0.04 / space.degree : 1e-5;

/** At a point of a side: the value, slope and Laplacian as sums of local derivatives, and the cell's extent. */
function operators(domain: SplineDomain, cell: number, xi: number[], outward: number[]) {
  const [low, high, { patch, parameters }] = [[0, 0], [1, 1], xi].map((at) => parametersIn(domain.cells, cell, at));
  const [a, b] = low.parameters.map((u, axis) => high.parameters[axis] - u);
  const limits = xi.map((s) => (s > 0.5 ? 'left' : 'right'));
  const factors = [1, a, b, a * a, a * b, b * b];
  const [x, ...jet] = derivativesAt(domain.patches[patch], parameters, 2, limits).map((own, d) =>
    own.map((c) => c * factors[d]),
  );
  // G[α] = ∇ξ_α
  const G = inverse([0, 1].map((i) => [jet[0][i], jet[1][i]]));
  const across = [0, 1].map((i) => outward[0] * G[0][i] + outward[1] * G[1][i]);
  const height = 1 / Math.hypot(...across);
  const normal = across.map((c) => c * height);
  const second = [dot(G[0], G[0]), 2 * dot(G[0], G[1]), dot(G[1], G[1])];
  const bent = [0, 1].map((i) => second.reduce((sum, c, d) => sum + c * jet[2 + d][i], 0));
  const rows = [[1], [0, ...G.map((row) => dot(row, normal))], [0, ...G.map((row) => -dot(row, bent)), ...second]];
  return { x, normal, height, length: Math.hypot(...jet[outward[0] ? 1 : 0]), rows };
}

/** A row for each Gauss point and derivative, scaled by powers of the cell's height so that all weigh alike. */
function samplesOf(space: Space, conditions: readonly BoundaryData[]) {
  const domain = space.domain as SplineDomain;
  const entries = new Triplets();
  const data: number[] = [];
  const weights: number[] = [];
  const measures: number[] = [];
  // A smooth space is fitted in L². A C⁰ one would then kink at a vertex to pass the misfit of a long side on to a short
  // one, which costs much in H². It is fitted in the discrete norm of H^(3/2) instead.
  const power = 'smoothness' in space ? 1 : -2;
  for (const condition of conditions) {
    const given = orders.filter((key) => condition[key] !== undefined);
    if (!given.length || given.some((key, order) => key !== orders[order]))
      throw new InputError(`On "${condition.on}", give a value; a value and a slope; or these and a laplacian.`);
    const derivatives = (given.length * (given.length + 1)) / 2;
    for (const {
      sides: [points],
      weights: rule,
    } of domain.region(condition.on, 4 * space.degree - 2).blocks) {
      if (!points.normals) throw new InputError(`Boundary data need sides, which "${condition.on}" is not.`);
      const { functions, nodes, values, tableOf } = space.tabulate(points, given.length - 1);
      points.cells.forEach((cell, c) =>
        rule!.forEach((weight, q) => {
          const [xi, outward] = [points.xi, points.normals!].map((all) => [...all.subarray(2 * q, 2 * q + 2)]);
          const { x, normal, height, length, rows } = operators(domain, cell, xi, outward);
          const start = ((tableOf?.[c] ?? 0) * points.perCell + q) * derivatives * functions;
          given.forEach((key, order) => {
            const datum = condition[key]!;
            const scale = (height / space.degree) ** order;
            const value = typeof datum === 'function' ? datum(x, normal) : datum;
            if (!Number.isFinite(value))
              throw new InputError(
                `The ${key} on "${condition.on}" must be a finite number, but at ${formatPoint(x)} it is ${value}.`,
              );
            for (let a = 0; a < functions; a++) {
              const entry =
                scale * rows[order].reduce((sum, factor, d) => sum + factor * values[start + d * functions + a], 0);
              if (Math.abs(entry) < 1e-14) continue;
              entries.add(data.length, nodes[c * functions + a], entry);
            }
            data.push(scale * value);
            weights.push(weight);
            measures.push(weight * length ** power);
          });
        }),
      );
    }
  }
  return {
    A: entries.matrix(data.length, space.size),
    data: Float64Array.from(data),
    weights: Float64Array.from(weights),
    measures: Float64Array.from(measures),
  };
}

/**
 * A field for `problem` that meets boundary data in the least-squares sense: its space has the functions that vanish
 * there, and `initial` holds the data. The load factor does not scale them.
 */
export function withBoundary(
  space: Space,
  conditions: readonly BoundaryData[],
): { space: Space; initial: Float64Array } {
  is.check(aSpace, space, 'The first argument of withBoundary');
  is.check(is.list(boundaryData), conditions, 'The conditions of withBoundary');
  const domain = space.domain as SplineDomain;
  if (!domain.topology || domain.dimension !== 2 || domain.cellDimension !== 2)
    throw new InputError('Boundary data with derivatives need spline surfaces in a plane.');
  if (space.rational) throw new InputError('Boundary data with derivatives need a space with rational: false.');
  if (!conditions.length) throw new InputError('Boundary data need at least one condition.');
  const { A, data, weights, measures } = samplesOf(space, conditions);
  const E = space.extraction ?? identity(space.size);
  const B = restricted(A, E);
  const count = E.pattern.columns;
  const { pivots, dependent } = independentColumns(B, weights, traceTolerance(space));
  const choice = fromTriplets(
    count,
    pivots.length,
    pivots,
    [...pivots.keys()],
    pivots.map(() => 1),
  );
  const fit = leastSquares(restricted(B, choice), measures);

  // Each other column stays, less the combination of the pivots that looks like it on the boundary.
  const held = new Set(pivots);
  const touched = new Set(dependent);
  const kept = range(count).filter((column) => !held.has(column));
  const entries = kept.flatMap((column, j) => {
    const seen = touched.has(column) ? fit(multiply(B, new Float64Array(count).fill(1, column, column + 1))) : [];
    return [
      [column, j, 1],
      ...[...seen].flatMap((value, k) => (Math.abs(value) > 1e-13 ? [[pivots[k], j, -value]] : [])),
    ];
  });
  const [i, j, v] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  const extraction = restricted(E, fromTriplets(count, kept.length, i, j, v));
  return {
    space: { ...space, extraction, ...('dimension' in space && { dimension: kept.length }) },
    initial: multiply(E, multiply(choice, fit(data))),
  };
}
