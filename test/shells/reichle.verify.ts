import { expect, test } from 'vitest';
import { integrate } from 'pistou/fem';
import { circle, rectangle, scaledBoundary } from 'pistou/splines';
import plate from '../../examples/shells/scaled-boundary-plate.js';
import scordelisLo from '../../examples/shells/scordelis-lo.js';
import { run } from '../flow/run.js';
import { reproduces } from '../validation/reproduces.js';
import { off, quarter, solved, spaceOn } from './parts.js';

const { PI, atan, cos, sin, tan } = Math;
const level = ([x, y]) => [x, y, 0];
const wave = ([x, y]) => sin(PI * x) * sin(PI * y);

// Errors and the roof's variants are from an independent spline code; the paper gives plots only.
test('the square plate has the errors and orders of the C¹ space', () => {
  const l2 = (degree, elements) => run(plate, { degree, elements }).l2Error;
  const [cubic, quartic] = [3, 4].map((degree) => [l2(degree, 4), l2(degree, 8)]);
  reproduces('reichle', 'Square plate, L² error at degree 3 and h = 1/8', cubic[1], 4.324e-4, { relative: 0.05 });
  // No function of one cubic span has the load's symmetry, so the deflection is zero.
  expect(l2(3, 1)).toBeCloseTo(1, 2);
  const found = [l2(3, 2), cubic[0], quartic[1], l2(5, 4)];
  [4.041e-2, 9.129e-3, 9.605e-6, 1.29e-5].forEach((error, k) => expect(off(found[k], error)).toBeLessThan(0.05));
  expect(Math.log2(cubic[0] / cubic[1])).toBeGreaterThan(3.7);
  reproduces('reichle', 'Square plate, L² order at degree 4', Math.log2(quartic[0] / quartic[1]), 4.7, 'at least');
});

test.each([
  [3, 0.358],
  [4, 2.302e-2],
])('and those in H² at degree %s', (degree, reference) => {
  const [coarse, fine] = [4, 8].map((elements) => {
    const { problem, state } = solved({
      space: scaledBoundary(rectangle({ size: 2 }), { degree, elements, surface: level }),
      ...{ thickness: 1, young: 12 * 0.99, poisson: 0.1 },
      supports: [{ on: 'boundary' }],
      loads: [{ force: (x) => [0, 0, 4 * PI ** 4 * wave(x)] }],
    });
    const misfit = ({ u }, { x }) => {
      const [[a, b], [, c]] = u.hess[2];
      const straight = -(PI ** 2) * wave(x);
      const mixed = PI ** 2 * cos(PI * x[0]) * cos(PI * x[1]);
      return (a - straight) ** 2 + 2 * (b - mixed) ** 2 + (c - straight) ** 2;
    };
    return Math.sqrt(integrate(problem, state, misfit, { rule: 2 * degree + 3 }));
  });
  expect(off(fine, reference)).toBeLessThan(0.05);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(degree - 1.3);
});

test('the Scordelis–Lo roof', () => {
  const { deflection, strainEnergy } = run(scordelisLo);
  reproduces('reichle', 'Scordelis–Lo roof, deflection', deflection, 0.3005924566, { relative: 1e-4 });
  expect(off(strainEnergy, 4826.577)).toBeLessThan(1e-4);
  const holed = run(scordelisLo, { hole: true }).deflection;
  reproduces('reichle', 'Roof with a hole under their map (24), deflection', holed, 0.359439, { relative: 1e-3 });
});

function roof(angleAt, options, load) {
  const surface = ([s, t]) => [25 * sin(angleAt(s)), (50 * t) / 8, 25 * cos(angleAt(s))];
  const space = scaledBoundary(rectangle({ origin: -4, size: 8 }), { surface, ...options });
  const ends = ['bottom', 'top'].map((on) => ({ on, components: [0, 2] }));
  const supports = [...ends, { at: space.place([4, 0]), components: [1] }];
  const { at } = solved({ space, thickness: 0.25, young: 4.32e8, poisson: 0, supports, loads: [load(space)] });
  return (x) => at(space.place(x))[2];
}

const even = (s) => (PI * s) / 18;
const weight = () => ({ force: [0, 0, -90] });

test('the roof about an offset centre, and with the hole of a rational arc', () => {
  const offset = roof(even, { degree: 5, elements: 4, centres: [[1.6, 0.4]] }, weight);
  expect(off(offset([4, 0]), -0.3005924566)).toBeLessThan(1e-4);
  const rational = roof((s) => 2 * atan((tan(PI / 9) * s) / 4), { degree: 5, elements: 3, trim: [circle()] }, weight);
  const quantity = 'Roof with a hole under a rational map, deflection';
  reproduces('reichle', quantity, -rational([4, 0]), 0.361078869965661, { relative: 1e-3 });
});

test('the roof with four holes under a point load', () => {
  const trim = [-2, 2].flatMap((x) => [-2, 2].map((y) => circle({ radius: 0.5, centre: [x, y] })));
  const sag = roof(even, { degree: 5, elements: 4, trim }, (space) => ({
    at: space.place([0, 0]),
    force: [0, 0, -1e5],
  }));
  expect(off(sag([0, 0]), -0.2218)).toBeLessThan(5e-3);
  expect(off(sag([4, 0]), 0.2558)).toBeLessThan(5e-3);
});

test.each([
  [100, 0.93137e-4, 3e-3],
  [1000, 0.0063941, 1e-2],
])('the hyperbolic paraboloid of thickness 1/%s', (slenderness, reference, relative) => {
  const surface = ([x, y]) => [x, y, x * x - y * y];
  const space = scaledBoundary(rectangle({ origin: -0.5 }), { degree: 5, elements: 12, centres: [[0, -0.1]], surface });
  const { at } = solved({
    space,
    ...{ thickness: 1 / slenderness, young: 2e11, poisson: 0.3 },
    supports: [{ on: 'left', rotation: 0 }],
    loads: [{ force: [0, 0, -8000 / slenderness] }],
  });
  const quantity = `Hyperbolic paraboloid of thickness 1/${slenderness}, deflection`;
  reproduces('reichle', quantity, -at([0.5, 0, 0.25])[2], reference, { relative });
});

test.each(['strong', 'nitsche'])('a clamped disc, held by the %s method', (method) => {
  const space = scaledBoundary(circle({ radius: 2 }), {
    degree: 5,
    elements: 4,
    centres: [[0.3, 0.1]],
    surface: level,
  });
  const section = { thickness: 0.1, young: 12000 * 0.91, poisson: 0.3 };
  const { at } = solved({
    space,
    ...section,
    method,
    supports: [{ on: 'boundary', rotation: 0 }],
    loads: [{ pressure: 64 }],
  });
  for (const r of [0, 1]) expect(off(at([r, 0, 0])[2], -((4 - r * r) ** 2))).toBeLessThan(1e-5);
});

const mirrors = [
  { on: 'left', components: [1], rotation: 0 },
  { on: 'right', components: [0], rotation: 0 },
];

test('the pinched cylinder, against a double Fourier series', () => {
  const { at } = solved({
    space: spaceOn(
      quarter([
        [300, 0],
        [300, 300],
      ]),
      4,
      32,
    ),
    ...{ thickness: 3, young: 3e6, poisson: 0.3 },
    supports: [...mirrors, { on: 'bottom', components: [2], rotation: 0 }, { on: 'top', components: [0, 1] }],
    loads: [{ at: [300, 0, 0], force: [-0.25, 0, 0] }],
  });
  expect(off(at([300, 0, 0])[0], -1.8282e-5)).toBeLessThan(0.01);
});

test.each([
  [0, 0.0924],
  [1, 0.09241],
  [18, 0.09352],
])('the pinched hemisphere with a hole of %s°', (hole, reference) => {
  const top = ((90 - hole) * PI) / 180;
  const profile = [
    [10, 0],
    [10, 10 * tan(top / 2)],
    [10 * cos(top), 10 * sin(top)],
  ];
  const { at } = solved({
    space: spaceOn(quarter(profile, [1, cos(top / 2), 1]), 5, 20),
    ...{ thickness: 0.04, young: 6.825e7, poisson: 0.3 },
    supports: [...mirrors, { at: [10, 0, 0], components: [2] }],
    loads: [
      { at: [10, 0, 0], force: [1, 0, 0] },
      { at: [0, 10, 0], force: [0, -1, 0] },
    ],
  });
  expect(off(at([10, 0, 0])[0], reference)).toBeLessThan(3e-3);
});
