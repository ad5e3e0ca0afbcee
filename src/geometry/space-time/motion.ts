// A mesh that moves: its shape at a time, and whether a slab between two shapes folds.
import { InputError } from '../../../transforms/errors.js';
import { det } from '../../../transforms/math/tensor.js';
import { position } from '../cells.js';
import { type Simplices, simplicesOf } from './simplices.js';
import { extruded, type Slab } from './slab.js';

/** Where the node that the mesh has at X is at a time. */
export type Motion = (X: number[], time: number) => readonly number[];

export function shapeAt(base: Simplices, motion: Motion | undefined, time: number): Simplices {
  if (!motion) return base;
  const { mesh, dimension, nodeCount } = base;
  const when = ` at time ${Number(time.toPrecision(6))}`;
  const coordinates = new Float64Array(mesh.coordinates.length);
  for (let node = 0; node < nodeCount; node++) {
    const x = motion(position(mesh, node), time);
    if (x?.length !== dimension || !x.every(Number.isFinite))
      throw new InputError(
        `The motion takes (${position(mesh, node)}) to (${x})${when}, which is no point in ${dimension}D.`,
      );
    coordinates.set(x, node * dimension);
  }
  return simplicesOf({ ...mesh, coordinates }, when);
}

/** Whether a cell of the slab is inverted, though both its ends are sound. A prism is tested half-way up. */
export function folds(slab: Slab, start: Simplices, end: Simplices): boolean {
  if (start === end) return false;
  const { base, nodes, width, fractions, below } = slab;
  const d = base.dimension;
  const x = extruded(slab, start.mesh.coordinates, end.mesh.coordinates);
  const volume = (count: number, point: (a: number, i: number) => number): number =>
    det(
      Array.from({ length: count }, (_, a) => Array.from({ length: count }, (_, i) => point(a + 1, i) - point(0, i))),
    );
  for (let at = 0; at < nodes.length; at += width) {
    const sense = volume(d, (a, i) => base.mesh.coordinates[below[nodes[at + a]] * d + i]);
    const own =
      slab.cell === 'prism'
        ? volume(d, (a, i) => x[nodes[at + a] * d + i] + x[nodes[at + a + d + 1] * d + i])
        : volume(d + 1, (a, i) => (i < d ? x[nodes[at + a] * d + i] : fractions[nodes[at + a]]));
    if (!(own * sense > 0)) return true;
  }
  return false;
}
