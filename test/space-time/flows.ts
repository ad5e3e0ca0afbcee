import { boxMesh, rectangleMesh } from 'pistou/fem';
import { twoPhaseFlow } from 'pistou/physics';
import { changeDefaultContext } from '../../src/solvers/context.js';

export const fluids = { inside: { density: 100, viscosity: 1 }, outside: { density: 1000, viscosity: 10 } };

/** A flat front, pushed along a channel with slip walls. */
export const plug = (more = {}) =>
  twoPhaseFlow({
    mesh: rectangleMesh({ divisions: [12, 2], size: [3, 0.5], cell: 'tri' }),
    ...fluids,
    levelSet: ([x]) => 5 * (x - 1.1),
    boundaries: [
      { on: 'bottom', slip: true },
      { on: 'top', slip: true },
      { on: 'left', velocity: [2, 0] },
    ],
    initial: () => [2, 0],
    duration: 0.3,
    steps: 3,
    ...more,
  });

/** The pressure at the centre less that in the far corner. In 3D, only an eighth of the box is meshed. */
export function staticBubble(d, divisions, more = {}) {
  const sides = ['left', 'right', 'bottom', 'top', 'back', 'front'].slice(0, 2 * d);
  const end = twoPhaseFlow({
    mesh:
      d === 2
        ? rectangleMesh({ divisions, origin: -0.5, cell: 'tri' })
        : boxMesh({ divisions, size: 0.5, cell: 'tet' }),
    ...fluids,
    levelSet: (x) => Math.hypot(...x) - 0.25,
    surfaceTension: 24.5,
    boundaries: sides.map((on) => ({ on, slip: true })),
    duration: 0.2,
    steps: 4,
    ...more,
  });
  const { pressure, velocity } = end.fields;
  const centre = d === 2 ? (pressure.length - 1) / 2 : 0;
  return { end, jump: pressure[centre] - pressure.at(-1), current: Math.max(...velocity.map(Math.abs)) };
}

/** Runs something with parts of the default context replaced. */
export function watching(overrides, run) {
  const restore = changeDefaultContext(overrides);
  try {
    return run();
  } finally {
    restore();
  }
}
