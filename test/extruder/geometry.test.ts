import { expect, test } from 'vitest';
import { distance } from '../../src/geometry/points.js';
import { measure } from '../../src/geometry/summary.js';
import { screwsOf } from '../../src/physics/extruder/screws.js';
import { barrelArea, lobes, radians, screwArea, screws, table2 } from './screws.js';

test.each([0, 20, 112.5])('at %d° the screws wipe each other at their gap', (angle) => {
  const { surface } = screwsOf(table2);
  const [left, right] = [0, 1].map((side) =>
    Array.from({ length: 1200 }, (_, k) => surface(side, radians(180 * side + (k - 600) / 20), radians(angle))),
  );
  const gaps = left.map(([x, y]) => right.reduce((least, b) => Math.min(least, (b[0] - x) ** 2 + (b[1] - y) ** 2), 1));
  expect(Math.sqrt(Math.min(...gaps))).toBeCloseTo(0.2, 2);
});

test('the mesh fills the barrel around the screws, between two stations', () => {
  const mesh = screws([100, 40, 2]).meshAt(radians(17.3));
  expect(measure(mesh) / (barrelArea() - 2 * screwArea())).toBeCloseTo(1, 3);
  const radii = (name: string) =>
    Array.from(mesh.groups.get(name)!.nodes, (node) =>
      distance([Math.abs(mesh.coordinates[2 * node]), mesh.coordinates[2 * node + 1]], [13.1, 0]),
    );
  for (const r of radii('barrel')) expect(r).toBeCloseTo(15.425, 10);
  expect(Math.min(...radii('rightScrew'))).toBeCloseTo(10.725, 10);
});

test.each([
  [{ phase: 0 }, /screws collide at 0°/],
  [{ phase: 1.2 }, /screws collide at [1-9][\d.]*°/],
  [{ profile: { radius: 15.275, gap: -0.1 } }, /screws collide at 0°/],
  [{ barrelRadius: 15.2 }, /collides with the barrel/],
  [{ profile: { radius: 15.275, gap: 0.2, flights: 3 } }, /3 flights.*between 26.457 and 30.55/],
  [{ profile: [lobes(2, 12, 3).slice(0, 200)] }, /Profile 1 is open/],
  [{ profile: [lobes(2, 3, 1).map(([x, y]) => [x + 9, y])] }, /surround the origin/],
  [{ twist: { length: 1, pitch: 0, layers: 1 } }, /pitch cannot be 0/],
  [{ elements: { radial: 0 } }, /"radial" must be a whole number/],
])('bad input %# is named', (options, message) => {
  expect(() => screws([40, 16, 2], options)).toThrow(message);
});

test('a mesh that folds is refused with its angle', () => {
  expect(() => screws([40, 16, 2], { stations: 4 }).meshAt(radians(30))).toThrow(/mesh folds at 30°/);
});
