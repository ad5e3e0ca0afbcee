import { solve } from 'pistou/fem';
import { shell } from 'pistou/physics';
import { patch, splineDomain, splines } from 'pistou/splines';

export const spaceOn = (geometry, degree, elements, options = {}) =>
  splines(splineDomain(geometry, { elements, dimension: 3, ...options }), { degree });

export function solved(options, stepping = {}) {
  const model = shell(options);
  const { state } = solve(model.problem, stepping);
  return { ...model, state, at: (x) => model.displacement(state, x) };
}

/** The bilinear patch with these corners, ξ fastest. */
export const sheet = (...points) => patch({ degrees: [1, 1], knots: [0, 1].map(() => [0, 0, 1, 1]), points });

/** A profile of (radius, z) pairs, turned about the z-axis by a quarter along ξ. */
export function quarter(profile, weights = profile.map(() => 1)) {
  const degree = profile.length - 1;
  return patch({
    degrees: [2, degree],
    knots: [2, degree].map((p) => [...Array(p + 1).fill(0), ...Array(p + 1).fill(1)]),
    points: profile.flatMap(([r, z]) => [
      [r, 0, z],
      [r, r, z],
      [0, r, z],
    ]),
    weights: weights.flatMap((w) => [w, w * Math.SQRT1_2, w]),
  });
}

export const off = (value, reference) => Math.abs(value / reference - 1);
