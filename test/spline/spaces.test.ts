import { expect, test } from 'vitest';
import { measure } from '../../src/geometry/index.js';
import { range } from '../../src/geometry/grid.js';
import * as spline from '../../src/geometry/spline/index.js';
import { grevilleRegion, pointsAt, requireSmoothness, splineDomain, splines } from '../../src/spaces/spline/index.js';
import { evaluate, expectClose, fieldAt, fitError, fitted, mapped, measureOf, reoriented } from './fields.js';

const { annulus, box, circle, disc, extrude, patch, rectangle, segment } = spline;
const quarter = annulus({ inner: 1, outer: 2, to: Math.PI / 2 });
const rod = (options) => splineDomain(segment([0], [1]), options);

test('misuse names the patch', () => {
  const domain = splineDomain(circle(), { elements: 8 });
  expect(() => splines(domain, { degree: 2, continuity: 2 })).toThrow(/patch 0.*from -1 to 1, not 2/);
  expect(() => splines(domain, { degree: [2, 2] })).toThrow(/patch 0.*list of 1/);
  expect(() => splines(domain, { degree: 1, knots: [[0, 0, 0.3, 1, 1]] })).toThrow(/0.3 is no cell boundary/);
  expect(() => rod({ elements: 0 })).toThrow(/patch 0.*"elements"/);
  expect(() => rod({ breaks: [[2]] })).toThrow(/break 2 is outside/);
  expect(() => domain.region('patch1.left', 2)).toThrow(/Unknown group/);
  expect(() => splineDomain(extrude(circle(), [0, 0, 1]), { dimension: 2 })).toThrow(/does not fit in 2D/);
  expect(() => requireSmoothness(splines(domain, { degree: 3 }), { continuity: 1 }, 'A rod')).toThrow(
    'A rod needs continuity 1, but patch 0 has 0 at ξ = 0.25, where the geometry has a knot.',
  );
});

test('measures of cells, sides and selections', () => {
  const groups = { low: { facets: ([, , z]) => z < 1.6 }, high: { cells: ([, , z]) => z > 1.5 } };
  const domain = splineDomain(extrude(quarter, [0, 0, 3]), { elements: [1, 2, 2], groups });
  const base = 0.75 * Math.PI;
  const sides = 1.5 * Math.PI + 2;
  expectClose(
    [undefined, 'left', 'patch0.right', 'top', 'front', 'boundary', 'low', 'high'].map((name) =>
      measureOf(domain, name, 13),
    ),
    [3 * base, 1.5 * Math.PI, 3 * Math.PI, 3, base, 2 * base + 3 * sides, base + 1.5 * sides, 1.5 * base],
    1e-10,
  );
  expectClose(measureOf(splineDomain(disc({ radius: 2 }), { elements: 3 })), 4 * Math.PI);
  expect([...domain.region('bottom', 1).blocks[0].sides[0].normals]).toEqual([0, -1, 0]);
});

test('dimensions follow degree, continuity and period', () => {
  const domain = rod({ elements: 6 });
  for (const degree of range(6))
    for (let continuity = -1; continuity < degree; continuity++) {
      expect(splines(domain, { degree, continuity }).size).toBe(6 * (degree - continuity) + continuity + 1);
      expect(splines(domain, { degree, continuity, periodic: true }).size).toBe(6 * (degree - continuity));
    }
  const ring = splineDomain(circle(), { elements: 8 });
  expect(splines(ring, { degree: 3, periodic: true }).size).toBe(4 * 3 + 4);
  expect(splines(ring, { degree: 3, periodic: true, smoothAtKnots: true }).size).toBe(8);
  const smooth = patch({
    degrees: [3],
    knots: [range(11)],
    points: [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ],
    periodic: true,
  });
  expect(splines(splineDomain(smooth), { degree: 4, periodic: true }).size).toBe(4 * 2);
  const pair = splineDomain([rectangle(), rectangle({ origin: [1, 0] })], { elements: 2 });
  expect([{ degree: 0 }, { degree: 1, continuity: -1 }, { degree: [1, 3] }].map((o) => splines(pair, o).size)).toEqual([
    8, 32, 25,
  ]);
  expect(splines(domain, { degree: 1, knots: [[0, 0, 0.5, 1, 1]] }).size).toBe(3);
});

test('tables hold derivatives along local coordinates, and are shared', () => {
  const domain = splineDomain(rectangle({ size: [2, 3] }), { elements: [4, 1], breaks: [[], [0.2]] });
  const space = splines(domain, { degree: [4, 3] });
  const coefficients = fitted(space, ([x, y]) => x ** 4 * y ** 3);
  const points = pointsAt(domain, [{ patch: 0, parameters: [0.6, 0.5] }]);
  const dx = [1.2 ** 4, 4 * 1.2 ** 3, 12 * 1.2 ** 2, 24 * 1.2, 24, 0];
  const dy = [1.5 ** 3, 3 * 1.5 ** 2, 9, 6, 0, 0];
  const expected = range(6).flatMap((n) => range(n + 1).map((j) => dx[n - j] * 0.5 ** (n - j) * dy[j] * 2.4 ** j));
  expectClose(evaluate(space, coefficients, points, 5), expected, 1e-9);

  const lattice = splineDomain(
    range(756).map((k) => segment([k, 0, 0], [k + 1, 0, 0])),
    { elements: 12, glue: false },
  );
  const { blocks } = lattice.region(undefined, 5);
  const { tableOf } = splines(lattice, { degree: 3 }).tabulate(blocks[0].sides[0], 2);
  expect([blocks.length, tableOf.length, new Set(tableOf).size]).toEqual([1, 756 * 12, 5]);
  const ring = rod({ elements: 2047 });
  expect(
    splines(ring, { degree: 5, periodic: true }).tabulate(ring.region(undefined, 3).blocks[0].sides[0], 2).tableOf,
  ).toBeUndefined();
});

test('periodic functions are smooth across the seam, and limits tell cells apart', () => {
  const domain = rod({ breaks: [[0.1, 0.5, 0.9]] });
  const space = splines(domain, { degree: 5, periodic: true });
  const sites = [[0], [1], [0.5], [0.5]].map((parameters, k) => ({
    patch: 0,
    parameters,
    limit: k % 2 ? 'left' : 'right',
  }));
  const jets = evaluate(space, Float64Array.of(1, -2, 4, 0.5), pointsAt(domain, sites), 5);
  for (const k of [0, 2]) {
    expectClose(jets[k].slice(0, 5), jets[k + 1].slice(0, 5));
    expect(Math.abs(jets[k][5] - jets[k + 1][5])).toBeGreaterThan(1e-3);
  }
  expect(() => space.trace('left')).toThrow(/periodic along ξ/);
});

test.each([2, 3, 4])('traces of degree %i converge at the optimal order', (degree) => {
  const f = ([x, y]) => Math.sin(x + 2 * y);
  const groups = { half: { facets: ([x, y]) => y <= x + 1e-9 } };
  const order = (make, g, group?) => Math.log2(fitError(make(8), g, group) / fitError(make(16), g, group));
  const make = (fit?) => (elements) => splines(splineDomain(quarter, { elements, groups }), { degree, fit });
  const ring = (n) => splines(rod({ elements: n }), { degree, periodic: true });
  for (const found of [
    order(make(), f),
    order(make(), f, 'boundary'),
    order(make(), f, 'half'),
    order(make('projection'), f, 'right'),
    order(ring, ([x]) => Math.sin(2 * Math.PI * x)),
  ])
    expect(found).toBeGreaterThan(degree + 0.8);
});

test('traces reproduce the space, and have a transpose', () => {
  const groups = { part: { facets: ([x]) => x < 0.6 } };
  const domain = splineDomain([box(), box({ origin: [1, 0, 0] })], { elements: 2, groups });
  for (const group of [undefined, 'boundary', 'part']) {
    for (const continuity of [-1, 1])
      expectClose(
        fitError(
          splines(domain, { degree: (k) => (continuity < 0 ? 2 + k : 2), continuity }),
          ([x, y, z]) => x * x * y - z * z,
          group,
        ),
        0,
      );
    const { nodes, sampling, fit } = splines(domain, { degree: 2 }).trace(group);
    const [v, c] = [sampling.pattern.rows, nodes.length].map((n) => Float64Array.from(range(n), Math.cos));
    const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
    expectClose(dot(fit(v), c), dot(v, fit(c, true)), 1e-10);
  }
  expectClose(
    fitError(splines(domain, { degree: 0 }), () => 3, 'top'),
    0,
  );
});

test('Greville regions give each node a row', () => {
  const space = splines(splineDomain(rectangle(), { elements: [3, 2] }), { degree: 3 });
  const block = (...args) => grevilleRegion(space, ...args).blocks[0];
  expect([...block().rows, ...new Set(block('boundary').rows)].sort((a, b) => a - b)).toEqual(range(30));
  expect([...block(undefined, { interior: 2 }).rows]).toEqual([14, 15]);
  const { rows, sides } = block('top', { interior: true });
  expect([...rows]).toEqual([25, 26, 27, 28]);
  expectClose(
    mapped(space.domain, sides[0]).map(({ x }) => x),
    [1 / 9, 1 / 3, 2 / 3, 8 / 9].map((x) => [x, 1]),
  );
  expect([...sides[0].normals]).toEqual([0, 1, 0, 1, 0, 1, 0, 1]);
});

test('locating, plotting and reshaping', () => {
  const domain = splineDomain(reoriented(quarter, [0, 1], [true, false]), { elements: 3 });
  const { cell, xi } = domain.locate([1, 1.2]);
  expectClose(mapped(domain, { cells: Int32Array.of(cell), perCell: 1, xi: Float64Array.from(xi) })[0].x, [1, 1.2]);
  expect(domain.locate([0.5, 0.5])).toBeUndefined();
  expect(domain.describe(5)).toBe('patch 0, span (2, 1)');
  const { mesh, blocks } = domain.plot();
  expectClose(measure(mesh), 0.75 * Math.PI, 1e-5);
  const space = splines(domain, { degree: 2 });
  const heights = fieldAt(
    space,
    fitted(space, ([, y]) => y),
    blocks[0].points,
  ).map(({ u }) => u);
  expectClose(
    heights,
    [...blocks[0].nodes].map((node) => mesh.coordinates[2 * node + 1]),
  );
  expectClose(measure(splineDomain(box({ size: 2 }), { elements: 2 }).plot().mesh), 8);
  const doubled = domain.geometry.coefficients.map((value, k) => (k % 3 < 2 ? 2 * value : value));
  expectClose(measureOf(splineDomain(domain.shape(doubled), { elements: 2 })), 3 * Math.PI);
});
