import type { CellBlock, Mesh } from './mesh.js';
import { referenceCell, type ReferenceCell } from './reference.js';

export const nodeCount = (mesh: Mesh): number => mesh.coordinates.length / mesh.dimension;

export const blockSize = (block: CellBlock): number => block.nodes.length / referenceCell(block.type).nodes.length;

export const cellCount = (mesh: Mesh): number => mesh.blocks.reduce((sum, block) => sum + blockSize(block), 0);

/** The number by which the user knows a cell: the file's, or else its index. */
export const cellLabel = (mesh: Mesh, cell: number): number => mesh.labels?.cells[cell] ?? cell;

export interface Cell {
  block: CellBlock;
  /** The cell's position in its block. */
  index: number;
  reference: ReferenceCell;
  /** A view into the block. */
  nodes: Int32Array;
}

export function cellAt(mesh: Mesh, cell: number): Cell {
  let index = cell;
  for (const block of mesh.blocks) {
    const reference = referenceCell(block.type);
    const n = reference.nodes.length;
    if (index >= 0 && index * n < block.nodes.length)
      return { block, index, reference, nodes: block.nodes.subarray(index * n, (index + 1) * n) };
    index -= block.nodes.length / n;
  }
  throw new RangeError(`There is no cell ${cell} in a mesh of ${cellCount(mesh)}.`);
}

/** Visits the cells in order. The nodes of each start at `nodes[offset]`. */
export function forEachCell(
  mesh: Mesh,
  visit: (cell: number, reference: ReferenceCell, nodes: Int32Array, offset: number) => void,
): void {
  let cell = 0;
  for (const { type, nodes } of mesh.blocks) {
    const reference = referenceCell(type);
    for (let offset = 0; offset < nodes.length; offset += reference.nodes.length)
      visit(cell++, reference, nodes, offset);
  }
}

export function position({ coordinates, dimension }: Mesh, node: number): number[] {
  const x: number[] = [];
  for (let i = 0; i < dimension; i++) x.push(coordinates[node * dimension + i]);
  return x;
}

/** Σ weights[a] · x(nodes[a]): a point for basis values, a tangent for their derivatives. */
export function interpolate({ coordinates, dimension }: Mesh, nodes: ArrayLike<number>, weights: number[]): number[] {
  const x = new Array<number>(dimension).fill(0);
  for (let a = 0; a < weights.length; a++)
    for (let i = 0; i < dimension; i++) x[i] += weights[a] * coordinates[nodes[a] * dimension + i];
  return x;
}
