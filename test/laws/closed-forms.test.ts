import { expect, test } from 'vitest';
import * as laws from '../../laws/index.js';
import { solidHistory } from '../../src/materials/drive/history.js';
import { namedPath } from '../../src/materials/drive/paths.js';

function driven(law, path, amplitude, options = {}) {
  const steps = namedPath(path, { by: 'strain', amplitude, steps: 10, cycles: 1, time: 1, ...options });
  const { columns, failure } = solidHistory(law, steps, options);
  expect(failure).toBeUndefined();
  return Object.fromEntries(columns.map(({ name, values }) => [name, values]));
}

const expectClose = (actual, expected, tolerance = 1e-9) =>
  expect(Math.abs(actual / expected - 1)).toBeLessThan(tolerance);

const l = 2;
const I1 = 5;
const chain = 2 * (l - l ** -2);

test.each([
  ['neoHooke', ({ mu }) => (chain * mu) / 2],
  ['mooneyRivlin', ({ c1, c2 }) => chain * (c1 + c2 / l)],
  ['yeoh', ({ c1, c2, c3 }) => chain * (c1 + 4 * c2 + 12 * c3)],
  ['gent', ({ mu, Jm }) => (chain * mu * Jm) / (2 * (Jm - 2))],
  [
    'arrudaBoyce',
    ({ mu, lambdaM }, x = I1 / lambdaM ** 2) =>
      chain * mu * (1 / 2 + x / 10 + (11 * x ** 2) / 350 + (19 * x ** 3) / 1750 + (519 * x ** 4) / 134750),
  ],
  [
    'ogden',
    (p) =>
      [1, 2, 3].reduce((sum, n) => sum + p[`mu${n}`] * (l ** (p[`alpha${n}`] - 1) - l ** (-p[`alpha${n}`] / 2 - 1)), 0),
  ],
])('%s in incompressible tension', (name, nominal) => {
  expectClose(
    driven(laws[name], 'uniaxial', l - 1, { incompressible: true }).stress11.at(-1),
    nominal(laws[name].parameters),
  );
});

test('fibres along the load stiffen in tension alone', () => {
  const law = laws.withParameters(laws.holzapfelGasserOgden, { fibre1: [2, 0, 0], fibre2: [1, 0, 0] });
  const { mu, k1, k2 } = law.parameters;
  const nominal = (l) => driven(law, 'uniaxial', l - 1, { incompressible: true }).stress11.at(-1);
  expectClose(nominal(1.2), mu * (1.2 - 1.2 ** -2) + 4 * k1 * 1.2 * 0.44 * Math.exp(k2 * 0.44 ** 2));
  expectClose(nominal(0.8), mu * (0.8 - 0.8 ** -2));
});

test.each([
  ['linearElastic', 'planar', 0.01, ({ E, nu }) => (0.01 * E) / (1 - nu ** 2)],
  ['linearElastic', 'volumetric', 0.01, ({ E, nu }) => (0.01 * E) / (1 - 2 * nu)],
  ['orthotropic', 'biaxial', 0.01, ({ E1, E2, nu12 }) => (0.01 * (E1 + nu12 * E2)) / (1 - (nu12 ** 2 * E2) / E1)],
  ['saintVenantKirchhoff', 'uniaxial', 0.3, ({ E }) => (E * 1.3 * (1.3 ** 2 - 1)) / 2],
  ['hencky', 'uniaxial', 1, ({ E }) => (E * Math.log(2)) / 2],
  ['vonMises', 'uniaxial', 0.02, (p) => (p.yieldStress + 0.02 * p.hardening) / (1 + p.hardening / p.E)],
  ['vonMisesFinite', 'uniaxial', 1, (p) => (p.yieldStress + Math.log(2) * p.hardening) / (1 + p.hardening / p.E) / 2],
  ['damage', 'uniaxial', 0.003, (p) => p.strength * Math.exp((p.strength / p.E - 0.003) / p.softening)],
])('%s on the path %s', (name, path, amplitude, nominal) => {
  expectClose(driven(laws[name], path, amplitude).stress11.at(-1), nominal(laws[name].parameters));
});

test('simple shear', () => {
  expectClose(driven(laws.orthotropic, 'shear', 0.01).stress12.at(-1), 0.01 * laws.orthotropic.parameters.G12);
  expectClose(driven(laws.neoHooke, 'shear', 2).cauchy11.at(-1), 4 * laws.neoHooke.parameters.mu);
  const perfect = laws.withParameters(laws.vonMises, { hardening: 0 });
  expectClose(driven(perfect, 'shear', 0.1).stress12.at(-1), 250 / Math.sqrt(3));
});

test('Voce hardening under stress control', () => {
  const { E, yieldStress, saturation, rate } = laws.vonMisesVoce.parameters;
  const strain = driven(laws.vonMisesVoce, 'uniaxial', 380, { by: 'stress' }).strain11.at(-1);
  expectClose(strain, 380 / E - Math.log(1 - (380 - yieldStress) / saturation) / rate);
});

test("Prager's loop closes, and Armstrong and Frederick's back stress saturates", () => {
  const { E, yieldStress, kinematic } = laws.vonMisesKinematic.parameters;
  const { stress11 } = driven(laws.vonMisesKinematic, 'cyclic', 0.01);
  const peak = (yieldStress + 0.01 * kinematic) / (1 + kinematic / E);
  expectClose(stress11[10], peak);
  expectClose(stress11[30], -peak);
  const recalled = driven(laws.withParameters(laws.vonMisesKinematic, { recall: 100 }), 'uniaxial', 0.02, {
    substeps: 200,
  });
  const plastic = recalled.equivalentPlasticStrain.at(-1);
  expectClose(recalled.stress11.at(-1), yieldStress + (kinematic / 100) * (1 - Math.exp(-100 * plastic)), 1e-4);
});

test('Drucker–Prager is stronger in compression', () => {
  const law = laws.withParameters(laws.druckerPrager, { hardening: 0 });
  const { cohesion, friction } = law.parameters;
  for (const sign of [1, -1])
    expectClose(driven(law, 'uniaxial', 0.01 * sign).stress11.at(-1), cohesion / (sign + friction / 3));
});

test('Norton creep has its steady rate', () => {
  const { E, rate, referenceStress, n } = laws.norton.parameters;
  const { strain11 } = driven(laws.norton, 'creep', 150, { by: 'stress', time: 100 });
  expectClose(strain11.at(-1), 150 / E + 100 * rate * (150 / referenceStress) ** n);
});

test('a ramp of shear on Maxwell branches', () => {
  const { E, nu, moduli, times } = laws.maxwell.parameters;
  const viscous = moduli.reduce((sum, G, k) => sum + G * times[k] * (1 - Math.exp(-1 / times[k])), 0);
  expectClose(driven(laws.maxwell, 'shear', 0.01).stress12.at(-1), 0.01 * (E / (2 + 2 * nu) + viscous));
});

test('viscosities and conductivity', () => {
  const at = (law, rate, T, p) => law.viscosity(rate ** 2, T, { ...law.parameters, ...p });
  expect(at(laws.newtonian, 5, 300, { eta: 3 })).toBe(3);
  expectClose(at(laws.powerLaw, 100, 300, { K: 2, n: 0.5 }), 0.2);
  expectClose(at(laws.carreau, Math.sqrt(15) / 2, 300, { eta0: 5, etaInfinity: 1, time: 2, n: 0.5 }), 3);
  // At T = Tref + A2 the shift is exp(−A1/2), and at η₀ γ̇ = 16 τ the divisor is 1 + 16^¾.
  expectClose(at(laws.crossWlf, 16, 350, { D1: Math.exp(5), A1: 10, A2: 50, Tref: 300, tau: 1, n: 0.25 }), 1 / 9);
  expectClose(laws.fourier.conductivity(400, { k: 2, beta: 0.01, Tref: 300 }), 4);
});
