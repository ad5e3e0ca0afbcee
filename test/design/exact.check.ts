// Gradients where Newton's tangent is not the derivative of the residual, against central differences of fresh solves.
import { constant, ddot, det, dot, grad, solveLocal, withDerivative } from 'pistou';
import { design, netOf } from 'pistou/design';
import { lagrange, lineMesh, problem, rectangleMesh } from 'pistou/fem';
import { hyperelastic, newtonian, oldroydB, withParameters } from 'pistou/laws';
import { flow, solid } from 'pistou/physics';
import { constrained, segment, splineDomain, splines, vanishing } from 'pistou/splines';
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

  test('in the law of a solid', () => {
    const law = hyperelastic({
      parameters: { mu: 1 },
      energy: (F, { mu }) => constant(mu * det(F)) * (0.5 * ddot(F, F) - Math.log(det(F))) + (det(F) - 1) ** 2,
    });
    const mesh = rectangleMesh({ divisions: 2 });
    const part = solid({ mesh, law, supports: [{ on: 'left' }], loads: [{ on: 'right', traction: [0.3, 0.05] }] });
    const study = design(part.problem, {
      variables: 1,
      changes: (mu) => ({ parameters: { materials: [{ mu }] } }),
      quantities: { q: { value: ({ u }) => u.value[0], at: [1, 1] } },
      objective: ({ q }) => q,
      solve: tight,
    });
    expectExact(study);
  });

  test.each([1e-9, 1e9])('between a constrained field and one in units of %d', (unit) => {
    const smooth = splines(splineDomain(segment([0], [1]), { elements: 8 }), { degree: 3 });
    const beam = ({ u, T }, { u: v }, { load }) =>
      (1 + constant(T.value / unit)) * u.hess[0][0] * v.hess[0][0] - load * v.value;
    const heat = ({ u, T }, { T: S }, { parameters }) =>
      T.grad[0] * S.grad[0] - unit * parameters.k * constant(u.value) * S.value;
    const body = problem({
      fields: { u: { space: constrained(smooth, vanishing(smooth, 'left', [0, 1])) }, T: { space: smooth } },
      parameters: { k: 5 },
      terms: [{ weak: beam }, { weak: heat }],
      prescribed: [{ field: 'T', on: 'left' }],
    });
    const study = design(body, {
      variables: 5,
      changes: (k) => ({ parameters: { k } }),
      quantities: { q: size },
      objective: ({ q }) => q,
      solve: tight,
    });
    expectExact(study, 5);
  });

  test.each([
    ['Newtonian', withParameters(newtonian, { eta: 1 }), 200],
    ['viscoelastic', withParameters(oldroydB, { etaS: 0.8, etaP: 0.2, lambda: 0.05 }), 20],
  ])('in the stabilisation of a %s flow', (_, fluid, density) => {
    const velocity = lagrange(rectangleMesh({ divisions: 4 }));
    const cavity = flow({
      velocity,
      pressure: velocity,
      fluid,
      density,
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

test("a gradient follows a function's own rule", () => {
  const rounded = withDerivative(
    (x) => Math.round(1e12 * x) / 1e12,
    (_, direction) => direction,
  );
  expectExact(bar([pulled, { weak: ({ u }, { u: v }, { parameters }) => rounded(parameters.k) * u.value * v.value }]));
});
