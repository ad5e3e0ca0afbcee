import { Vector3 } from 'three';
import { referenceCell } from '../../geometry/reference.js';
import type { Tessellation } from './tessellation.js';

/** Cells whose normals differ by more than 40° meet in a crease. */
const CREASE = Math.cos((40 * Math.PI) / 180);

interface Side {
  vertices: number[];
  /** Of each cell on this side, as if all ran along it in the same direction. */
  normals: Vector3[];
}

function sidesOf({ parts }: Tessellation, positions: Float64Array): Side[] {
  const point = (vertex: number) => new Vector3().fromArray(positions, 3 * vertex);
  const sides = new Map<number, Side>();
  for (const { type, nodes, pattern, first } of parts) {
    const { dimension, facets, nodes: local } = referenceCell(type);
    if (dimension === 1) continue;
    // For each side, the triangle that touches its middle.
    const triangles = pattern.sides.map((side) => {
      const ends = side.slice((side.length - 1) >> 1).slice(0, 2);
      const holds = (k: number) => ends.every((end) => pattern.triangles.slice(k, k + 3).includes(end));
      const k = pattern.triangles.findIndex((_, k) => k % 3 === 0 && holds(k));
      return pattern.triangles.slice(k, k + 3);
    });
    for (let offset = 0; offset < nodes.length; offset += local.length) {
      const start = first + (offset / local.length) * pattern.weights.length;
      facets.forEach(({ corners }, facet) => {
        const [from, to] = corners.map((corner) => nodes[offset + corner]);
        const [a, b, c] = triangles[facet].map((vertex) => point(start + vertex));
        const normal = b.sub(a).cross(c.sub(a)).normalize();
        if (from === to || !(normal.lengthSq() > 0)) return;
        if (from > to) normal.negate();
        const key = Math.min(from, to) * 2 ** 26 + Math.max(from, to);
        if (!sides.has(key)) sides.set(key, { vertices: pattern.sides[facet].map((k) => start + k), normals: [] });
        sides.get(key)!.normals.push(normal);
      });
    }
  }
  return [...sides.values()];
}

/**
 * The outline seen along a direction, as pairs of vertices: line cells, free edges, creases and, where the surface is
 * smooth, its silhouette. Two coplanar neighbours have opposite `normals`.
 */
export function outlineOf(tessellation: Tessellation, positions: Float64Array): (direction: Vector3) => number[] {
  const fixed = Array.from(tessellation.segments);
  const add = (pairs: number[], { vertices }: Side) => {
    for (let k = 1; k < vertices.length; k++) pairs.push(vertices[k - 1], vertices[k]);
  };
  const smooth: Side[] = [];
  for (const side of sidesOf(tessellation, positions))
    if (side.normals.length === 2 && -side.normals[0].dot(side.normals[1]) > CREASE) smooth.push(side);
    else add(fixed, side);
  return (direction) => {
    const pairs = fixed.slice();
    for (const side of smooth)
      if (side.normals[0].dot(direction) * side.normals[1].dot(direction) > 1e-12) add(pairs, side);
    return pairs;
  };
}
