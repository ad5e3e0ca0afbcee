import { InputError } from 'pistou';
import { type Mesh, rectangleMesh, withGroup } from 'pistou/fem';
import type { TwoPhaseOptions } from 'pistou/physics';

/** The height of the inlet, of the step and of the outlet. */
export const HEIGHT = 0.1;

/** A box of 0.6 × 0.2, entered through a low channel on the left, with a step up at x = 0.4. */
function stepCavity(cells: number): Mesh {
  if (cells % 2) throw new InputError(`The number of cells over the height must be even, not ${cells}.`);
  const box = rectangleMesh({ divisions: [3 * cells, cells], size: [0.6, 2 * HEIGHT], cell: 'tri' });
  const fluid = withGroup(box, 'fluid', { cells: ([x, y]) => (y < HEIGHT ? x < 0.4 : x > 0.1) }).groups.get('fluid')!;
  const corners = [...fluid.cells].flatMap((cell) => [...box.blocks[0].nodes.subarray(3 * cell, 3 * cell + 3)]);
  const nodes = Int32Array.from(corners, (node) => fluid.nodes.indexOf(node));
  const coordinates = Float64Array.from(
    [...fluid.nodes].flatMap((a) => [...box.coordinates.subarray(2 * a, 2 * a + 2)]),
  );
  let mesh: Mesh = { dimension: 2, coordinates, blocks: [{ type: 'tri3', nodes }], groups: new Map() };
  mesh = withGroup(mesh, 'inlet', { facets: ([x]) => x === 0 });
  // The outlet is the right side, but for its two corners.
  return withGroup(mesh, 'walls', {
    facets: ([x, y]) => x < 0.6 - 1e-9 || Math.abs(y - 1.5 * HEIGHT) > HEIGHT / 2 - 1e-9,
  });
}

/** The melt and the air of Karyofylli et al. The melt starts 0.06 into the channel. */
export const filling = (cells: number, speed: number): Omit<TwoPhaseOptions, 'duration' | 'steps'> => ({
  mesh: stepCavity(cells),
  inside: { density: 100, viscosity: 0.2 },
  outside: { density: 0.1, viscosity: 0.02 },
  levelSet: ([x]) => x - 0.06,
  gravity: [0, -9.8],
  // A wall on which the fluid slips is held as a plane of symmetry is.
  supports: [
    { on: 'walls', symmetry: true },
    { on: 'inlet', x: speed, y: 0 },
  ],
});
