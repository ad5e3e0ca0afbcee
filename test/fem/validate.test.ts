import { expect, test } from 'vitest';
import { InputError } from 'pistou';
import { lagrange, lineMesh, problem, solve } from 'pistou/fem';

test('a problem refuses the step whose parameters it does not admit', () => {
  const spring = problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 1 })) } },
    parameters: { k: 4 },
    terms: [{ energy: ({ u }, { parameters }) => (parameters.k * u.value ** 2) / 2 - u.value }],
    validate({ parameters }) {
      if (parameters.k < 0) throw new InputError(`k is ${parameters.k}`);
    },
  });
  const reached = [];
  const onStep = ({ parameters }) => reached.push(parameters.k);
  expect(() => solve(spring, { parameters: { k: -5 }, steps: 3, onStep })).toThrow('k is -2');
  expect(reached).toEqual([1]);
});
