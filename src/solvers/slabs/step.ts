// What every kind of slab does alike: its state before Newton's method, its prescribed values and its picture.
import type { Problem } from '../../assembly/problem.js';
import type { Instant, Prescribed, State } from '../../assembly/terms.js';
import { nodeCount } from '../../geometry/cells.js';
import type { Mesh } from '../../geometry/mesh.js';
import type { Frame } from '../../geometry/picture.js';
import { folds } from '../../geometry/space-time/motion.js';
import type { Simplices } from '../../geometry/space-time/simplices.js';
import { type Slab, slabCoordinates } from '../../geometry/space-time/slab.js';

export interface Ends {
  /** The mesh at the start and at the end. */
  shapes: [Simplices, Simplices];
  times: [number, number];
  step: number;
}

/** With a first guess of the fields. It is undefined if the slab folds. */
export function slabState<F, P extends object>(
  { start }: Problem<F, P>,
  slab: Slab,
  { shapes: [first, last], times, step }: Ends,
  fields: State['fields'],
): State<P> | undefined {
  if (folds(slab, first, last)) return undefined;
  const geometry = slabCoordinates(slab, first.mesh.coordinates, last.mesh.coordinates, times);
  return { ...start, geometry, fields, load: 1, time: times[1], dt: times[1] - times[0], step };
}

export const FOLDED = 'The mesh moves so fast that its cells fold within a slab.';

/** A function is given each node's position in space, and its own time. */
export function prescribedInSpace<P>(given: Prescribed<P>): Prescribed<P> {
  const { value } = given;
  if (typeof value !== 'function') return given;
  return { ...given, value: (x: number[], at: Instant<P>) => value(x.slice(0, -1), { ...at, time: x.at(-1)! }) };
}

export function frameOf(mesh: Mesh, time: number, fields: Record<string, Float64Array>): Frame {
  const shown = Object.entries(fields).map(([name, values]) => [
    name,
    { components: values.length / nodeCount(mesh), values },
  ]);
  return { time, fields: Object.fromEntries(shown) };
}
