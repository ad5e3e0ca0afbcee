import { InputError } from '../../transforms/errors.js';
import type { CellBlock, CellType, Mesh } from '../geometry/mesh.js';
import { oriented } from '../geometry/orient.js';
import { draftGroups } from './draft-groups.js';
import type { Draft, Elements } from './draft.js';

/** The number of coordinates left once z, and then y, are dropped for being the same in all cells. */
function spaceDimension(coordinates: number[], blocks: CellBlock[], cellDimension: number): number {
  if (cellDimension === 3) return 3;
  const extents = [0, 1, 2].map((axis) => {
    let low = Infinity;
    let high = -Infinity;
    for (const { nodes } of blocks)
      for (let k = 0; k < nodes.length; k++) {
        low = Math.min(low, coordinates[3 * nodes[k] + axis]);
        high = Math.max(high, coordinates[3 * nodes[k] + axis]);
      }
    return high - low;
  });
  let dimension = 3;
  while (dimension > cellDimension && extents[dimension - 1] <= 1e-10 * Math.max(...extents)) dimension--;
  return dimension;
}

/** The mesh of a draft's elements of highest dimension, ready to be solved on. */
export function finishMesh(draft: Draft, file: string): Mesh {
  const filled = draft.blocks.filter(({ labels }) => labels.length > 0);
  const cellDimension = Math.max(0, ...filled.map(({ dimension }) => dimension));
  if (cellDimension === 0) throw new InputError(`${file} has no line, surface or volume elements.`);
  const top = filled.filter(({ dimension }) => dimension === cellDimension);
  const blocks = top.map(({ type, nodes, labels, size }) => ({
    type: type as CellType,
    nodes: nodes.slice(0, labels.length * size),
  }));
  const dimension = spaceDimension(draft.coordinates, blocks, cellDimension);
  const coordinates = new Float64Array(
    dimension === 3 ? draft.coordinates : draft.coordinates.filter((_, k) => k % 3 < dimension),
  );
  const firstCell = new Map<Elements, number>();
  let cells: number[] = [];
  for (const block of top) {
    firstCell.set(block, cells.length);
    cells = cells.concat(block.labels);
  }
  const mesh: Mesh = { dimension, coordinates, blocks, groups: new Map(), labels: { nodes: draft.nodeLabels, cells } };
  try {
    return oriented({ ...mesh, groups: draftGroups(draft, mesh, firstCell) });
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
}
