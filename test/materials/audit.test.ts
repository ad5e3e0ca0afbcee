import { expect, test } from 'vitest';
import { hookeEnergy, hookeStress } from '../../laws/hooke.js';
import {
  druckerPrager,
  gent,
  hyperelastic,
  inelastic,
  mooneyRivlin,
  neoHooke,
  viscosity,
  withParameters,
} from '../../laws/index.js';
import { audit } from '../../src/materials/audit/audit.js';
import { isotropic } from '../../transforms/math/isotropic.js';
import { add, ddot, det, matmul, scale, subtract, transpose } from '../../transforms/math/tensor.js';

const faults = (law) => audit(law).checks.filter(({ ok }) => !ok);

test('a law in pascals that locks early raises no alarm', () => {
  expect(faults(withParameters(gent, { mu: 3e5, Jm: 0.05, kappa: 2e9 }))).toEqual([]);
});

test('loss of stability is a warning', () => {
  const { ok, warnings } = audit(withParameters(mooneyRivlin, { c2: -0.05 }));
  expect([ok, warnings]).toEqual([true, [expect.stringMatching(/biaxial tension above/)]]);
});

const sound = (F) => neoHooke.energy(F, neoHooke.parameters);
const elastic = (energy) => hyperelastic({ parameters: {}, energy });

test('a law that is stiffer in compression has a kink at rest, and no fault', () => {
  const split = (squares) => squares.reduce((W, c) => W + (c > 1 ? 1 : 3) * (c - 1) ** 2, 0);
  const { ok, checks } = audit(elastic((F) => isotropic(matmul(transpose(F), F), split)));
  expect([ok, checks[1].message]).toEqual([true, expect.stringMatching(/kink at: the identity/)]);
});

const p = { E: 100, nu: 0.3 };
const dashpot = (eta, more) =>
  inelastic({
    parameters: {},
    kinematics: 'small',
    state: { last: scale(0, druckerPrager.state.plasticStrain) },
    update: (strain, { last }, _, dt) => ({
      stress: add(hookeStress(strain, p), scale(eta / dt, subtract(strain, last))),
      state: { last: strain },
    }),
    ...more,
  });

test.each([
  ['objectivity', /frame-dependent/, elastic((F) => sound(F) + 1e-3 * F[0][1] ** 2)],
  ['objectivity', /infinitesimal/, hyperelastic({ parameters: {}, kinematics: 'small', energy: (F) => sound(F) })],
  ['stress-free reference', /prestressed/, elastic((F) => sound(F) + 1e-6 * ddot(F, F))],
  [
    'derivatives',
    /audit.test.ts:\d+.*The test < /,
    elastic((F) => (Math.abs(ddot(F, F) - 3) + (det(F) - 1) ** 2 < 1e-20 ? 0 : sound(F))),
  ],
  ['finite values', /Math.sqrt/, elastic((F) => sound(F) + Math.sqrt(F[0][1] ** 2))],
  ['tangent symmetry', /Remove symmetric/, { ...druckerPrager, symmetric: true }],
  ['dissipation', /more work than it took/, dashpot(-1)],
  ['dissipation', /free energy gains/, dashpot(1e-6, { energy: (strain) => 1.1 * hookeEnergy(strain, p) })],
  ['finite values', /slope/, viscosity({ parameters: {}, viscosity: (squared) => 1 / (1 + squared ** 0.3) })],
  ['dissipation', /negative/, viscosity({ parameters: {}, viscosity: (_, T) => 400 - T })],
])('a broken law fails in %s: %s', (name, message, law) => {
  expect(faults(law)[0]).toMatchObject({
    name,
    message: expect.stringMatching(message),
    state: { label: expect.any(String) },
  });
});
