import { lagrange, lineMesh, problem, solve } from 'pistou/fem';
import { expect, test } from 'vitest';
import { Scales } from '../../src/solvers/scales.js';

const space = lagrange(lineMesh({ divisions: 2 }));

test('a weak form may branch between test terms of opposite signs', () => {
  const branching = problem({
    fields: { u: { space } },
    terms: [{ weak: ({ u }, { u: v }, { x: [x] }) => (u.value - 3) * (x < 2 ? -x * v.value : v.value) }],
  });
  for (const u of solve(branching).state.fields.u) expect(u).toBeCloseTo(3, 12);
});

test("a multiplier that is zero but for rounding does not set its equations' scale", () => {
  // The nearest e to 2 with e = u + u³. The equation of u holds λ alone, which starts at rounding size.
  const lagrangian = (multiplier: boolean) =>
    problem({
      fields: { u: { space }, e: { space }, lambda: { space, multiplier, initial: 1e-30 } },
      terms: [
        { energy: ({ u, e, lambda }) => (e.value - 2) ** 2 / 2 + lambda.value * (e.value - u.value - u.value ** 3) },
      ],
    });
  const [plain, marked] = [false, true].map((multiplier) => {
    const own = lagrangian(multiplier);
    const scales = new Scales(own, own.tangent(own.start).matrix);
    scales.weigh([1, 2, 1e-30]);
    return scales.ofFull(new Float64Array(own.size).fill(1e-16));
  });
  expect(plain).toBeGreaterThan(1);
  expect(marked).toBeLessThan(1e-14);
  for (const u of solve(lagrangian(true)).state.fields.u) expect(u).toBeCloseTo(1, 10);
});
