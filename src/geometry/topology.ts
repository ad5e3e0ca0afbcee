import type { Shape } from './quadrature.js';

export interface Topology {
  corners: number[][];
  /** The corners of each facet, anticlockwise seen from outside. */
  facets: number[][];
  edges: number[][];
  /** The corners around each node that a complete quadratic cell has after those of its edges. */
  centres: number[][];
}

const rows = (text: string) => (text ? text.split(' ').map((row) => [...row].map(Number)) : []);
const topology = (corners: string, facets: string, edges: string, centres = ''): Topology => ({
  corners: rows(corners),
  facets: rows(facets),
  edges: rows(edges),
  centres: rows(centres),
});

/** Corners, edges and centres are in the order of VTK's nodes. Each digit is a coordinate or a corner. */
export const topologies: Record<Shape, Topology> = {
  line: topology('0 1', '0 1', '01'),
  tri: topology('00 10 01', '01 12 20', '01 12 20'),
  quad: topology('00 10 11 01', '01 12 23 30', '01 12 23 30', '0123'),
  tet: topology('000 100 010 001', '013 123 203 021', '01 12 20 03 13 23'),
  hex: topology(
    '000 100 110 010 001 101 111 011',
    '0473 1265 0154 3762 0321 4567',
    '01 12 23 30 45 56 67 74 04 15 26 37',
    '0473 1265 0154 3762 0321 4567 01234567',
  ),
  wedge: topology('000 100 010 001 101 011', '021 345 0143 1254 2035', '01 12 20 34 45 53 03 14 25', '0143 1254 2035'),
  pyramid: topology('000 100 110 010 001', '0321 014 124 234 304', '01 12 23 30 04 14 24 34', '0123'),
};
