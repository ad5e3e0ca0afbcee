import { probe, solve } from 'pistou/fem';
import { bendingResults, bernoulliBeam, errorNorms, kirchhoffPlate } from 'pistou/physics';
import { annulus, disc, rectangle, refine, segment, splineDomain, splines } from 'pistou/splines';
import { expect, test } from 'vitest';
import square from '../../examples/collocation/collocation-plate.js';
import { reproduces } from '../validation/reproduces.js';

const spaceOn = (shape, degree, elements) => splines(splineDomain(shape, { elements }), { degree });
const S = 'simply-supported';

function deflection(shape, degree, elements, x, options) {
  const plate = kirchhoffPlate({
    space: spaceOn(shape, degree, elements),
    stiffness: 1,
    poisson: 0.3,
    load: 1,
    ...options,
  });
  return probe(plate, solve(plate).state, x, ({ w }) => w.value);
}

test.each([
  [4, 8, 7.6028e-3],
  [8, 16, 4.0214e-7],
])('the beam of §2.3 at degree %i on %i elements', (degree, elements, error) => {
  const exact = ([x]) => Math.sin(2 * Math.PI * x);
  const space = spaceOn(segment([0], [1]), degree, elements);
  const beam = bernoulliBeam({ space, stiffness: 1, load: (x) => 16 * Math.PI ** 4 * exact(x), ends: S });
  const { l2Error } = errorNorms(beam, solve(beam).state, 'w', exact);
  reproduces('reali', `Beam, degree ${degree}, ${elements} elements: L² error`, l2Error, error, { relative: 5e-4 });
});

test('a cantilever under a force, a moment and a uniform load', () => {
  const EI = 3;
  const L = 2;
  const F = 5;
  const M = 7;
  const q = 11;
  const ends = { left: 'clamped', right: { force: F, moment: M } };
  const beam = bernoulliBeam({ space: spaceOn(segment([0], [L]), 4, 1), stiffness: EI, load: q, ends });
  const { state } = solve(beam);
  const [root, tip] = [0, L].map((x) => probe(beam, state, [x], bendingResults));
  expect(tip.deflection).toBeCloseTo(((F * L ** 3) / 3 + (M * L ** 2) / 2 + (q * L ** 4) / 8) / EI, 10);
  expect(root.moment[0][0]).toBeCloseTo(F * L + M + (q * L ** 2) / 2, 9);
  expect(root.shear[0]).toBeCloseTo(F + q * L, 9);
});

test('the clamped square', () => {
  const { l2Error } = square.run({ degree: 6, elements: 16 }, { show() {} });
  reproduces('reali', 'Clamped square, degree 6, 16 elements: L² error', l2Error, 6.1197e-5, { relative: 5e-4 });
});

test('the simply supported disc', () => {
  const centre = deflection(disc(), 6, 16, [0, 0], { edges: S });
  reproduces('reali', 'Simply supported disc: centre deflection', centre, 5.3 / (64 * 1.3), { relative: 5e-6 });
});

test("two free edges give Lévy's series, which needs the twisting part of the shear", () => {
  const edges = { left: S, right: S, bottom: 'free', top: 'free' };
  const centre = deflection(rectangle(), 6, 32, [0.5, 0.5], { edges });
  reproduces('reali', 'Two free edges: centre deflection', centre, 0.01309368, { absolute: 5e-8 });
});

test('a force at a free corner twists the plate to F x y / (2 (1 − ν) D)', () => {
  const edges = { left: S, top: S, right: 'free', bottom: 'free' };
  const w = deflection(rectangle({ size: [2, 1] }), 4, 2, [2, 0], { edges, load: 0, cornerForce: 3 });
  expect(w).toBeCloseTo((3 * 2) / 1.4, 9);
});

test('a curved edge carries the effective shear of w = x y', () => {
  // On a circle, Mₙₜ = (1 − ν) cos 2θ, so the force is 2 (1 − ν) sin 2θ / r and the moment (1 − ν) sin 2θ.
  const right = { force: ([x, y]) => (2 * 0.7 * 2 * x * y) / 8, moment: ([x, y]) => (0.7 * 2 * x * y) / 4 };
  const left = { deflection: ([x, y]) => x * y, slope: ([x, y]) => -2 * x * y };
  const sector = annulus({ inner: 1, outer: 2, to: Math.PI / 2 });
  const w = deflection(sector, 6, 12, [1.2, 1.5], { load: 0, edges: { left, right, bottom: S, top: S } });
  expect(w).toBeCloseTo(1.8, 3);
});

test('bad input is named', () => {
  const make = (more) => () =>
    kirchhoffPlate({ space: spaceOn(rectangle(), 4, 2), stiffness: 1, poisson: 0.3, edges: S, ...more });
  expect(make({ space: spaceOn(rectangle(), 3, 4) })).toThrow(/needs degree 4/);
  expect(make({ space: spaceOn(refine(disc(), { elements: 2 }), 5, 4) })).toThrow(/needs continuity 3/);
  expect(make({ edges: 'free' })).toThrow(/given deflection/);
  expect(make({ edges: { left: S } })).toThrow(/right side has no conditions/);
  expect(make({ edges: { deflection: 0, force: 0 } })).toThrow(/a slope or a moment/);
  expect(make({ cornerForce: 1 })).toThrow(/every corner is held/);
  const edges = { left: 'clamped', bottom: 'clamped', right: 'free', top: 'free' };
  expect(make({ space: spaceOn(disc(), 4, 4), edges })).toThrow(/singular at the collocation point/);
});
