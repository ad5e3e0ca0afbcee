import type { CellType } from '../../geometry/mesh.js';
import { referenceCell } from '../../geometry/reference.js';
import type { Shape } from '../../geometry/quadrature.js';
import { filePositions } from '../node-order.js';

const lines: Record<string, CellType> = { 2: 'line2', 3: 'line3' };
const faces: Record<string, CellType> = { 3: 'tri3', 4: 'quad4', 6: 'tri6', 65: 'tri6', 8: 'quad8', 9: 'quad9' };
// prettier-ignore
const solids: Record<string, CellType> = {
  4: 'tet4', 5: 'pyramid5', 6: 'wedge6', 8: 'hex8', 10: 'tet10', 13: 'pyramid13', 15: 'wedge15', 20: 'hex20', 27: 'hex27',
};

export interface AbaqusType {
  type: CellType;
  /** For each of our nodes, its position in the element. */
  positions: number[];
  /** A beam may have one more node, which orients its section. A shell's surface is the element itself. */
  family: 'continuum' | 'shell' | 'beam';
}

/** The letters that start a name, and the cell for the number after them. Later letters choose the formulation. */
const families: [RegExp, AbaqusType['family'], Record<string, CellType>][] = [
  [/^(C3D|DC3D|DCC3D|AC3D|F3D|SC|CSS)$/, 'continuum', solids],
  [/^(CPS|CPE|CPEG|CAX|CGAX|DCAX|DCCAX|ACAX|DC2D|DCC2D|AC2D)$/, 'continuum', faces],
  [/^(S|STRI|DS|M3D|SFM3D|R3D)$/, 'shell', faces],
  [/^(T2D|T3D|DC1D|R2D|RAX)$/, 'shell', lines],
  [/^(B2|B3|PIPE2|PIPE3|SAX)$/, 'beam', { 1: 'line2', 2: 'line3', 3: 'line2' }],
];

/** Where Abaqus differs from VTK. */
const orders: Partial<Record<CellType, string>> = {
  line3: '0 01 1',
  hex27: '0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 01234567 0123 4567 0145 1256 2367 0347',
};

export function abaqusType(name: string): AbaqusType | undefined {
  const [, prefix, number] =
    /^([A-Z]+[123]D|B[23]|PIPE[23]|[A-Z]+)(\d+)([A-UW-Z]*|R5|RT5)$/.exec(name.toUpperCase()) ?? [];
  const [, family, cells] = families.find(([pattern]) => pattern.test(prefix)) ?? [];
  const type = cells?.[number];
  return type && family && { type, family, positions: filePositions(type, orders[type]) };
}

/** The corners of faces S1, S2, …, from 1 as in the Abaqus element library. */
const faceCorners: Record<Shape, string[]> = {
  line: ['1', '2'],
  tri: ['12', '23', '31'],
  quad: ['12', '23', '34', '41'],
  tet: ['123', '142', '243', '341'],
  hex: ['1234', '5876', '1562', '2673', '3784', '4851'],
  wedge: ['123', '465', '1452', '2563', '3641'],
  pyramid: ['1234', '152', '253', '354', '451'],
};

/** Our local facet for the face with this number, or −1. */
export function abaqusFacet(type: CellType, face: number): number {
  const { shape, facets } = referenceCell(type);
  const listed = faceCorners[shape][face - 1] ?? '';
  return facets.findIndex(({ corners }) => corners.every((corner) => listed.includes(`${corner + 1}`)));
}
