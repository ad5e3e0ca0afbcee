import { expect, test } from 'vitest';
import { anderson, lagrange, lineMesh, probe, problem } from '../../src/fem.js';

// ((1 + T) T′)′ = 0 from T = 0 to 1 has T = √(1 + 3x) − 1, which linear elements meet at their nodes.
const bar = problem({
  fields: { T: { space: lagrange(lineMesh({ divisions: 8 })) } },
  terms: [{ weak: ({ T }, { T: v }) => (1 + T.value) * T.grad[0] * v.grad[0] }],
  prescribed: [
    { field: 'T', on: 'left' },
    { field: 'T', on: 'right', value: 1 },
  ],
});
const loaded = { ...bar.start, load: 1 };

test.each(['identity', 'diagonal', 'block', 'full'] as const)('nonlinear conduction with %s', (preconditioner) => {
  const { state } = anderson(bar, loaded, { preconditioner });
  expect(probe(bar, state, [0.5], ({ T }) => T.value)).toBeCloseTo(Math.sqrt(2.5) - 1, 8);
  expect(anderson(bar, state, { preconditioner }).iterations).toBe(0);
});

test('it beats the plain iteration, and says when it has not converged', () => {
  const [plain, accelerated] = [0, 5].map((depth) => anderson(bar, loaded, { preconditioner: 'diagonal', depth }));
  expect(accelerated.iterations).toBeLessThan(plain.iterations / 3);
  expect(() => anderson(bar, loaded, { maxIterations: 1 })).toThrow(/leaves .* after 1 iterations/);
  expect(() => anderson(bar, loaded, { refresh: 0 })).toThrow(/"refresh" must be/);
});
