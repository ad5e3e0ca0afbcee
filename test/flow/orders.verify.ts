import { expect, test } from 'vitest';
import { integrate, lagrange, rectangleMesh, solve } from 'pistou/fem';
import { newtonian } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { rectangle, splineDomain, splines } from 'pistou/splines';

const { sin, cos, exp } = Math;
const taylorHood = (mesh) => ({ velocity: lagrange(mesh), pressure: lagrange(mesh, 1) });

// Hosseini, Möller and Turek, equations 26 to 28.
const velocity = ([x, y]) => [sin(x) * cos(y), -cos(x) * sin(y)];
const force = ([x, y]) => [6 * x + y * cos(x * y) + 2 * sin(x) * cos(y), x * cos(x * y) - 2 * cos(x) * sin(y)];
const squaredErrors = ({ u, p }, { x }) => [
  (u.value[0] - velocity(x)[0]) ** 2 + (u.value[1] - velocity(x)[1]) ** 2,
  (p.value - 3 * x[0] ** 2 - sin(x[0] * x[1]) + 1.2398117420005648) ** 2,
];
const triangles = (n) => rectangleMesh({ divisions: n, cell: 'tri', degree: 2 });
const splinePair = (degree, continuity) => (elements) => {
  const domain = splineDomain(rectangle(), { elements });
  return {
    velocity: splines(domain, { degree, continuity, fit: 'projection' }),
    pressure: splines(domain, { degree: degree - 1, continuity }),
  };
};
const equalOrder = (n) => {
  const space = lagrange(rectangleMesh({ divisions: 2 * n }));
  return { velocity: space, pressure: space, stabilisation: 'full' };
};

test.each([
  ['P2/P1', (n) => taylorHood(triangles(n)), [3, 2]],
  ['splines 2/1 C⁰', splinePair(2, 0), [3, 2]],
  ['splines 3/2 C¹', splinePair(3, 1), [4, 3]],
  ['stabilised Q1/Q1', equalOrder, [2, 1]],
])('Stokes flow converges at its order on %s', (_, spaces, orders) => {
  const [coarse, fine] = [6, 12].map((n) => {
    const boundaries = [{ on: 'boundary', velocity }];
    const { problem } = flow({ ...spaces(n), fluid: newtonian, force, boundaries, gauge: 'mean' });
    return integrate(problem, solve(problem).state, squaredErrors, { rule: 9 });
  });
  orders.forEach((order, k) => expect(Math.log2(coarse[k] / fine[k]) / 2).toBeGreaterThan(order - 0.2));
});

test.each([
  [0.5, 2],
  [1, 1],
])('the Taylor–Green vortex decays with θ = %s at order %s', (theta, order) => {
  const mesh = rectangleMesh({ divisions: 16, size: Math.PI, degree: 2 });
  const sides = ['left', 'right', 'bottom', 'top'].map((on, k) => ({ on, symmetry: k >> 1 }));
  const { problem, integrals } = flow({
    ...taylorHood(mesh),
    fluid: newtonian,
    density: 2,
    theta,
    initial: velocity,
    boundaries: sides,
    gauge: [1, 1],
  });
  const [coarse, fine] = [4, 8].map(
    (steps) => integrals(solve(problem, { steps }).state).energy - (Math.PI ** 2 / 4) * exp(-2),
  );
  expect(Math.abs(Math.log2(coarse / fine) - order)).toBeLessThan(0.1);
});
