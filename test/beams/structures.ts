import { diagonalSection, withParameters } from '../../laws/index.js';
import { type BeamStructure, beams } from '../../src/physics.js';
import { patch, segment } from '../../src/splines.js';

export const methods = ['primal', 'mixed', 'enhanced'] as const;
export const origin = [0, 0, 0];

export const distance = (a: number[], b: number[]) => Math.hypot(...a.map((x, i) => x - b[i]));

export const stiffness = { EA: 1e4, GA2: 4e3, GA3: 5e3, GJ: 80, EI2: 100, EI3: 150 };

/** Clamped at the origin, 10 long along x. */
export const cantilever = (changes: Partial<BeamStructure> = {}) =>
  beams({
    members: segment(origin, [10, 0, 0]),
    section: withParameters(diagonalSection, stiffness),
    supports: [{ at: origin }],
    ...changes,
  });

/** A rational curve that lies in no plane. */
export const twisted = patch({
  degrees: [3],
  knots: [[0, 0, 0, 0, 1, 1, 1, 1]],
  points: [origin, [3, 0, 0], [5, 3, 0], [6, 4, 3]],
  weights: [2, 1.6, 2.2, 1.8],
});
