import { expect, test } from 'vitest';
import { probe } from 'pistou/fem';
import { shell } from 'pistou/physics';
import { rectangle, splineDomain, splines } from 'pistou/splines';
import { off, sheet, solved, spaceOn } from './parts.js';

// EI = 1 per width.
const section = { thickness: 0.1, young: 12000, poisson: 0 };
const flat = sheet([0, 0, 0], [2, 0, 0], [0, 1, 0], [2, 1, 0]);
const flipped = sheet([2, 1, 0], [2, 1, 1], [2, 0, 0], [2, 0, 1]);

test('a cantilever under a line load is a beam', () => {
  const loads = [{ on: 'right', force: [6, 0, 3] }];
  const beam = solved({ space: spaceOn(flat, 3, 1), ...section, supports: [{ on: 'left', rotation: 0 }], loads });
  const [x, , z] = beam.at([2, 0.3, 0]);
  expect(off(x, (6 * 2) / 1200)).toBeLessThan(1e-10);
  expect(off(z, (3 * 2 ** 3) / 3)).toBeLessThan(1e-10);
  const { membraneForce, bendingMoment } = probe(beam.problem, beam.state, [0.5, 0.5, 0], beam.resultants);
  expect(membraneForce[0][0]).toBeCloseTo(6, 9);
  expect(bendingMoment[0][0]).toBeCloseTo(-3 * 1.5, 9);
});

const base = { space: spaceOn(flat, 2, 1), ...section };
const apart = sheet([2.00001, 0, 0], [3, 0, 0], [2.00001, 1, 0], [3, 1, 0]);
const open = (geometry) => spaceOn(geometry, 2, 1, { glue: false });

test.each([
  [{ space: splines(splineDomain(rectangle()), { degree: 2 }) }, /three dimensions/],
  [{ space: spaceOn(flat, 1, 1) }, /needs degree 2/],
  [{ space: open([flat, apart]) }, /right side of patch 0 is 0.000010 away from the left side of patch 1/],
  [{ space: open([flat, flipped]) }, /open between the right side of patch 0 and the left side of patch 1/],
  [{ space: spaceOn([flat, flipped], 2, 1), loads: [{ pressure: 1 }] }, /normal flips between/],
  [{ space: spaceOn([flat, flipped], 2, 1), supports: [{ on: 'patch0.right', rotation: 0 }] }, /boundary only/],
  [{ thickness: 0 }, /"thickness" must be positive/],
  [{ poisson: 0.6 }, /Poisson/],
  [{ gamma: 1 }, /gamma above 1/],
  [{ method: 'weak' }, /Unknown method "weak"/],
  [{ method: 'nitsche', nonlinear: true }, /strongly/],
  [{ exact: (x) => x }, /"exact" needs method/],
  [{ supports: [{ on: 'lft' }] }, /Unknown group "lft"/],
  [{ supports: [{ on: 'left', clamped: true }] }, /Unknown key of a support "clamped"/],
  [{ supports: [{ on: 'left', components: [3] }] }, /some of 0, 1 and 2/],
  [{ supports: [{ at: [0, 0, 0], rotation: 0 }] }, /cannot act at a point/],
  [{ loads: [{ force: [0, 1] }] }, /Load 0: "force" needs three finite numbers/],
  [{ loads: [{ moment: 1 }] }, /needs a group of edges/],
  [{ loads: [{ at: [0, 0, 1], force: [0, 0, 1] }] }, /outside the domain/],
])('bad input %# is named', (options, message) => {
  expect(() => shell({ ...base, ...options })).toThrow(message);
});

test('a shell that can turn about its hinge is refused', () => {
  expect(() => solved({ ...base, supports: [{ on: 'left' }], loads: [{ force: [0, 0, 1] }] })).toThrow(/singular/);
});
