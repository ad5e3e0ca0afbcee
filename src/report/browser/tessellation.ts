import type { CellBlock, CellType } from '../../geometry/mesh.js';
import { referenceCell } from '../../geometry/reference.js';

/** How one cell is cut into flat pieces. */
interface Pattern {
  /** The basis at each vertex. */
  weights: number[][];
  triangles: number[];
  /** The vertices along each side, from its first corner to its second. A line is its own only side. */
  sides: number[][];
}

/** Flat pieces for every cell of a skin. Cells share no vertices, so that creases stay sharp. */
export interface Tessellation {
  vertices: number;
  triangles: Uint32Array;
  /** Pairs of vertices along the sides of surface cells. */
  edges: Uint32Array;
  /** Pairs of vertices along line cells. */
  segments: Uint32Array;
  parts: (CellBlock & { pattern: Pattern; first: number })[];
}

/** Curved cells are cut more coarsely when there are so many that the pieces would exceed this. */
const PIECES = 60_000;

function patternOf(type: CellType, n: number): Pattern {
  const { shape, nodes, facets, basis } = referenceCell(type);
  const weights: number[][] = [];
  const grid = Array.from({ length: shape === 'line' ? 1 : n + 1 }, (_, j) =>
    Array.from(
      { length: shape === 'tri' ? n + 1 - j : n + 1 },
      (_, i) => weights.push(basis(shape === 'line' ? [i / n] : [i / n, j / n], 0)[0]) - 1,
    ),
  );
  if (shape === 'line') return { weights, triangles: [], sides: grid };
  const triangles: number[] = [];
  for (let j = 0; j < n; j++)
    for (let i = 0; i + 1 < grid[j].length; i++) {
      triangles.push(grid[j][i], grid[j][i + 1], grid[j + 1][i]);
      if (i + 1 < grid[j + 1].length) triangles.push(grid[j][i + 1], grid[j + 1][i + 1], grid[j + 1][i]);
    }
  const sides = facets.map(({ corners }) => {
    const [a, b] = corners.map((corner) => nodes[corner]);
    return Array.from({ length: n + 1 }, (_, k) => grid[a[1] * (n - k) + b[1] * k][a[0] * (n - k) + b[0] * k]);
  });
  return { weights, triangles, sides };
}

export function tessellate(blocks: CellBlock[]): Tessellation {
  const cells = blocks.reduce((sum, { type, nodes }) => sum + nodes.length / referenceCell(type).nodes.length, 0);
  // Even, so that mid-side nodes are vertices. Straight cells beside curved ones are cut alike, or cracks would show.
  const fine = [8, 4].find((n) => cells * n * n <= PIECES) ?? 2;
  const curved = blocks.some(({ type }) => referenceCell(type).degree > 1);
  // A bilinear field on two triangles shows their diagonal, unless the cells are small.
  const bilinear = blocks.some(({ type }) => type === 'quad4') && cells * 16 <= PIECES;
  const divisions = curved || bilinear ? fine : 1;
  const triangles: number[] = [];
  const edges: number[] = [];
  const segments: number[] = [];
  let vertices = 0;
  const parts = blocks.map((block) => {
    const { nodes, dimension } = referenceCell(block.type);
    const pattern = patternOf(block.type, divisions);
    const lines = dimension === 1 ? segments : edges;
    const first = vertices;
    for (let offset = 0; offset < block.nodes.length; offset += nodes.length) {
      for (const vertex of pattern.triangles) triangles.push(vertices + vertex);
      for (const side of pattern.sides)
        for (let k = 0; k < divisions; k++) lines.push(vertices + side[k], vertices + side[k + 1]);
      vertices += pattern.weights.length;
    }
    return { ...block, pattern, first };
  });
  const lists = { triangles: new Uint32Array(triangles), edges: new Uint32Array(edges) };
  return { vertices, ...lists, segments: new Uint32Array(segments), parts };
}

/** Nodal values interpolated to the vertices. */
export function atVertices({ vertices, parts }: Tessellation, values: Float64Array, components: number): Float64Array {
  const result = new Float64Array(vertices * components);
  let at = 0;
  for (const { nodes, pattern } of parts)
    for (let offset = 0; offset < nodes.length; offset += pattern.weights[0].length)
      for (const weights of pattern.weights) {
        for (let a = 0; a < weights.length; a++) {
          const from = nodes[offset + a] * components;
          for (let c = 0; c < components; c++) result[at + c] += weights[a] * values[from + c];
        }
        at += components;
      }
  return result;
}
