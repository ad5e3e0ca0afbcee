import type { CellType } from '../../geometry/mesh.js';
import type { ElementType } from '../draft.js';
import { filePositions } from '../node-order.js';

/** By Gmsh's type number, from 1. Gmsh reference manual, "MSH file format". */
// prettier-ignore
export const gmshTypes: ElementType[] = [
  'line2', 'tri3', 'quad4', 'tet4', 'hex8', 'wedge6', 'pyramid5', 'line3', 'tri6', 'quad9', 'tet10', 'hex27',
  'wedge18', 'pyramid14', 'point', 'quad8', 'hex20', 'wedge15', 'pyramid13',
];

const hex = '0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567';
const wedge = '0 1 2 3 4 5 01 02 03 12 14 25 34 35 45 0134 0235 1245';
const pyramid = '0 1 2 3 4 01 03 04 12 14 23 24 34 0123';

/** Where Gmsh differs from VTK. Gmsh reference manual, "Node ordering". */
const orders: Partial<Record<CellType, string>> = {
  tet10: '0 1 2 3 01 12 02 03 23 13',
  hex20: hex,
  hex27: hex,
  wedge15: wedge,
  wedge18: wedge,
  pyramid13: pyramid,
  pyramid14: pyramid,
};

/** For each of our nodes, its position in Gmsh's element. */
export const gmshPositions = (type: ElementType): number[] =>
  type === 'point' ? [0] : filePositions(type, orders[type]);

const higherOrder: Record<number, string> = {
  20: '9-node triangle',
  21: '10-node triangle',
  23: '15-node triangle',
  25: '21-node triangle',
  26: '4-node line',
  27: '5-node line',
  28: '6-node line',
  29: '20-node tetrahedron',
  30: '35-node tetrahedron',
  31: '56-node tetrahedron',
  36: '16-node quadrilateral',
  37: '25-node quadrilateral',
  92: '64-node hexahedron',
  93: '125-node hexahedron',
};

export function unsupportedType(number: number): string {
  const name = higherOrder[number] ? ` (${higherOrder[number]})` : '';
  return `element type ${number}${name} is not supported. Mesh with "-order 1" or "-order 2".`;
}
