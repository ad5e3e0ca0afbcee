import { expect, test } from 'vitest';
import { boxMesh, lineMesh, mapMesh, rectangleMesh } from 'pistou/fem';
import { simplexRule } from '../../src/geometry/quadrature.js';
import { cutOf, meanInside } from '../../src/geometry/space-time/cut.js';
import { closestPointsOn } from '../../src/geometry/space-time/distance.js';
import { simplicesOf } from '../../src/geometry/space-time/simplices.js';
import { settled } from '../../src/physics/two-phase/front.js';
import { factorial } from '../../transforms/math/series.js';
import { nodal, subdivision, uneven } from './slabs.js';

const meshes = [
  lineMesh({ divisions: 4 }),
  mapMesh(rectangleMesh({ divisions: 3, cell: 'tri' }), ([x, y]) => [x ** 1.3, y + 0.3 * x * y * (1 - y)]),
  mapMesh(boxMesh({ divisions: 2, cell: 'tet' }), ([x, y, z]) => [x ** 1.3, y + 0.3 * x * y * (1 - y), z]),
];

test.each(meshes)('simplices fill a slab on a mesh of dimension $dimension, and conform', (mesh) => {
  expect(subdivision(mesh, () => 1).perPrism).toBe(mesh.dimension + 1);
  for (const layers of [() => 1, uneven]) {
    const { volume, smallest, unpaired } = subdivision(mesh, layers);
    expect(volume).toBeCloseTo(1, 13);
    expect(smallest).toBeGreaterThan(1e-5);
    expect(unpaired).toBe(0);
  }
});

test.each([1, 2, 3, 5])('the rule of degree %s on a pentatope integrates its monomials', (degree) => {
  const { points, weights } = simplexRule(4, degree);
  for (let code = 0; code < 6 ** 4; code++) {
    const powers = [0, 1, 2, 3].map((i) => Math.floor(code / 6 ** i) % 6);
    const total = powers.reduce((a, b) => a + b);
    if (total > degree) continue;
    const sum = points.reduce((s, x, q) => s + x.reduce((p, xi, i) => p * xi ** powers[i], weights[q]), 0);
    expect(sum).toBeCloseTo(powers.reduce((p, n) => p * factorial(n), 1) / factorial(total + 4), 14);
  }
});

// At 0.5 the plane passes through nodes.
test.each([0.5, 0.83])('the plane Σ x = %s cuts a simplex from the unit square and cube', (c) => {
  for (const mesh of meshes.slice(1).concat(boxMesh({ divisions: 2, cell: 'tet' }))) {
    const shape = simplicesOf(mesh);
    const d = mesh.dimension;
    const cut = cutOf(
      shape,
      nodal(mesh, (x) => x.reduce((a, b) => a + b) - c),
    );
    expect(cut.volume).toBeCloseTo(c ** d / factorial(d), 14);
    expect(cut.surface).toBeCloseTo((Math.sqrt(d) * c ** (d - 1)) / factorial(d - 1), 7);
    for (const x of meanInside(cut, mesh.coordinates)) expect(x).toBeCloseTo(c / (d + 1), 14);
    // The origin is nearest to the middle of the cut, and the corner (1, 0, 0) to a corner of it.
    const { distances } = closestPointsOn(shape, cut.patches);
    expect(distances[0]).toBeCloseTo(c / Math.sqrt(d), 12);
    expect(distances[d === 2 ? 3 : 2]).toBeCloseTo(1 - c, 12);
  }
});

test('reinitialising makes a distance, and does not wear the interface down', () => {
  const mesh = rectangleMesh({ divisions: 24, cell: 'tri' });
  const shape = simplicesOf(mesh);
  const circle = nodal(mesh, ([x, y]) => Math.hypot(x - 0.5, y - 0.5) - 0.3);
  const { phi } = settled(
    shape,
    nodal(mesh, ([x, y]) => (Math.hypot(x - 0.5, y - 0.5) - 0.3) * (2 + 3 * x)),
  );
  expect(Math.max(...phi.map((value, a) => Math.abs(value - circle[a])))).toBeLessThan(0.1 / 24);

  // Chords lie κh²/12 inside on average, so taking the distance itself would lose several per cent over these passes.
  let repeated = circle;
  for (let k = 0; k < 30; k++) repeated = settled(shape, repeated).phi;
  expect(Math.abs(cutOf(shape, repeated).volume / cutOf(shape, circle).volume - 1)).toBeLessThan(2e-3);
  expect(settled(shape, circle, 0.29).cut.volume).toBeCloseTo(0.29, 8);
});
