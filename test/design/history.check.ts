import { design, netOf } from 'pistou/design';
import { lagrange, lineMesh, problem, transient } from 'pistou/fem';
import { describe, expect, test } from 'vitest';
import { History } from '../../src/design/adjoint/history.js';
import { defaultContext } from '../../src/solvers/context.js';
import { solve } from '../../src/solvers/stepping.js';
import { kinds } from './kinds.js';
import { expectClose, expectModesAgree, expectSecondOrder, plasticBody, plasticDesign } from './models.js';

describe('a plastic history with unloading', () => {
  const body = plasticBody();
  const variables = {
    parameters: { material: { yieldStress: 0.2, hardening: 1 }, traction: [0.02, -0.05], pull: 0.05 },
    fields: { stiffness: body.start.fields.stiffness },
    ...kinds.nodes[1](body).variables,
  };

  test('has second-order remainders, in both modes and with any number of checkpoints', () => {
    const study = plasticDesign(body, { variables });
    const evaluation = study.evaluate();
    expect(evaluation.quantities.plastic).toBeGreaterThan(0.01);
    expectSecondOrder(study, { scale: 0.05 });
    expectModesAgree(study);
    const thrifty = plasticDesign(body, { variables, checkpoints: 2 });
    expectClose(thrifty.evaluate().gradients(), evaluation.gradients(), 1e-8);
  });
});

const point = lagrange(lineMesh({ divisions: 1 }));

test('follows a next field: backward Euler for u′ = −k u gives u₀ (1 + k h)⁻ⁿ', () => {
  const decay = problem({
    fields: { u: { space: point, initial: 2 }, old: { space: point, known: true, initial: 2, next: ({ u }) => u } },
    parameters: { k: 3 },
    terms: [
      {
        weak: ({ u, old }, { u: v }, { dt, parameters }) =>
          (u.value - old.value + dt * parameters.k * u.value) * v.value,
      },
    ],
  });
  const study = design(decay, {
    variables: { k: 3, first: 2 },
    changes: ({ k, first }) => ({ parameters: { k }, fields: { old: [first, first] } }),
    quantities: {
      end: { integral: ({ u }) => u.value },
      area: { integral: ({ u }, { dt }) => dt * u.value, steps: 'sum' },
    },
    objective: ({ end }) => end,
    constraints: { area: { of: ({ area }) => area, max: 1 } },
    solve: { steps: 50 },
    checkpoints: 4,
  });
  const q = 1.06 ** -50;
  const slope = -(1.06 ** -51);
  for (const mode of ['adjoint', 'direct']) {
    const { objective, constraints } = study.evaluate().gradients({ mode });
    expectClose(objective, [2 * slope, q], 1e-10);
    // The sum is (u₀ − uₙ) / k.
    expectClose(constraints.area, [(-2 * (1 - q)) / 9 - (2 * slope) / 3, (1 - q) / 3], 1e-10);
  }
});

test('follows a wave whose initial values depend on position', () => {
  const space = lagrange(lineMesh({ divisions: 4, degree: 2 }));
  const string = transient({
    fields: { u: { space, order: 2, initial: ([x]) => 0.2 * x * x, rate: ([x]) => Math.sin(x) } },
    parameters: { density: 1, shaking: 0.1 },
    terms: [
      { energy: ({ u }) => 0.5 * u.grad[0] ** 2 + u.grad[0] ** 4 },
      { weak: ({ u }, { u: v }, { parameters }) => parameters.density * u.acceleration.value * v.value },
    ],
    prescribed: [{ field: 'u', on: 'left', value: (_, { time, parameters }) => parameters.shaking * time ** 2 }],
  });
  const study = design(string, {
    variables: { parameters: { density: 1, shaking: 0.1 }, points: netOf(string).points },
    quantities: {
      kinetic: { integral: string.withRates(({ u }) => u.rate.value ** 2) },
      tip: { value: ({ u }) => u.value, at: [1], steps: 'each' },
    },
    objective: ({ kinetic, tip }) => kinetic + tip[2] * tip[7],
    solve: { steps: 8 },
  });
  expect(study.evaluate().quantities.tip).toHaveLength(8);
  expectSecondOrder(study, { scale: 0.2 });
  expectModesAgree(study);
});

test('a long history comes back in order, from few states and few solves', () => {
  let solves = 0;
  const ramp = problem({
    fields: { u: { space: point } },
    terms: [{ energy: ({ u }, at) => (u.value - at.load) ** 2 }],
  });
  const history = new History(ramp, ramp.start, 8);
  solve(ramp, { steps: 200, onStep: (state) => history.add(state, {}) });
  expect(history.kept.size).toBeLessThanOrEqual(4);
  const advance = ramp.advance.bind(ramp);
  ramp.advance = (state) => {
    solves++;
    return advance(state);
  };
  const back = Array.from(history.backwards(defaultContext()), ([{ fields }, n]) => [n, Math.round(200 * fields.u[0])]);
  expect(back).toEqual(Array.from({ length: 200 }, (_, k) => [200 - k, 200 - k]));
  expect(solves).toBeLessThan((200 * Math.log2(200)) / 2);
});
