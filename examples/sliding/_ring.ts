// An annulus of quadrilaterals, closed on itself.
import { InputError } from 'pistou';
import { type Mesh, rectangleMesh, withDegree, withGroup } from 'pistou/fem';

export const turned = ([x, y]: number[], angle: number): number[] => [
  x * Math.cos(angle) - y * Math.sin(angle),
  x * Math.sin(angle) + y * Math.cos(angle),
];

/** Its cells grow in proportion to the radius. It has the groups `inside` and `outside`. */
export function ring([from, to]: number[], [across, around]: number[], degree: number): Mesh {
  if (around < 8) throw new InputError(`A ring needs 8 or more cells around, not ${around}.`);
  const strip = withDegree(rectangleMesh({ divisions: [across, around] }), degree);
  // The nodes at the end of the strip become those at its start.
  const width = degree * across;
  const height = degree * around;
  const nodes = strip.blocks[0].nodes.map((node) => {
    const [s, t] = strip.coordinates.subarray(2 * node);
    return Math.round(s * width) + (width + 1) * (Math.round(t * height) % height);
  });
  const points = Array.from({ length: (width + 1) * height }, (_, node) => {
    const i = node % (width + 1);
    const j = Math.floor(node / (width + 1));
    return turned([from * (to / from) ** (i / width), 0], (2 * Math.PI * j) / height);
  });
  const blocks = [{ ...strip.blocks[0], nodes }];
  const mesh: Mesh = { dimension: 2, coordinates: Float64Array.from(points.flat()), blocks, groups: new Map() };
  const at = (radius: number) => ({ facets: ([x, y]: number[]) => Math.abs(Math.hypot(x, y) / radius - 1) < 1e-12 });
  return withGroup(withGroup(mesh, 'inside', at(from)), 'outside', at(to));
}
