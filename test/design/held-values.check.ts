// Design gradients differentiate a term's kernel once more, so they must see its local solves and ties as `grad` does.
import { test } from 'vitest';
import { logm, solveLocal } from 'pistou';
import { design } from 'pistou/design';
import { lagrange, lineMesh, problem } from 'pistou/fem';
import { expectClose } from '../transforms/close.js';

test.each([
  ['equal eigenvalues', (p) => logm([[1, p], [p, 1]])[0][1], 1], // prettier-ignore
  ['a guess that has already converged', (p) => solveLocal((y) => y * y - 1 - p, 1), 0.5],
  ['a tie', (p) => Math.max(p, 0) + Math.min(p, 0), 1],
])('the gradient by a parameter is right at %s', (_, strain, slope) => {
  const bar = problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 1 })) } },
    parameters: { p: 0 },
    terms: [{ energy: ({ u }, { parameters }) => 0.5 * u.grad[0] ** 2 - strain(parameters.p) * u.grad[0] }],
    prescribed: [{ field: 'u', on: 'left' }],
  });
  const study = design(bar, {
    variables: { p: 0 },
    changes: (parameters) => ({ parameters }),
    quantities: { tip: { value: ({ u }) => u.value, at: [1] } },
    objective: ({ tip }) => tip,
  });
  expectClose(study.evaluate().gradients().objective, { p: slope });
});
