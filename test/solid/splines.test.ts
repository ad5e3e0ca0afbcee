import { integrate, problem, reaction, solve } from 'pistou/fem';
import { fourier, linearElastic, withParameters } from 'pistou/laws';
import { conduction, solid } from 'pistou/physics';
import { annulus, patch, splineDomain, splines } from 'pistou/splines';
import { expect, test } from 'vitest';
import { error, mirrors } from './bodies.js';

const E = 1000;
const nu = 0.3;
const law = withParameters(linearElastic, { E, nu });

// Kirsch's solution for a unit hole under unit tension along x, in plane strain.
function kirschDisplacement([x, y]) {
  const r = Math.hypot(x, y);
  const angle = Math.atan2(y, x);
  const kappa = 3 - 4 * nu;
  const c = Math.cos(angle);
  const s = Math.sin(angle);
  const c3 = Math.cos(3 * angle);
  const s3 = Math.sin(3 * angle);
  return [
    r * (kappa + 1) * c + (2 / r) * ((1 + kappa) * c + c3) - (2 / r ** 3) * c3,
    r * (kappa - 3) * s + (2 / r) * ((1 - kappa) * s + s3) - (2 / r ** 3) * s3,
  ].map((u) => (u * (1 + nu)) / (4 * E));
}

function kirschTraction([x, y], [nx, ny]) {
  const q = 1 / (x * x + y * y);
  const angle = Math.atan2(y, x);
  const c2 = Math.cos(2 * angle);
  const c4 = Math.cos(4 * angle);
  const s2 = Math.sin(2 * angle);
  const s4 = Math.sin(4 * angle);
  const xx = 1 - q * (1.5 * c2 + c4) + 1.5 * q * q * c4;
  const yy = -q * (0.5 * c2 - c4) - 1.5 * q * q * c4;
  const xy = -q * (0.5 * s2 + s4) + 1.5 * q * q * s4;
  return [xx * nx + xy * ny, xy * nx + yy * ny];
}

/** A quarter of a square plate: `bottom` is the hole and `top` the two outer edges. */
const t = Math.SQRT2 - 1;
const w = Math.cos(Math.PI / 8);
const d = Math.SQRT1_2;
const plate = patch({
  degrees: [2, 1],
  knots: [[0, 0, 0, 0.5, 0.5, 1, 1, 1], [0, 0, 1, 1]], // prettier-ignore
  points: [[0, 1], [t, 1], [d, d], [1, t], [1, 0], [0, 3], [1.5, 3], [3, 3], [3, 1.5], [3, 0]], // prettier-ignore
  weights: [1, w, 1, w, 1, 1, w, 1, w, 1],
});

test.each([2, 3])('the plate with a hole converges at order p + 1 for p = %i', (degree) => {
  const misfit = ({ u }, { x }) => kirschDisplacement(x).reduce((sum, exact, i) => sum + (u.value[i] - exact) ** 2, 0);
  const [coarse, fine] = [24, 48].map((elements) => {
    const part = solid({
      space: splines(splineDomain(plate, { elements }), { degree }),
      law,
      supports: mirrors('left', 'right'),
      loads: [{ on: 'top', traction: kirschTraction }],
    });
    return Math.sqrt(integrate(part.problem, solve(part.problem).state, misfit, { rule: 2 * degree + 2 }));
  });
  expect(Math.abs(Math.log2(coarse / fine) - (degree + 1))).toBeLessThan(0.3);
});

const ring = splineDomain(annulus({ inner: 1, outer: 2, to: Math.PI / 2 }), { elements: 8 });

test("a nearly incompressible spline tube has Lamé's displacement in the mixed form", () => {
  const nu = 0.49999;
  const tube = solid({
    mesh: ring,
    law: withParameters(law, { nu }),
    mixed: true,
    supports: mirrors('bottom', 'top'),
    loads: [{ on: 'left', pressure: 1 }],
  });
  const { state } = solve(tube.problem);
  expect(error(tube.maxDisplacement(state), ((1 + nu) * (5 - 2 * nu)) / (3 * E))).toBeLessThan(1e-4);
  expect(tube.reaction(state)).toEqual([expect.closeTo(-1, 7), expect.closeTo(-1, 7)]);
});

test('heat flows through a spline tube as through a mesh', () => {
  const wall = problem({
    fields: { T: { space: splines(ring, { degree: 3 }) } },
    parameters: { material: withParameters(fourier, { k: 2 }).parameters },
    terms: [conduction(fourier)],
    prescribed: [
      { field: 'T', on: 'left', value: 10 },
      { field: 'T', on: 'right' },
    ],
  });
  const [flow] = reaction(wall, solve(wall).state, { field: 'T', on: 'left' });
  expect(error(flow, (10 * Math.PI) / Math.LN2)).toBeLessThan(1e-7);
});
