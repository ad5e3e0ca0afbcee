import { constant } from 'pistou';
import { checkJacobian, lagrange, lineMesh, problem } from 'pistou/fem';
import { expect, test } from 'vitest';

test('the Jacobian is judged rightly in a field that is zero up to rounding', () => {
  const space = lagrange(lineMesh({ divisions: 2 }));
  const verdicts = [(p) => p, (p) => p + constant(p)].map((f) => {
    const model = problem({
      fields: { u: { space, initial: 1 }, p: { space, initial: 1e-17 } },
      terms: [{ weak: ({ u, p }, { u: v, p: q }) => (u.value + f(p.value)) * v.value + u.value * q.value }],
    });
    return checkJacobian(model, model.start).ok;
  });
  expect(verdicts).toEqual([true, false]);
});
