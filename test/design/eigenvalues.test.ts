import { dot, solveLocal } from 'pistou';
import { design, netOf } from 'pistou/design';
import { lagrange, lineMesh, problem, rectangleMesh } from 'pistou/fem';
import { expect, test } from 'vitest';
import { expectClose, expectModesAgree, expectSecondOrder } from './models.js';

const line = lagrange(lineMesh({ divisions: 40, degree: 2 }));
const mass = ({ u }, { parameters }) => 0.5 * parameters.density * u.value ** 2;

// Both have the stiffness 1 + 3 e² at the strain e.
const cubic = (e) => e + e ** 3;
test.each([
  ['an energy', { energy: ({ u }) => u.grad[0] ** 2 / 2 + u.grad[0] ** 4 / 4 }],
  [
    'a local solve',
    { weak: ({ u }, { u: v }) => solveLocal((s) => Math.asinh(s) - Math.asinh(cubic(u.grad[0])), 0) * v.grad[0] },
  ],
])('a prestressed bar with %s has ω² = (1 + 3 e²) (2π/L)² / ρ', (_, term) => {
  const bar = problem({
    fields: { u: { space: line } },
    parameters: { strain: 0.5, density: 1 },
    terms: [term],
    prescribed: [{ field: 'u', on: 'boundary', value: ([x], { parameters }) => parameters.strain * x }],
  });
  const { points } = netOf(bar);
  const study = design(bar, {
    variables: { strain: 0.5, density: 3, L: 2 },
    changes: ({ strain, density, L }) => ({ parameters: { strain, density }, points: points.map(([x]) => L * x) }),
    quantities: { second: { eigenvalue: 2, mass } },
    objective: ({ second }) => second,
  });
  const lambda = (1.75 * Math.PI ** 2) / 3;
  expectClose(study.evaluate().gradients().objective, [Math.PI ** 2, -lambda / 3, -lambda], 1e-5);
  expectModesAgree(study);
});

const membrane = problem({
  fields: { u: { space: lagrange(rectangleMesh({ divisions: 4 })) } },
  parameters: { density: 1 },
  terms: [{ energy: ({ u }, { load }) => dot(u.grad, u.grad) / 2 + dot(u.grad, u.grad) ** 2 - load * u.value }],
  prescribed: [{ field: 'u', on: 'boundary' }],
});
const numbered = (eigenvalue) =>
  design(membrane, {
    variables: { points: netOf(membrane).points },
    quantities: { lambda: { eigenvalue, mass: ({ u }, _, state) => (1 + state.u.value) * u.value ** 2 } },
    objective: ({ lambda }) => lambda,
  });

test('an eigenvalue whose stiffness and mass depend on the state has second-order remainders', () => {
  expectSecondOrder(numbered(1));
});

test('a repeated eigenvalue has a value but no gradient', () => {
  const evaluation = numbered(2).evaluate();
  expect(evaluation.objective).toBeGreaterThan(0);
  expect(() => evaluation.gradients()).toThrow(/eigenvalues 2 and 3 coincide/);
});
