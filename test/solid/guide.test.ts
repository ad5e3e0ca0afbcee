import { checkGradient, design } from 'pistou/design';
import { checkJacobian, problem, rectangleMesh, solve } from 'pistou/fem';
import { gent } from 'pistou/laws';
import { solid } from 'pistou/physics';
import { expect, test } from 'vitest';

test('a rubber strip bends far in few iterations, and the guide changes no solution or gradient', () => {
  const strip = solid({
    mesh: rectangleMesh({ size: [10, 1], divisions: [6, 1], degree: 2 }),
    law: gent,
    supports: [{ on: 'left' }],
    loads: [{ on: 'right', traction: [0, 0.003] }],
  }).problem;
  const plain = problem({ ...strip.definition, terms: strip.definition.terms.filter(({ guide }) => !guide) });
  const [guided, unguided] = [strip, plain].map((each) => solve(each, { steps: 2 }));
  expect(guided.iterations).toBeLessThan(unguided.iterations / 2);
  guided.state.fields.u.forEach((u, i) => expect(u).toBeCloseTo(unguided.state.fields.u[i], 8));
  expect(checkJacobian(strip, guided.state).ok).toBe(true);

  const stiffened = design(strip, {
    variables: { parameters: { materials: [{ mu: 0.3 }] } },
    quantities: { lift: { value: ({ u }) => u.value[1], at: [10, 0.5] } },
    objective: ({ lift }) => lift,
  });
  expect(checkGradient(stiffened).ok).toBe(true);
});
