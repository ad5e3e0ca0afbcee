import { expect, test } from 'vitest';
import { builtInLaw } from '../../laws/catalogue.js';
import {
  gent,
  holzapfelGasserOgden,
  hyperelastic,
  inelastic,
  neoHooke,
  orthotropic,
  stress,
  tangent,
  vonMises,
  withParameters,
} from '../../laws/index.js';
import { respond } from '../../laws/solid.js';
import { consistentTangent } from '../../laws/stress.js';
import { InputError, SolveError } from '../../transforms/errors.js';
import { identity } from '../../transforms/math/tensor.js';

const I = identity(3);

test.each([
  [() => stress(gent, I, { nu: 1 }), /Unknown parameter "nu". Known: mu, Jm, kappa/],
  [() => stress(gent, I, { mu: 0 }), /mu of gent must be above 0, not 0/],
  [() => stress(gent, I, { mu: NaN }), /"mu" must be a finite number/],
  [() => stress(gent, I, { mu: '1' }), /"mu" must be a finite number/],
  [() => withParameters(vonMises, { nu: 0.5 }), /below 0.5/],
  [() => withParameters(orthotropic, { nu23: 1.2 }), /indefinite/],
  [() => withParameters(holzapfelGasserOgden, { fibre1: [1, 0] }), /\[number, number, number\]/],
  [() => withParameters('gent', { mu: 1 }), /must be a law.*Import it/],
  [() => withParameters(gent, 2), /record of named numbers, not 2/],
  [() => stress(gent, [[1, 0, 0]]), /3×3/],
  [
    () =>
      stress(gent, [
        [-1, 0],
        [0, 1],
      ]),
    /det F must be positive/,
  ],
  [() => hyperelastic({ parameters: {} }), /function called energy/],
  [() => hyperelastic({ parameters: { a: 1 }, bound: {}, energy: () => 0 }), /option "bound"/],
  [() => hyperelastic({ parameters: { a: 1 }, bounds: { a: { lower: 0 } }, energy: () => 0 }), /bound of a/],
  [() => hyperelastic({ parameters: { a: 1 }, bounds: { a: [2, 3] }, energy: () => 0 }), /at least 2/],
  [() => inelastic({ parameters: {}, state: {}, update: () => 0 }), /kinematics/],
])('misuse %# is refused', (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

test('beyond the locking limit there is no stress, although the formula has a slope', () => {
  const F = [
    [10, 0],
    [0, 0.1],
  ];
  expect(() => stress(gent, F)).toThrow(SolveError);
  expect(() => tangent(gent, F)).toThrow(/outside the range/);
});

test('a 2×2 F means plane strain', () => {
  const mu = 2;
  const lambda = 3;
  const log = Math.log(1.5);
  const P = stress(
    neoHooke,
    [
      [1.5, 0],
      [0, 1],
    ],
    { mu, lambda },
  );
  expect(P).toEqual([
    [expect.closeTo(mu * (1.5 - 1 / 1.5) + (lambda * log) / 1.5, 13), 0],
    [0, expect.closeTo(lambda * log, 13)],
  ]);
  expect(tangent(neoHooke, identity(2), { mu, lambda })[0]).toEqual([
    [
      [7, 0],
      [0, 3],
    ],
    [
      [0, 2],
      [2, 0],
    ],
  ]);
});

test('other defaults share the compiled code, and leave the original alone', () => {
  const stiff = withParameters(neoHooke, { mu: 5 });
  expect(consistentTangent(stiff)).toBe(consistentTangent(neoHooke));
  expect([tangent(stiff, I)[0][1][0][1], tangent(neoHooke, I)[0][1][0][1]]).toEqual([5, 1]);
});

test('the state keeps its declared order', () => {
  const update = (strain, { a, b }) => ({ stress: strain, state: { b: b + 1, a } });
  const law = inelastic({ parameters: {}, kinematics: 'small', state: { a: 0, b: 0 }, update });
  expect(Object.values(respond(law, I, law.state, {}, 1).state)).toEqual([0, 1]);
});

test('names and aliases', () => {
  const names = ['neoHooke', 'Neo-Hookean', 'VOCE', 'mooney_rivlin', 'maxwell-5', 'constructor'];
  expect(names.map((name) => builtInLaw(name)?.name)).toEqual([
    'neo-hooke',
    'neo-hooke',
    'von-mises-voce',
    'mooney-rivlin',
    'maxwell-5',
    undefined,
  ]);
});
