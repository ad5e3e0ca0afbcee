import { expect, test } from 'vitest';
import { checkJacobian, lagrange, lineMesh, problem } from '../../src/fem.js';
import { constant } from '../../src/index.js';

// A round section does not feel its frame, but rounding leaves entries in that block of the Jacobian.
test.each([
  { hidden: 0, ok: true },
  { hidden: 1e-6, ok: false },
])('a block that cancels to rounding, with $hidden of it hidden from the derivative', ({ hidden, ok }) => {
  const space = lagrange(lineMesh({ divisions: 3 }));
  const round = problem({
    fields: { u: { space, initial: ([x]) => 1 + x }, angle: { space, initial: ([x]) => 0.3 + x } },
    terms: [
      {
        weak({ u, angle }, tests) {
          const c = Math.cos(angle.value);
          const s = Math.sin(angle.value);
          const turnedBack = c * (c * u.value) + s * (s * u.value) + hidden * constant(s);
          return turnedBack * tests.u.value + angle.value * tests.angle.value;
        },
      },
    ],
  });
  expect(checkJacobian(round, round.start).ok).toBe(ok);
});
