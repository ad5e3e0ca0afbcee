// The connectivity of a time slab: a column of nodes above each node of a mesh, and prisms or simplices between them.
import { InputError, unknownName } from '../../../transforms/errors.js';
import type { Simplices } from './simplices.js';

export type SlabCell = 'prism' | 'simplex';

/** A number of equal layers, or the fractions of the slab's duration at which a column has further nodes. */
export type Layers = number | readonly number[];

/**
 * With d dimensions of space, a cell's first d + 1 nodes stand on the corners of its cell of the mesh, and the next one
 * above the first. A simplex has no others; a prism has one above each.
 */
export interface Slab {
  base: Simplices;
  cell: SlabCell;
  /** The nodes above node a of the mesh are `columns[a]` to `columns[a + 1] − 1`, rising in time. */
  columns: Int32Array;
  /** For each node, the node of the mesh below it, and its time as a fraction of the slab. */
  below: Int32Array;
  fractions: Float64Array;
  /** Nodes per cell. */
  width: number;
  nodes: Int32Array;
  /** The cells above cell c of the mesh are `stacks[c]` to `stacks[c + 1] − 1`. The first touches the slab's base. */
  stacks: Int32Array;
}

const MOST_LAYERS = 64;

function fractionsOf(layers: Layers): number[] {
  if (typeof layers === 'number' && Number.isInteger(layers) && layers >= 1 && layers <= MOST_LAYERS)
    return Array.from({ length: layers + 1 }, (_, k) => k / layers);
  const all = Array.isArray(layers) ? [0, ...layers, 1] : [];
  if (all.length && all.every((s, k) => !k || s - all[k - 1] > 1e-6)) return all;
  throw new InputError(
    `The layers must be a whole number from 1 to ${MOST_LAYERS}, or rising fractions between 0 and 1, not ${JSON.stringify(layers)}.`,
  );
}

/**
 * A prism is cut by raising one corner at a time to its next node, in the order of (time, node of the mesh). Each move
 * sweeps one simplex. Neighbours raise their common corners in the same order, and so conform.
 */
export function slabOf(base: Simplices, cell: SlabCell, layersAt: (node: number) => Layers = () => 1): Slab {
  if (cell !== 'prism' && cell !== 'simplex') throw unknownName('cell', cell, ['prism', 'simplex']);
  const { dimension: d, nodeCount, cellCount, corners } = base;
  const columns = new Int32Array(nodeCount + 1);
  const stacks = new Int32Array(cellCount + 1);
  const below: number[] = [];
  const fractions: number[] = [];
  const nodes: number[] = [];
  for (let a = 0; a < nodeCount; a++) {
    for (const fraction of fractionsOf(layersAt(a))) {
      fractions.push(fraction);
      below.push(a);
    }
    columns[a + 1] = fractions.length;
  }
  if (cell === 'prism' && fractions.length > 2 * nodeCount)
    throw new InputError("Prisms have one layer. For more, set cell: 'simplex'.");

  const width = cell === 'prism' ? 2 * d + 2 : d + 2;
  for (let c = 0; c < cellCount; c++) {
    const front = Array.from(corners.subarray(c * (d + 1), (c + 1) * (d + 1)), (a) => columns[a]);
    if (cell === 'prism') nodes.push(...front, ...front.map((node) => node + 1));
    else {
      const targets: number[] = [];
      for (const node of front) for (let k = node + 1; k < columns[below[node] + 1]; k++) targets.push(k);
      for (const target of targets.sort((m, n) => fractions[m] - fractions[n] || m - n)) {
        const corner = front.indexOf(target - 1);
        nodes.push(target - 1, ...front.toSpliced(corner, 1), target);
        front[corner] = target;
      }
    }
    stacks[c + 1] = nodes.length / width;
  }
  return {
    base,
    cell,
    columns,
    below: Int32Array.from(below),
    fractions: Float64Array.from(fractions),
    width,
    nodes: Int32Array.from(nodes),
    stacks,
  };
}

/** Values on the slab that change in proportion from those at the mesh's nodes at its start to those at its end. */
export function extruded({ below, fractions, base }: Slab, start: Float64Array, end = start): Float64Array {
  const width = start.length / base.nodeCount;
  const values = new Float64Array(below.length * width);
  for (let node = 0, k = 0; node < below.length; node++)
    for (let from = below[node] * width, last = from + width; from < last; from++)
      values[k++] = start[from] + fractions[node] * (end[from] - start[from]);
  return values;
}

/** The values at the slab's end, by node of the mesh. */
export function atEnd({ below, columns, base }: Slab, values: Float64Array): Float64Array {
  const width = values.length / below.length;
  const end = new Float64Array(base.nodeCount * width);
  return end.map((_, k) => values[(columns[Math.floor(k / width) + 1] - 1) * width + (k % width)]);
}

/** Each node's position and then its time. The mesh's nodes move along straight lines. */
export function slabCoordinates(slab: Slab, start: Float64Array, end: Float64Array, [t0, t1]: number[]): Float64Array {
  const d = slab.base.dimension;
  const x = extruded(slab, start, end);
  const coordinates = new Float64Array(slab.fractions.length * (d + 1));
  slab.fractions.forEach((fraction, node) => {
    for (let i = 0; i < d; i++) coordinates[node * (d + 1) + i] = x[node * d + i];
    coordinates[node * (d + 1) + d] = t0 + fraction * (t1 - t0);
  });
  return coordinates;
}

/** The nodes in the columns above some of the mesh's. */
export const nodesAbove = ({ columns }: Slab, nodes: Iterable<number>): number[] =>
  [...nodes].flatMap((a) => Array.from({ length: columns[a + 1] - columns[a] }, (_, k) => columns[a] + k));
