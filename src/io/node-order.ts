import type { CellType } from '../geometry/mesh.js';
import { referenceCell } from '../geometry/reference.js';

const sorted = (corners: Iterable<string | number>) => [...corners].sort().join('');

/**
 * For each of our nodes, its position in a file's element. `listed` names the file's nodes in order, each by the
 * corners around it; without it the orders are the same.
 */
export function filePositions(type: CellType, listed?: string): number[] {
  const theirs = listed?.split(' ').map(sorted);
  return referenceCell(type).parents.map((corners, node) => theirs?.indexOf(sorted(corners)) ?? node);
}
