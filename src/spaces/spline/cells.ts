// The cells of a spline domain: a grid of knot spans on each patch, numbered through the patches in order.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { axisNames, flatten, perAxis, product, unflatten } from '../../geometry/grid.js';
import { arrayOf, oneOrEach } from '../../geometry/schemas.js';
import { type Interface, shareOf } from '../../geometry/spline/interfaces.js';
import {
  bracket,
  interval,
  type Joint,
  jointsOf,
  type Limit,
  mergeBreaks,
  snap,
  subdivide,
} from '../../geometry/spline/knots.js';
import { basesOf, type Patch } from '../../geometry/spline/patch.js';
import { alongSide, patchLabel } from '../../geometry/spline/sides.js';

export interface Grid {
  /** The number of the patch's first cell. */
  first: number;
  /** Cells per direction. */
  counts: number[];
  /** The parameters that bound the cells, per direction. */
  breaks: number[][];
  /** The breaks at which the geometry, here or on a glued neighbour, has a knot. */
  joints: Joint[][];
}

export interface Cells {
  count: number;
  grids: Grid[];
  patchOf: Int32Array;
}

/** The same for all patches, or a function of the patch's number. */
export type PerPatch<T> = T | ((patch: number) => T);

export const forPatch = <T>(given: PerPatch<T>, k: number): T =>
  typeof given === 'function' ? (given as (patch: number) => T)(k) : given;

export const perPatch = <T>(item: is.Schema<T>): is.Schema<PerPatch<T>> =>
  is.either(item, is.callback()) as is.Schema<PerPatch<T>>;

export const cellOptions = is.record('option', {
  /** Knot spans are split evenly until none is longer than the range of parameters over this number. Default 1. */
  elements: is.optional(perPatch(oneOrEach(is.number))),
  /** Further cell boundaries: a list of parameters for each direction. */
  breaks: is.optional(perPatch(arrayOf(arrayOf(is.number)))),
});
export type CellOptions = is.Infer<typeof cellOptions>;

/** Each patch's knots, continued through the interfaces so that the traces of a space can match. */
function sharedJoints(patches: Patch[], interfaces: Interface[]): Joint[][][] {
  const lines = patches.map((shape) =>
    basesOf(shape).map((basis) => ({ ends: interval(basis), joints: jointsOf(basis) })),
  );
  type Line = (typeof lines)[0][0];
  /** Gives `to` the joints of `from`, and returns whether that changed it. */
  const pass = (from: Line, to: Line, reversed: boolean) => {
    const breaks = [to.ends[0], ...to.joints.map(({ at }) => at), to.ends[1]];
    const known = new Map(to.joints.map((joint) => [joint.at, joint]));
    let changed = false;
    for (const { at, continuity } of [...from.joints]) {
      const u = snap(breaks, to.ends[0] + shareOf(from.ends, at, reversed) * (to.ends[1] - to.ends[0]));
      const joint = known.get(u);
      if (to.ends.includes(u) || (joint && joint.continuity <= continuity)) continue;
      if (joint) joint.continuity = continuity;
      else to.joints.push({ at: u, continuity });
      changed = true;
    }
    to.joints.sort((a, b) => a.at - b.at);
    return changed;
  };
  const links = interfaces.flatMap(({ sides, axes, reversed }) => {
    const [a, b] = sides.map(({ patch, side }) => alongSide(lines[patch], side));
    return a.map((line, k) => ({ first: line, second: b[axes[k]], reversed: reversed[k] }));
  });
  for (let changed = true; changed;) {
    changed = false;
    for (const { first, second, reversed } of links) {
      if (pass(first, second, reversed)) changed = true;
      if (pass(second, first, reversed)) changed = true;
    }
  }
  return lines.map((directions) => directions.map(({ joints }) => joints));
}

export function makeCells(patches: Patch[], glued: Interface[], options: CellOptions): Cells {
  let count = 0;
  const grids = sharedJoints(patches, glued).map((joints, k): Grid => {
    const name = `The cells of ${patchLabel(patches, k)}`;
    const elements = perAxis(forPatch(options.elements ?? 1, k), joints.length, 'elements', name);
    const extra = forPatch(options.breaks ?? joints.map(() => []), k);
    if (!Array.isArray(extra) || extra.length !== joints.length || !extra.every(Array.isArray))
      throw new InputError(`${name}: "breaks" needs ${joints.length} lists of parameters, one for each direction.`);
    const breaks = basesOf(patches[k]).map((basis, axis) => {
      const owner = `${name}, direction ${axisNames[axis]}`;
      const [start, end] = interval(basis);
      const even = subdivide([start, ...joints[axis].map(({ at }) => at), end], elements[axis], owner);
      const outside = extra[axis].findIndex((u) => !(snap(even, u) >= start && snap(even, u) <= end));
      if (outside >= 0)
        throw new InputError(`${owner}: the break ${extra[axis][outside]} is outside ${start} to ${end}.`);
      return mergeBreaks(even, extra[axis]);
    });
    const counts = breaks.map(({ length }) => length - 1);
    const first = count;
    count += product(counts);
    if (count > 2e7) throw new InputError(`${name}: ${count} cells are too many.`);
    return { first, counts, breaks, joints };
  });
  const patchOf = new Int32Array(count);
  grids.forEach(({ first, counts }, k) => patchOf.fill(k, first, first + product(counts)));
  return { count, grids, patchOf };
}

/** The cell that holds some parameters, and their local coordinates in it. */
export function cellAt({ first, counts, breaks }: Grid, u: number[], limits?: Limit[]): { cell: number; xi: number[] } {
  const snapped = u.map((value, axis) => snap(breaks[axis], value));
  const index = snapped.map((value, axis) => bracket(breaks[axis], value, limits?.[axis] ?? 'right'));
  const xi = index.map((e, axis) => shareOf(breaks[axis].slice(e, e + 2), snapped[axis]));
  return { cell: first + flatten(index, counts), xi };
}

/** The inverse of `cellAt`. */
export function parametersIn(cells: Cells, cell: number, xi: number[]): { patch: number; parameters: number[] } {
  const patch = cells.patchOf[cell];
  const { first, counts, breaks } = cells.grids[patch];
  const parameters = unflatten(cell - first, counts).map(
    (e, k) => (1 - xi[k]) * breaks[k][e] + xi[k] * breaks[k][e + 1],
  );
  return { patch, parameters };
}
