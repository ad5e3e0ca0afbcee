import { expect, test } from 'vitest';
import * as laws from '../../laws/index.js';
import { solidHistory } from '../../src/materials/drive/history.js';
import { testPath } from '../../src/materials/drive/paths.js';
import { fit } from '../../src/materials/fit/fit.js';
import { modelFor } from '../../src/materials/fit/model.js';
import { formulaLaw } from '../../src/materials/formula.js';
import { packed } from '../../src/materials/kernel.js';

const range = (from, to, n) => Array.from({ length: n }, (_, k) => from + ((to - from) * k) / (n - 1));
const made = (loading, measure, strain, stress, time) => ({
  name: 'data',
  loading,
  measure,
  strain,
  stress,
  time,
  trueStress: false,
});

/** Three tests of an incompressible solid, from the difference of its first and third principal stresses. */
const rubber = (top, difference) =>
  Object.entries({ uniaxial: -0.5, biaxial: 1, planar: 0 }).map(([loading, power]) => {
    const stretches = range(1, loading === 'biaxial' ? top ** 0.7 : top, 12);
    return made(
      loading,
      'stretch',
      stretches,
      stretches.map((a) => difference(a, a ** power, a ** (-1 - power)) / a),
    );
  });
const gentData = (mu, Jm, top) =>
  rubber(top, (a, b, c) => (mu * (a * a - c * c)) / (1 - (a * a + b * b + c * c - 3) / Jm));

function expectParameters(found, expected, tolerance = 1e-6) {
  for (const [name, value] of Object.entries(expected))
    [value].flat().forEach((x, k) => expect(Math.abs([found[name]].flat()[k] / x - 1), name).toBeLessThan(tolerance));
}

const unbounded = laws.hyperelastic({ parameters: laws.gent.parameters, energy: laws.gent.energy });

test.each([
  [0.4, 60, 6],
  [2e6, 200, 12],
  [2e-5, 5, 2.5],
])('Gent with mu %d and Jm %d is found from the defaults', (mu, Jm, top) => {
  for (const law of [laws.gent, unbounded]) {
    const { parameters, undetermined, warnings } = fit(law, gentData(mu, Jm, top));
    expectParameters(parameters, { mu, Jm, kappa: 500 });
    expect(undetermined).toEqual(['kappa']);
    expect(warnings).toEqual(mu > 50 ? [expect.stringMatching(/bulk modulus/)] : []);
  }
});

test('a formula is fitted from a start at which it has no value', () => {
  const law = formulaLaw('-mu*Jm/2*log(1-(I1-3)/Jm)', {}, 1);
  expectParameters(fit(law, gentData(0.4, 60, 6)).parameters, { mu: 0.4, Jm: 60 });
});

test('three Ogden terms', () => {
  const terms = [
    [2, 2.2],
    [0.05, 7],
    [-0.3, -3],
  ];
  const tests = rubber(3, (a, _, c) => terms.reduce((sum, [mu, alpha]) => sum + mu * (a ** alpha - c ** alpha), 0));
  expect(fit(laws.ogden, tests).rms).toBeLessThan(1e-8);
});

test('standard errors and correlation are those of linear regression', () => {
  const stretches = range(1.2, 3, 9);
  const [a, b] = [2, 1].map((n) => stretches.map((l) => 2 * (l - l ** -2) * l ** (n - 2)));
  const y = a.map((_, i) => 0.2 * a[i] + 0.05 * b[i] + 0.01 * Math.sin(5 * i));
  const dot = (u, v) => u.reduce((sum, x, i) => sum + x * v[i], 0);
  const D = dot(a, a) * dot(b, b) - dot(a, b) ** 2;
  const c1 = (dot(b, b) * dot(a, y) - dot(a, b) * dot(b, y)) / D;
  const c2 = (dot(a, a) * dot(b, y) - dot(a, b) * dot(a, y)) / D;
  const variance = (dot(y, y) - c1 * dot(a, y) - c2 * dot(b, y)) / 7;
  const found = fit(laws.mooneyRivlin, [made('uniaxial', 'stretch', stretches, y)]);
  expectParameters(found.parameters, { c1, c2 });
  expectParameters(found.standardErrors, {
    c1: Math.sqrt((variance * dot(b, b)) / D),
    c2: Math.sqrt((variance * dot(a, a)) / D),
  });
  expect(found.correlations.c1.c2).toBeCloseTo(-dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)), 9);
});

test('a planar test fixes only the sum of the Mooney–Rivlin constants', () => {
  const { parameters, undetermined } = fit(laws.mooneyRivlin, rubber(3, (a, _, c) => a * a - c * c).slice(2));
  expect(undetermined).toEqual(['c2', 'kappa']);
  expectParameters(parameters, { c1: 0.485, c2: 0.015 });
});

test('a bound stops a parameter, and a held one stays', () => {
  const strains = range(0.002, 0.02, 10);
  const softening = [
    made(
      'uniaxial',
      'engineering',
      strains,
      strains.map((e) => 300 - 100 * e),
    ),
  ];
  const { parameters, atBound, held } = fit(laws.vonMises, softening, { hold: ['E'] });
  expect([parameters.hardening, atBound, held]).toEqual([0, ['hardening'], ['E']]);
  expectParameters(parameters, { yieldStress: 298.9, E: 210_000 });
});

test.each([1, 1e6])('a Voce flow curve against plastic strain, times %d', (unit) => {
  const strains = range(0, 0.1, 25);
  const tests = [
    made(
      'uniaxial',
      'plastic',
      strains,
      strains.map((e) => unit * (90 + 200 * (1 - Math.exp(-45 * e)))),
    ),
  ];
  const { parameters, undetermined } = fit(laws.vonMisesVoce, tests);
  expectParameters(parameters, { yieldStress: 90 * unit, saturation: 200 * unit, rate: 45 });
  expect(undetermined).toEqual(['E', 'nu']);
});

test('at finite strain, a flow curve leaves the elastic constants alone too', () => {
  const strains = range(0, 0.5, 8);
  const tests = [
    made(
      'uniaxial',
      'plastic',
      strains,
      strains.map((e) => 400 + 700 * e),
    ),
  ];
  const { parameters, undetermined } = fit(laws.vonMisesFinite, tests);
  expectParameters(parameters, { E: 210_000, nu: 0.3, yieldStress: 400, hardening: 700 });
  expect(undetermined).toEqual(['E', 'nu']);
});

test('of two hardenings that tension cannot tell apart, the one that can keeps its start', () => {
  const strains = range(0, 0.05, 8);
  const tests = [
    made(
      'uniaxial',
      'plastic',
      strains,
      strains.map((e) => 400 + 700 * e),
    ),
  ];
  const { parameters } = fit(laws.vonMisesKinematic, tests, { hold: ['recall'] });
  expect(parameters).toMatchObject({ hardening: 0, kinematic: expect.closeTo(700, 4) });
});

test('cycles give back the modulus, the yield stress and both hardenings', () => {
  const known = { E: 70_000, yieldStress: 120, hardening: 400, kinematic: 3000 };
  const strains = range(0, 12, 60).map((t) => 0.008 * Math.sin(t));
  let plastic = 0;
  let alpha = 0;
  const stresses = strains.map((e) => {
    const relative = known.E * (e - plastic) - known.kinematic * plastic;
    const step =
      Math.max(0, Math.abs(relative) - known.yieldStress - known.hardening * alpha) /
      (known.E + known.hardening + known.kinematic);
    plastic = plastic + step * Math.sign(relative);
    alpha = alpha + step;
    return known.E * (e - plastic);
  });
  const { parameters } = fit(laws.vonMisesKinematic, [made('uniaxial', 'engineering', strains, stresses)]);
  expectParameters(parameters, known);
  expect(parameters.recall).toBeLessThan(1e-5);
});

test('fibres are fitted with the lateral stretches solved for', () => {
  const known = { mu: 0.2, k1: 1.5, k2: 3 };
  const strains = range(0, 0.3, 10);
  const tests = ['uniaxial', 'biaxial'].map((loading) => {
    const law = laws.withParameters(laws.holzapfelGasserOgden, known);
    const { columns } = solidHistory(law, testPath(loading, strains, strains), { incompressible: true });
    return made(loading, 'engineering', strains, columns.find(({ name }) => name === 'stress11').values);
  });
  expectParameters(fit(laws.holzapfelGasserOgden, tests, { hold: ['dispersion'] }).parameters, known);
});

test.each([laws.maxwell, laws.norton, laws.withParameters(laws.vonMisesKinematic, { recall: 50, hardening: 100 })])(
  'derivatives through a history of $name match differences',
  (law) => {
    const times = range(0.1, 6, 12);
    const p = packed(law.parameters);
    const model = modelFor(
      law,
      [
        made(
          'planar',
          'engineering',
          times.map((t) => 0.01 * Math.sin(t)),
          times,
          times,
        ),
      ],
      [...p.keys()],
      false,
    );
    const { columns, stress } = model(p);
    p.forEach((value, j) => {
      const [up, down] = [1 + 1e-5, 1 - 1e-5].map((factor) => model(p.with(j, value * factor)).stress.at(-1));
      expect(Math.abs(columns[j].at(-1) * value - (up - down) / 2e-5)).toBeLessThan(1e-6 * Math.abs(stress.at(-1)));
    });
  },
);

test('data that cannot be fitted are refused', () => {
  const two = [made('uniaxial', 'stretch', [1, 1.5, 2], [0, 0.3, 0.5])];
  expect(() => fit(laws.gent, two)).toThrow(/Too few data points: 2 under load, but fitting mu, Jm needs at least 3/);
  expect(() => fit(laws.gent, two, { hold: ['nu'] })).toThrow(/Unknown parameter "nu"/);
  expect(() => fit(laws.norton, two)).toThrow(/no column called time/);
  expect(() => fit(laws.gent, [{ ...two[0], measure: 'plastic' }])).toThrow(/law of plasticity/);
});
