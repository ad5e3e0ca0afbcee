// Free-form deformation (Sederberg and Parry 1986), with B-splines: the nodes follow a lattice laid over them.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { basisAt } from '../../geometry/spline/basis.js';
import { combinations, flatten } from '../../geometry/grid.js';
import { fromTriplets, multiply, multiplyTransposed } from '../../linalg/sparse.js';
import type { Domain } from '../../spaces/space.js';
import type { Morph } from '../definition.js';
import { boxOf, heldBy, holds } from './held.js';
import { aProblemOrSpace, netOf } from './net.js';

const freeFormOptions = is.record('option', {
  /** Control points along each axis; 4 by default. */
  controls: is.optional(is.either(is.wholeNumber(1), is.list(is.wholeNumber(1)))),
  /** 2 by default, or less where there are too few controls. */
  degree: is.optional(is.wholeNumber(1)),
  /** The lowest and the highest corner of the lattice; by default it covers everything. */
  box: is.optional(is.list(is.vector())),
  ...holds.shape,
});
export type FreeFormOptions = is.Infer<typeof freeFormOptions>;

/** The offsets are the displacements of the lattice's points, by coordinate, less those that would move what is held. */
export function freeForm(
  problem: { domain: Domain },
  options: FreeFormOptions = {},
): Morph & { controls: { point: number[]; axis: number }[] } {
  is.check(aProblemOrSpace, problem, 'The first argument of freeForm');
  is.check(freeFormOptions, options, 'The options of freeForm');
  const { dimension } = problem.domain;
  const { points } = netOf(problem);
  const whole = boxOf(points);
  const { controls = 4, degree = 2, box: [low, high] = whole } = options;
  const counts = typeof controls === 'number' ? whole[0].map(() => controls) : [...controls];
  if ([counts, low, high].some((list) => list?.length !== dimension))
    throw new InputError(
      `A lattice needs ${dimension} numbers of controls, and a box of two corners of that dimension.`,
    );
  const bases = counts.map((count, i) => {
    // Across a flat shape there is one layer.
    const n = high[i] > low[i] ? count : 1;
    const p = Math.min(degree, n - 1);
    return {
      degree: p,
      knots: Array.from({ length: n + p + 1 }, (_, k) => Math.min(1, Math.max(0, (k - p) / (n - p)))),
    };
  });
  const sizes = bases.map(({ knots, degree: p }) => knots.length - p - 1);

  const shares = points.map((x) => {
    if (x.some((own, i) => own < low[i] || own > high[i])) return [];
    const lists = bases.map((basis, i) => {
      const { first, values } = basisAt(basis, (x[i] - low[i]) / (high[i] - low[i]) || 0, 0);
      return Array.from(values[0], (value, k) => ({ index: first + k, value }));
    });
    return combinations(lists)
      .map((own) => ({ index: own.map(({ index }) => index), value: own.reduce((w, { value }) => w * value, 1) }))
      .filter(({ value }) => value > 1e-12);
  });
  const held = heldBy(problem.domain, points, options);
  const entries = shares.flatMap((own, node) =>
    own.flatMap(({ index, value }) =>
      low.map((_, axis) => ({
        row: node * dimension + axis,
        key: flatten(index, sizes) * dimension + axis,
        index,
        value,
      })),
    ),
  );
  // A face of the lattice that cuts through the shape stays, or it would tear.
  const cuts = (index: number[]): boolean =>
    index.some((k, i) => (k === 0 && low[i] > whole[0][i]) || (k === sizes[i] - 1 && high[i] < whole[1][i]));
  const barred = new Set(entries.filter(({ row, index }) => held[row] || cuts(index)).map(({ key }) => key));
  const free = entries.filter(({ key }) => !barred.has(key));
  const lattice = [...new Map(free.map(({ key, index }) => [key, index]))].sort(([a], [b]) => a - b);
  if (!lattice.length) throw new InputError('No point of the lattice is free to move. Give it more controls.');
  const columns = new Map(lattice.map(([key], column) => [key, column]));
  const A = fromTriplets(
    held.length,
    lattice.length,
    free.map(({ row }) => row),
    free.map(({ key }) => columns.get(key)!),
    free.map(({ value }) => value),
  );
  const greville = (k: number, i: number): number => {
    const { knots, degree: p } = bases[i];
    return low[i] + (high[i] - low[i]) * (p ? knots.slice(k + 1, k + p + 1).reduce((a, b) => a + b) / p : 0.5);
  };
  return {
    start: lattice.map(() => 0),
    controls: lattice.map(([key, index]) => ({ point: index.map(greville), axis: key % dimension })),
    apply: (offsets) => multiply(A, offsets),
    transpose: (displacements) => multiplyTransposed(A, displacements),
  };
}
