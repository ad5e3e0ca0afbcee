import { solve } from 'pistou/fem';
import { collocation, errorNorms, exactAt, loadFittedBreaks } from 'pistou/physics';
import { box, rectangle, segment, splineDomain, splines } from 'pistou/splines';
import { expect, test } from 'vitest';
import example from '../../examples/collocation/load-knots.js';
import { reproduces } from '../validation/reproduces.js';

const defaults = { method: 'collocation', degree: 4, points: 7, curvature: 0.1 };
const expectNear = (value, reference) =>
  expect(Math.abs(value / reference - 1), `${value} for ${reference}`).toBeLessThan(0.01);

test.each([
  [0, 17, 6.685e-2, 2.274],
  [1, 30, 7.639e-3, 2.824e-2],
  [3, 108, 3.503e-5, 1.64e-5],
  [5, 420, 1.308e-7, 6.186e-8],
])('Example I after %i bisections', (bisections, unknowns, fitted, uniform) => {
  const values = example.run({ ...defaults, bisections }, {});
  expect(values.unknowns).toBe(unknowns);
  reproduces('ren', `Example I, ${unknowns} unknowns: L² error`, values.l2Error, fitted, { relative: 0.01 });
  expectNear(values.uniformError, uniform);
});

test("Galerkin's method has order p + 1 on fitted knots", () => {
  const [coarse, fine] = [3, 4].map(
    (bisections) => example.run({ ...defaults, method: 'galerkin', bisections }, {}).l2Error,
  );
  expect(Math.abs(Math.log2(coarse / fine) - 5)).toBeLessThan(0.3);
});

const exact = ([x]) => Math.exp(-((x - 0.3) ** 2) / 0.02);
const load = (x) => exact(x) - exactAt(exact, x).d(0, 0);
const line = segment([0], [1]);

test('the anchors of Example II', () => {
  const [anchors] = loadFittedBreaks(line, load, { degree: 1, points: 0 });
  const reference = [0, 0.0664, 0.1265, 0.2257, 0.3, 0.3743, 0.4735, 0.5336, 0.7884, 1];
  expect(anchors).toEqual(reference.map((x) => expect.closeTo(x, 3.7)));
});

test.each([
  [1, 2.684e-2],
  [5, 2.913e-6],
])('Example II after %i bisections', (bisections, error) => {
  const breaks = loadFittedBreaks(line, load, { degree: 4, points: 4, bisections });
  const model = collocation({
    space: splines(splineDomain(line, { breaks }), { degree: 4 }),
    equation: (u, { x }) => u.value - u.hess[0][0] - load(x),
    boundary: [
      { on: 'left', value: exact },
      { on: 'right', residual: (u, { x }) => u.grad[0] - exactAt(exact, x).grad[0] },
    ],
  });
  const { l2Error } = errorNorms(model, solve(model).state, 'u', exact);
  reproduces('ren', `Example II, level ${bisections}: L² error`, l2Error, error, { relative: 0.01 });
});

test('a linear load gives even points, and a curved one equal areas of its graph', () => {
  const even = [0, 0.25, 0.5, 0.75, 1].map((u) => expect.closeTo(u, 9));
  expect(loadFittedBreaks(box(), ([x, , z]) => x + 2 * z, { degree: 1, points: 3, samples: 4 })).toEqual([
    even,
    even,
    even,
  ]);
  // The catenary cosh x has the length sinh x.
  const [along, across] = loadFittedBreaks(rectangle(), ([x]) => Math.cosh(x), {
    degree: 1,
    points: 1,
    curvature: 0,
    samples: 64,
  });
  expect(along[1]).toBeCloseTo(Math.asinh(Math.sinh(1) / 2), 4);
  expect(across[1]).toBeCloseTo(0.5, 9);
  expect(() => loadFittedBreaks(line, ([x]) => x, { degree: 4, points: 2 })).toThrow(/Raise "points"/);
});
