import { withDerivative } from 'pistou';
import { checkGradient, design, netOf } from 'pistou/design';
import { lagrange, lineMesh, problem } from 'pistou/fem';
import { constrained, grevilleRegion, segment, splineDomain, splines, vanishing } from 'pistou/splines';
import { describe, expect, test } from 'vitest';
import { ringSpace } from './kinds.js';
import { expectClose, expectModesAgree, expectSecondOrder, rubberBody, rubberDesign } from './models.js';

const modes = ['adjoint', 'direct'];

test('a hyperelastic solid on NURBS has second-order remainders for all kinds of variable at once', () => {
  const body = rubberBody(ringSpace());
  const { parameters, fields } = body.start;
  const study = rubberDesign(body, {
    variables: { parameters, fields: { stiffness: fields.stiffness }, ...netOf(body) },
  });
  expectSecondOrder(study);
  expectModesAgree(study);
});

describe('a bar of length L under a load f, with its end moved by d x', () => {
  const bar = problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 2, degree: 2 })) } },
    parameters: { materials: [{ unused: 0, E: 1 }], f: 1, d: 0 },
    terms: [
      {
        energy: ({ u }, { parameters: { materials, f }, load }) =>
          0.5 * (materials[0].E + Math.sqrt(materials[0].unused)) * u.grad[0] ** 2 - load * f * u.value,
      },
    ],
    prescribed: [
      { field: 'u', on: 'boundary' },
      { field: 'u', on: 'right', value: ([x], { parameters }) => parameters.d * x },
    ],
  });
  const { points } = netOf(bar);
  const L = 2;
  const E = 3;
  const f = 5;
  const d = 0.25;
  const definition = {
    variables: { L, E, f, d },
    changes: ({ L, E, f, d }) => ({ parameters: { d, f, materials: [{ E }] }, points: points.map(([x]) => L * x) }),
    quantities: { middle: { value: ({ u }) => u.value, at: [0.5] }, force: { reaction: 'u', on: 'right' } },
    objective: ({ middle }) => middle,
    constraints: { force: { of: ({ force }, { L }) => [force[0], L ** 2], max: 0 } },
  };
  const study = design(bar, definition);

  test.each(modes)('gives the derivatives of f L²/8E + d L/2 and of E d − f L/2 in %s mode', (mode) => {
    const { objective, constraints } = study.evaluate().gradients({ mode });
    expectClose(objective, [(f * L) / (4 * E) + d / 2, (-f * L * L) / (8 * E * E), (L * L) / (8 * E), L / 2], 1e-12);
    expectClose(constraints.force, [-f / 2, d, -L / 2, E, 2 * L, 0, 0, 0], 1e-12);
  });

  test('gives the same from a nearby design', () => {
    const near = study.evaluate({ L: 1, E: 1, f: 1, d: 1 });
    expect(study.evaluate({ L, E, f, d }, { near }).objective).toBeCloseTo((f * L * L) / (8 * E) + (d * L) / 2, 12);
  });

  test('has a table of finite differences', () => {
    const { ok, table } = checkGradient(study);
    expect(table.rows).toHaveLength(12);
    expect(table.rows.find(([output, variable]) => output === 'force[0]' && variable === 'd')[3]).toBeCloseTo(E, 6);
    expect(ok).toBe(true);
  });

  test('fails the check with a rule that is wrong by 1 %', () => {
    const square = withDerivative(
      (x) => x * x,
      (x, dx) => 2.02 * x * dx,
    );
    const { ok, order, table } = checkGradient(
      design(bar, { ...definition, objective: ({ middle }) => square(middle) }),
    );
    expect(ok).toBe(false);
    expect(order).toBeCloseTo(1, 1);
    expect(table.rows[0].at(-1)).toBe('wrong');
  });
});

describe('on splines', () => {
  const space = splines(splineDomain(segment([0], [1]), { elements: 3 }), { degree: 4 });

  test.each(modes)('collocation of −u″ = 2 gives Σ u = L² Σ s (1 − s) in %s mode', (mode) => {
    const on = grevilleRegion(space);
    const string = problem({
      fields: { u: { space } },
      terms: [{ on, strong: ({ u }) => ({ u: u.hess[0][0] + 2 }) }],
      prescribed: [{ field: 'u', on: 'boundary' }],
    });
    const evaluation = design(string, {
      variables: 3,
      changes: (L) => ({ points: [0, L] }),
      quantities: { total: { sum: ({ u }) => u.value, on } },
      objective: ({ total }) => total,
    }).evaluate();
    const sum = [1, 3, 6, 9, 11].reduce((all, k) => all + (k / 12) * (1 - k / 12), 0);
    expect(evaluation.objective).toBeCloseTo(9 * sum, 10);
    expect(evaluation.gradients({ mode }).objective).toBeCloseTo(6 * sum, 10);
  });

  test.each(modes)('a clamp by constraints gives the work 3 d²/2L³ of a tip displacement in %s mode', (mode) => {
    const energy = ({ u }) => 0.5 * u.hess[0][0] ** 2;
    const beam = problem({
      fields: { u: { space: constrained(space, vanishing(space, 'left', [0, 1])) } },
      parameters: { d: 1 },
      terms: [{ energy }],
      prescribed: [{ field: 'u', on: 'right', value: (_, { parameters }) => parameters.d }],
    });
    const study = design(beam, {
      variables: [2, 5],
      changes: ([L, d]) => ({ points: [0, L], parameters: { d } }),
      quantities: { work: { integral: energy } },
      objective: ({ work }) => work,
    });
    expectClose(study.evaluate().gradients({ mode }).objective, [(-4.5 * 25) / 16, 15 / 8], 1e-9);
  });
});
