import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { add, expm, identity, inverse, matmul, scale, subtract, transpose } from 'pistou';
import { probe, solve } from 'pistou/fem';
import { feneP, giesekus, oldroydB, phanThienTanner, viscoelastic } from 'pistou/laws';
import { tensorOf } from '../../laws/viscoelastic.js';
import { audit } from '../../src/materials/audit/audit.js';
import { steadyConformation, stretching } from '../../src/physics/flow/conformation.js';
import { channel, expectClose } from './channel.js';

const shear = (W) => [
  [0, W],
  [0, 0],
];
const poiseuille = (W) => {
  const mean = Math.log(1 + W * W) / 2;
  const a = Math.asinh(W) / Math.hypot(1, W);
  return [mean + a * W, a, mean - a * W];
};

test.each([0, 1e-5, 0.9, 1.1, 3])('Ψ of size %s stretches as C does, at the rate L C + C Lᵀ', (size) => {
  const Psi = [0.3 + 0.6 * size, 0.8 * size, 0.3 - 0.6 * size];
  const L = [
    [0.3, -0.7],
    [1.1, -0.3],
  ];
  const [ahead, behind] = [1e-5, -1e-5].map((h) => expm(tensorOf(add(Psi, scale(h, stretching(Psi, L))))));
  const LC = matmul(L, expm(tensorOf(Psi)));
  expectClose(scale(5e4, subtract(ahead, behind)), add(LC, transpose(LC)), 6);
});

test('each fluid has its closed form in steady shear', () => {
  const C = (law, W) => expm(tensorOf(steadyConformation(law, shear(W), law.parameters)));
  expectClose(steadyConformation(oldroydB, shear(1), oldroydB.parameters), [0.96979883, 0.62322524, -0.27665165], 7);
  // Phan-Thien–Tanner: C₁₂ = W/f and C₁₁ = 1 + 2 C₁₂², with f = exp(2ε C₁₂²).
  expectClose(C(phanThienTanner, Math.exp(0.2)), [3, 1, 1, 1], 10);
  // FENE-P: C₂₂ = C₃₃ = 1/f, C₁₂ = W/f² and 2W² = L² f² (f − 1).
  const f = 1.25;
  const W = Math.sqrt(50 * 1.25 ** 2 * 0.25);
  expectClose(C(feneP, W), [(1 + (2 * W * W) / f ** 2) / f, W / f ** 2, 0, W / f ** 2, 1 / f, 0, 0, 0, 1 / f], 9);
  // Giesekus, at α = 0.1 and W = 2: C₂₂ = 1 − n and C₁₂ = W (1 − n)²/(1 + (1 − 2α) n).
  const chi = Math.sqrt((Math.sqrt(1 + 16 * 0.09 * 4) - 1) / (8 * 0.09 * 4));
  const n = (1 - chi) / (1 + 0.8 * chi);
  expectClose(C(giesekus, 2)[1], [(2 * (1 - n) ** 2) / (1 + 0.8 * n), 1 - n], 10);
});

test('Poiseuille flow has its closed form', () => {
  const problem = channel();
  const values = probe(problem, solve(problem).state, [0.6, 0.7], ({ u, p, Psi }) => [u.value, p.value, Psi.value]);
  expectClose(values, [0.51, 0, 0.8, poiseuille(-0.7)], 3);
});

test("the paper's exponential, which returns I for a small matrix, is found by its line", () => {
  const exponential = (M) => {
    const size = Math.max(...M.map((row) => row.reduce((sum, x) => sum + Math.abs(x), 0)));
    if (size < 1e-12) return identity(M.length);
    return expm(M);
  };
  const law = viscoelastic({
    parameters: { etaS: 0.59, etaP: 0.41, lambda: 1 },
    polymer(Psi, { etaP, lambda }) {
      const C = exponential(Psi);
      const I = identity(Psi.length);
      return { stress: scale(etaP / lambda, subtract(C, I)), relaxation: scale(1 / lambda, subtract(I, inverse(C))) };
    },
  });
  const line =
    1 +
    readFileSync(import.meta.filename, 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('size < 1e-12'));
  const faults = audit(law).checks.filter(({ ok }) => !ok);
  expect(faults.map(({ name }) => name)).toEqual(['derivatives']);
  expect(faults[0].message).toContain(`viscoelastic.test.ts:${line}`);
  expect(() => channel({ fluid: law })).toThrow(`viscoelastic.test.ts:${line}`);
});

test('a law that needs Ψ₃₃ and does not say so is refused', () => {
  const polymer = (Psi) => {
    const stress = scale(3 / Psi.length, subtract(expm(Psi), identity(Psi.length)));
    return { stress, relaxation: stress };
  };
  const fluid = viscoelastic({ parameters: oldroydB.parameters, polymer });
  expect(audit(fluid).checks.find(({ ok }) => !ok).name).toBe('plane flow');
  expect(() => channel({ fluid })).toThrow('outOfPlane');
});
