// Gradients where Newton's tangent is not the derivative of the residual, against central differences of fresh solves.
import { constant, dot, grad, logm, solveLocal, withDerivative } from 'pistou';
import { design, netOf } from 'pistou/design';
import { lagrange, lineMesh, problem, rectangleMesh } from 'pistou/fem';
import { newtonian } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { describe, expect, test } from 'vitest';

const space = lagrange(lineMesh({ divisions: 4 }));
const tight = { tolerance: 1e-14, maxIterations: 200 };
const size = { integral: ({ u }, { x }) => x[0] * u.value ** 2 };

/** The slope by the one variable in both modes, and from two solves. */
function expectExact(study, digits = 6) {
  const x = study.definition.variables;
  const h = 1e-4 * x;
  const differences = (study.evaluate(x + h).objective - study.evaluate(x - h).objective) / (2 * h);
  const evaluation = study.evaluate();
  for (const mode of ['adjoint', 'direct'])
    expect(evaluation.gradients({ mode }).objective / differences).toBeCloseTo(1, digits);
}

/** A bar that is held on the left, with the parameter k as its variable. */
function bar(terms, { k = 0.7, fields, prescribed = [], quantity = size, steps = 1 } = {}) {
  const body = problem({
    fields: { u: { space }, ...fields },
    parameters: { k },
    terms,
    prescribed: [{ field: 'u', on: 'left' }, ...prescribed],
  });
  return design(body, {
    variables: k,
    changes: (k) => ({ parameters: { k } }),
    quantities: { q: quantity },
    objective: ({ q }) => q,
    solve: { ...tight, steps },
  });
}

const pulled = { energy: ({ u }, { load, parameters }) => 0.5 * u.grad[0] ** 2 - load * parameters.k * u.value };
const lagged = (slope, value) => 0.25 * constant(1 + value ** 2) * slope ** 2;

describe('constant() hides nothing from a gradient', () => {
  test('in a weak form', () => {
    expectExact(bar([pulled, { weak: ({ u }, { u: v }) => constant(u.value ** 2) * dot(u.grad, v.grad) }]));
  });

  test('in an energy, whose residual it defines', () => {
    expectExact(bar([pulled, { energy: ({ u }) => lagged(u.grad[0], u.value) }]));
  });

  test('in a derivative that a weak form takes', () => {
    const stress = grad((strain) => lagged(strain, strain));
    expectExact(bar([pulled, { weak: ({ u }, { u: v }) => stress(u.grad[0]) * v.grad[0] }]));
  });

  test('in a quantity, an update, a next field and a prescribed value', () => {
    const memory = {
      state: { drift: 0 },
      weak: ({ old }, { u: v }, { state }) => (state.drift + old.value) * v.value,
      update: ({ u }, { state }) => ({ drift: state.drift + constant(u.value) }),
    };
    expectExact(
      bar([pulled, memory], {
        fields: { old: { space, known: true, next: ({ u }) => constant(u) ** 2 } },
        prescribed: [{ field: 'u', on: 'right', value: (_, { parameters }) => constant(parameters.k) ** 2 }],
        quantity: { integral: ({ u }) => u.value * constant(u.value) },
        steps: 3,
      }),
    );
  });

  test('in the equation of a local solve, where it is refused', () => {
    const weak = ({ u }, { u: v }) => solveLocal((y) => y + 0.2 * constant(y) - u.value, 0) * v.value;
    const evaluation = bar([pulled, { weak }]).evaluate();
    for (const mode of ['adjoint', 'direct'])
      expect(() => evaluation.gradients({ mode })).toThrow(/constant\(\) hides the unknown of a solveLocal/);
  });

  test('beside a local solve and a kink, where it is not', () => {
    const weak = ({ u }, { u: v }, { x }) => {
      const root = solveLocal((y) => y + y ** 3 - u.value, 0);
      return (constant(root) * root + Math.abs(u.grad[0] - 0.3) * x[0] * 0.1) * v.value;
    };
    expectExact(bar([pulled, { weak }]));
  });

  test('in the stabilisation of a flow', () => {
    const velocity = lagrange(rectangleMesh({ divisions: 4 }));
    const cavity = flow({
      velocity,
      pressure: velocity,
      fluid: newtonian,
      density: 200 * newtonian.parameters.eta,
      stabilisation: 'frozen',
      gauge: [0, 0],
      supports: [{ on: 'top', x: 1, y: 0 }, { on: 'left' }, { on: 'right' }, { on: 'bottom' }],
    }).problem;
    const { points } = netOf(cavity);
    const study = design(cavity, {
      variables: 1,
      changes: (height) => ({ points: points.map(([x, y]) => [x, height * y]) }),
      quantities: { q: { integral: ({ u }) => dot(u.value, u.value) } },
      objective: ({ q }) => q,
      solve: { ...tight, steps: 2 },
    });
    expectExact(study);
  });
});

test('a false promise of symmetry does not spoil a gradient', () => {
  const convection = {
    symmetric: true,
    weak: ({ u }, { u: v }) => (0.5 * u.grad[0] + u.value) * v.value + u.grad[0] * v.grad[0],
  };
  expectExact(bar([pulled, convection]));
});

describe('a gradient follows the rule, and not the iteration,', () => {
  const slopeOf = (g) => {
    const weak = ({ u }, { u: v }, { parameters }) => (u.value - g(parameters.k)) * v.value;
    const tip = { value: ({ u }) => u.value, at: [1] };
    const body = problem({ fields: { u: { space } }, parameters: { k: 0 }, terms: [{ weak }] });
    const definition = { variables: { parameters: { k: 0 } }, quantities: { tip }, objective: ({ tip }) => tip };
    const evaluation = design(body, definition).evaluate();
    return ['adjoint', 'direct'].map((mode) => evaluation.gradients({ mode }).objective.parameters.k);
  };
  const sheared = (k) => [
    [1, k],
    [k, 1],
  ];
  const rounded = withDerivative(Math.round, (_, direction) => direction);

  test.each([
    ['of a local solve whose guess is its root', (k) => solveLocal((y) => y + y ** 3 - k, 0)],
    ['of a logarithm at equal eigenvalues', (k) => logm(sheared(k))[0][1]],
    ['of a function that brings its own', rounded],
  ])('%s', (_, g) => {
    for (const slope of slopeOf(g)) expect(slope).toBeCloseTo(1, 12);
  });
});
