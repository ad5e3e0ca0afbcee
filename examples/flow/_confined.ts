// Half of a channel of half-height 2 round a cylinder of radius 1, in curved triangles.
import { mapMesh, type Mesh, rectangleMesh, withGroup } from 'pistou/fem';

const FAR = 15;
/** From 0 to 1, with a slope that grows by the given ratio. */
const graded = (s: number, ratio: number): number => (ratio ** s - 1) / (ratio - 1);

/** One mesh from blocks whose nodes coincide where they meet. */
function welded(parts: Mesh[]): Mesh {
  const numbers = new Map<string, number>();
  const coordinates = [] as number[];
  const nodes = parts.flatMap((part) =>
    [...part.blocks[0].nodes].map((node) => {
      const x = part.coordinates.subarray(2 * node, 2 * node + 2);
      const key = [...x].map((xi) => Math.round(1e7 * xi + 0.123)).join();
      if (!numbers.has(key)) {
        numbers.set(key, numbers.size);
        coordinates.push(...x);
      }
      return numbers.get(key)!;
    }),
  );
  const blocks = [{ type: 'tri6' as const, nodes: Int32Array.from(nodes) }];
  return { dimension: 2, coordinates: Float64Array.from(coordinates), blocks, groups: new Map() };
}

/** It has about 13 n² triangles, and the groups `inlet`, `outlet`, `wall`, `axis` and `cylinder`. */
export function confinedCylinder(n: number): Mesh {
  const block = (divisions: number[], map: (x: number[]) => number[]): Mesh =>
    mapMesh(rectangleMesh({ divisions: divisions.map((share) => Math.ceil(share * n)), cell: 'tri', degree: 2 }), map);
  const sector = (from: number, to: number) =>
    block([1, to - from], ([s, t]) => {
      const angle = ((from + t * (to - from)) * Math.PI) / 4;
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      const r = 1 + graded(s, 5) * (2 / Math.max(Math.abs(cos), sin) - 1);
      return [r * cos, r * sin];
    });
  const duct = (sign: number, share: number) =>
    block([share, 1], ([s, t]) => [sign * (2 + (FAR - 2) * graded(s, 20)), 2 * Math.tan((t * Math.PI) / 4)]);
  const groups: Record<string, (x: number[]) => number> = {
    inlet: ([x]) => x + FAR,
    outlet: ([x]) => x - FAR,
    wall: ([, y]) => y - 2,
    axis: ([, y]) => y,
    cylinder: ([x, y]) => Math.hypot(x, y) - 1,
  };
  return Object.entries(groups).reduce(
    (mesh, [name, distance]) => withGroup(mesh, name, { facets: (x) => Math.abs(distance(x)) < 1e-9 }),
    welded([duct(-1, 0.9), sector(3, 4), sector(1, 3), sector(0, 1), duct(1, 1.6)]),
  );
}
