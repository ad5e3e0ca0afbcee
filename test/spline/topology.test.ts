import { expect, test } from 'vitest';
import { combinations } from '../../src/geometry/grid.js';
import * as spline from '../../src/geometry/spline/index.js';
import { topology } from '../../src/geometry/spline/topology.js';
import { interfaceRegion, splineDomain, splines } from '../../src/spaces/spline/index.js';
import { expectClose, fieldAt, fitError, integrate, mapped, measureOf, reoriented } from './fields.js';

const { annulus, box, circle, insertKnots, multipatch, patch, rectangle, refine, segment } = spline;
const rough = (space) => Float64Array.from({ length: space.size }, (_, k) => Math.sin(k * k));

function expectContinuous(space) {
  for (const { sides } of interfaceRegion(space.domain, undefined, 3).blocks) {
    const [a, b] = sides.map((points) => fieldAt(space, rough(space), points).map(({ x, u }) => [...x, u]));
    expectClose(a, b);
  }
}

test('two volumes glue in all 48 orientations', () => {
  const graded = (shape) => insertKnots(insertKnots(shape, [0.3], 1), [0.2, 0.9], 2);
  const first = graded(box());
  const second = graded(box({ origin: [1, 0, 0] }));
  const orders = combinations(new Array(3).fill([0, 1, 2])).filter((order) => new Set(order).size === 3);
  for (const order of orders)
    for (const backwards of combinations(new Array(3).fill([false, true]))) {
      const domain = splineDomain([first, reoriented(second, order, backwards)]);
      const space = splines(domain, { degree: 2 });
      expect([domain.geometry.space.size, space.size, domain.topology.boundary.length]).toEqual([
        3 * 3 * 4,
        5 * 5 * 7,
        10,
      ]);
      expectContinuous(space);
    }
});

test('rings close on themselves, and curves meet at joints', () => {
  const ring = splineDomain(annulus({ inner: 1, outer: 2 }), { elements: [1, 8] });
  expect(ring.topology.boundary.map(({ side }) => side)).toEqual([0, 1]);
  expect([ring.geometry.space.size, splines(ring, { degree: 2 }).size]).toEqual([16, 3 * 12]);
  expectContinuous(splines(ring, { degree: 3 }));
  expect(() => splineDomain(circle()).region('boundary', 1)).toThrow(/empty/);

  const star = [segment([0, 0], [1, 0]), segment([0, 1], [0, 0]), segment([0, 0], [-1, -1])];
  const groups = { hub: { facets: (x) => Math.hypot(...x) < 1e-9 } };
  const [glued, loose] = [true, false].map((glue) => splineDomain(star, { elements: 2, glue, groups }));
  expect([glued, loose].map((domain) => splines(domain, { degree: 2 }).size)).toEqual([10, 12]);
  expect([glued, loose].map((domain) => measureOf(domain, 'hub'))).toEqual([1, 3]);
  expect([glued, loose].map((domain) => domain.geometry.space.size)).toEqual([4, 6]);
});

test('sides with different nets or scaled weights still conform', () => {
  const fine = refine(insertKnots(rectangle({ origin: [1, 0] }), [0.3], 1), { degree: 2 });
  expectContinuous(
    splines(splineDomain([rectangle(), reoriented(fine, [1, 0], [true, true])], { elements: 3 }), { degree: 3 }),
  );
  const outer = annulus({ inner: 2, outer: 3, to: 1 });
  const domain = splineDomain([
    annulus({ inner: 1, outer: 2, to: 1 }),
    { ...outer, weights: outer.weights.map((w) => 5 * w) },
  ]);
  expectContinuous(splines(domain, { degree: 2 }));
  expectClose(
    fitError(splines(domain, { degree: 2 }), ([x, y]) => 1 + x - y),
    0,
  );
  const loop = splineDomain({ ...circle(), weights: circle().weights.with(0, 2) });
  expect(() => splines(loop, { degree: 2 })).toThrow(/weights jump/);
  expectContinuous(splines(loop, { degree: 2, rational: false }));
});

test('what cannot be glued is refused by name', () => {
  const refused = (patches, options = {}) => expect(() => splines(splineDomain(patches, options), { degree: 2 }));
  refused([rectangle(), rectangle({ origin: [1 + 1e-5, 0] })]).toThrow(
    /right side of patch 0 is 0.000010 away from the left side of patch 1/,
  );
  refused([rectangle(), rectangle({ origin: [1 + 1e-5, 0] })], { tolerance: 1e-4 }).not.toThrow();
  refused([rectangle(), rectangle({ origin: [1, 0], size: 0.5 })]).toThrow(/touches the left side of patch 1/);
  refused([rectangle(), rectangle({ origin: [0.5, 0.3] })]).toThrow(/lies within patch 1/);
  refused([segment([0, 0], [2, 0]), segment([1, 0], [1, 1])]).toThrow(/left end of patch 1 lies within patch 0/);
  refused([segment([0, 0], [2, 0]), segment([1, 0], [1, 1]), segment([1, 0], [2, 1])]).toThrow(/lies within patch 0/);
  refused([rectangle(), rectangle({ origin: [1, 0] })], { elements: (k) => k + 2 }).toThrow(/knots along them differ/);
  refused([rectangle(), rectangle({ origin: [0, 1], size: [1, 1e-5] })]).not.toThrow();
});

test('a collapsed side is no boundary, and a cut stays open', () => {
  const wedge = patch({
    ...rectangle(),
    points: [
      [0, 0],
      [1, 0],
      [0, 0],
      [1, 1],
    ],
  });
  const { collapsed, boundary } = topology(multipatch(wedge));
  expect([collapsed, boundary.length]).toEqual([[{ patch: 0, side: 0 }], 3]);
  const slit = { ...multipatch(annulus({ inner: 1, outer: 2 })), cuts: [2, 3].map((side) => ({ patch: 0, side })) };
  expect(splines(splineDomain(slit), { degree: 2 }).size).toBe(3 * 9);
});

function expectInterface(domain, f, integral) {
  const region = interfaceRegion(domain, undefined, 9);
  expectClose(integrate(domain, region, f), integral, 1e-10);
  for (const { sides } of region.blocks) {
    expectClose(...sides.map((points) => mapped(domain, points).map(({ x }) => x)), 1e-10);
    for (const { xi } of sides) expect(xi.every((x) => x >= 0 && x <= 1)).toBe(true);
  }
  return region;
}

test('interface quadrature splits at the knots of both sides', () => {
  const kink = ([, y]) => Math.abs(y - 1 / 3) + Math.abs(y - 1 / 2);
  const options = { glue: false, elements: (k) => k + 2 };
  const right = reoriented(rectangle({ origin: [1, 0] }), [1, 0], [false, true]);
  const region = expectInterface(splineDomain([rectangle(), right], options), kink, 5 / 18 + 1 / 4);
  expect(region.blocks.map(({ sides }) => sides[0].cells.length)).toEqual([4]);

  // y = v (1 + v) / 2, so that the second side has its knots at y = 2/9 and 5/9.
  const square = refine(rectangle({ origin: [1, 0] }), { degree: [1, 2] });
  const warped = { ...square, points: square.points.map(([x, y]) => [x, y === 0.5 ? 0.25 : y]) };
  const domain = splineDomain([rectangle(), warped], options);
  expectInterface(domain, ([, y]) => Math.abs(y - 2 / 9), 53 / 162);
  expectClose(measureOf(domain, 'boundary'), 6);

  expectInterface(
    splineDomain([box(), box({ origin: [1, 0.25, 0.4] })], options),
    ([, y, z]) => y * z,
    (15 / 32) * 0.42,
  );
  const apart = [{ sides: [0, 1].map((patch) => ({ patch, side: 0 })) }];
  expect(() => interfaceRegion(domain, apart, 3)).toThrow(/no interface between/);
});

test('faces whose parameter lines cross are paired point by point', () => {
  const upper = refine(box({ origin: [0, 0, 1] }), { degree: [2, 2, 1] });
  const points = upper.points.map(([x, y, z]) => (x === 0.5 && y === 0.5 ? [0.7, 0.4, z] : [x, y, z]));
  const domain = splineDomain([box(), { ...upper, points }], { glue: false, elements: (k) => k + 2 });
  expectInterface(domain, ([x, y]) => x * y, 1 / 4);
});
