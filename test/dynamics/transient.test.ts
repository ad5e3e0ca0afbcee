import { dot } from 'pistou';
import {
  checkJacobian,
  generalisedAlpha,
  integrate,
  lagrange,
  lineMesh,
  probe,
  problem,
  reaction,
  solve,
  thetaScheme,
  transient,
} from 'pistou/fem';
import { constrained, grevilleRegion, segment, splineDomain, splines, vanishing } from 'pistou/splines';
import { describe, expect, test } from 'vitest';

const space = lagrange(lineMesh({ divisions: 1 }));
const value = ({ u }) => u.value;
const orderOf = (error) => Math.log2(Math.abs(error(40) / error(80)));

/** ü + k u = 0 at every point, from u = 1 and u̇ = 2. */
const oscillator = (rho, k = 9) =>
  transient({
    fields: { u: { space, order: 2, initial: 1, rate: 2 } },
    parameters: { k },
    terms: [
      { energy: ({ u }, { parameters }) => 0.5 * parameters.k * u.value ** 2 },
      { weak: ({ u }, { u: v }) => u.acceleration.value * v.value },
    ],
    scheme: generalisedAlpha(rho),
  });
const exact = (t) => [Math.cos(3 * t) + (2 / 3) * Math.sin(3 * t), 2 * Math.cos(3 * t) - 3 * Math.sin(3 * t)];

describe('generalised-α', () => {
  const damped = oscillator(0.5);
  const motion = damped.withRates(({ u }) => [u.value, u.rate.value, u.acceleration.value]);

  test('is of second order in displacement, velocity and acceleration', () => {
    const wanted = [...exact(1), -9 * exact(1)[0]];
    const [coarse, fine] = [80, 160].map((steps) => integrate(damped, solve(damped, { steps }).state, motion));
    wanted.forEach((x, k) => expect(Math.log2((coarse[k] - x) / (fine[k] - x))).toBeCloseTo(2, 1));
  });

  test('keeps its order when the step changes all the time', () => {
    const error = (pairs) => {
      let state = damped.start;
      for (let k = 0; k < 2 * pairs; k++)
        state = solve(damped, { from: state, duration: [0.2, 0.8][k % 2] / pairs }).state;
      return integrate(damped, state, motion)[1] - exact(1)[1];
    };
    expect(orderOf(error)).toBeCloseTo(2, 1);
  });

  test('starts with the acceleration that the equation asks for', () => {
    const found = [];
    solve(damped, { duration: 0.01, onStep: (state) => found.push(integrate(damped, state, motion)[2]) });
    expect(found[2]).toBeCloseTo(-9, 2);
    expect(
      integrate(
        damped,
        damped.start,
        damped.withRates(({ u }) => u.rate.value),
      ),
    ).toBeCloseTo(2, 14);
    expect(() => integrate(damped, damped.start, motion)).toThrow(/only after the first step/);
  });

  test('keeps the energy at ρ = 1, and multiplies high frequencies by ρ', () => {
    const lossless = oscillator(1);
    const energy = lossless.withRates(({ u }) => 0.5 * u.rate.value ** 2 + 4.5 * u.value ** 2);
    expect(integrate(lossless, solve(lossless, { duration: 10, steps: 50 }).state, energy)).toBeCloseTo(6.5, 4);

    const stiff = oscillator(0.5, 1e14);
    const [a, b] = [100, 101].map((steps) => integrate(stiff, solve(stiff, { duration: steps, steps }).state, value));
    // The root −ρ is triple, which adds a factor of up to (101/100)².
    expect(b / a).toBeLessThan(-0.5);
    expect(b / a).toBeGreaterThan(-0.511);
  });

  test('follows a prescribed motion that starts with a jump in velocity', () => {
    // A rigid bar of unit mass is moved by t + sin t − t², so its support applies −sin t − 2.
    const bar = transient({
      fields: { u: { space, order: 2 } },
      terms: [{ weak: ({ u }, { u: v }) => u.acceleration.value * v.value }],
      prescribed: [{ field: 'u', on: 'boundary', value: (_, { time: t }) => t + Math.sin(t) - t * t }],
    });
    const [coarse, fine] = [200, 400].map((steps) => {
      const errors = [];
      const onStep = (state) =>
        errors.push(Math.abs(reaction(bar, state, { field: 'u', on: 'boundary' })[0] + Math.sin(state.time) + 2));
      solve(bar, { steps, onStep });
      return { worst: Math.max(...errors.slice(2)), last: errors.at(-1) };
    });
    // The start leaves a transient of first order in such a reaction, which the scheme then damps.
    expect(Math.log2(coarse.worst / fine.worst)).toBeCloseTo(1, 1);
    expect(Math.log2(coarse.last / fine.last)).toBeCloseTo(2, 1);
  });

  test('swings a pendulum whose length is a constraint', () => {
    const pendulum = transient({
      fields: { u: { space, components: 2, order: 2, initial: [1, 0] }, tension: { space } },
      terms: [
        { energy: ({ u, tension }) => u.value[1] + 0.5 * tension.value * (dot(u.value, u.value) - 1) },
        { weak: ({ u }, { u: v }) => dot(u.acceleration.value, v.value) },
      ],
    });
    // A quarter period from the horizontal is K(½) = 1.8540746773, and the tension is then three times the weight.
    const { state } = solve(pendulum, { duration: 1.8540746773, steps: 200 });
    const [x, tension] = integrate(pendulum, state, ({ u, tension }) => [u.value[0], tension.value]);
    expect(Math.abs(x)).toBeLessThan(1e-4);
    expect(tension).toBeCloseTo(3, 3);
    expect(checkJacobian(pendulum, state).ok).toBe(true);
  });

  test('is released from a static solution', () => {
    const loaded = problem({
      fields: { u: { space } },
      terms: [{ energy: ({ u }) => 4.5 * u.value ** 2 - 27 * u.value }],
    });
    const { state } = solve(damped, { from: damped.startFrom(solve(loaded).state), steps: 200 });
    expect(integrate(damped, state, value)).toBeCloseTo(3 * Math.cos(3) + (2 / 3) * Math.sin(3), 3);
  });

  test('updates point variables once a step', () => {
    const travelled = {
      state: { path: 0 },
      weak: ({ u }, { u: v }) => (u.rate.value - 2) * v.value,
      update: ({ u }, { state, dt }) => ({ path: state.path + dt * u.rate.value }),
    };
    const drift = transient({ fields: { u: { space, order: 1 } }, terms: [travelled] });
    const state = drift.advance(solve(drift, { steps: 4 }).state);
    expect(integrate(drift, state, (_, at) => at.state.path, { term: travelled })).toBeCloseTo(2, 10);
  });
});

describe('first-order equations', () => {
  /** u̇ + u² = cos t + (1 + sin t)², solved by 1 + sin t. */
  const errorOf = (scheme) => {
    const forced = transient({
      fields: { u: { space, order: 1, initial: 1 } },
      terms: [
        { energy: ({ u }, { time }) => u.value ** 3 / 3 - (1 + Math.sin(time)) ** 2 * u.value },
        { weak: ({ u }, { u: v }, { time }) => (u.rate.value - Math.cos(time)) * v.value },
      ],
      scheme,
    });
    return (steps) => integrate(forced, solve(forced, { steps }).state, value) - 1 - Math.sin(1);
  };

  test.each([
    [thetaScheme(1), 1],
    [thetaScheme(0.7), 1],
    [thetaScheme(0.5), 2],
    [generalisedAlpha(0.3), 2],
  ])('%o has order %d', (scheme, order) => expect(orderOf(errorOf(scheme))).toBeCloseTo(order, 1));

  test('a constraint holds from the first step, and its multiplier does not ring', () => {
    const held = transient({
      fields: { u: { space, order: 1, initial: 5 }, p: { space } },
      terms: [
        {
          weak: ({ u, p }, { u: v, p: q }, { time }) => (u.rate.value + p.value) * v.value + (u.value - time) * q.value,
        },
      ],
      scheme: thetaScheme(0.5),
    });
    const [u, p] = integrate(held, solve(held, { steps: 3 }).state, ({ u, p }) => [u.value, p.value]);
    expect([u, p]).toEqual([expect.closeTo(1, 12), expect.closeTo(-1, 12)]);
  });

  test('Crank–Nicolson damps a sine by its amplification factor, by Galerkin and by collocation', () => {
    const smooth = splines(splineDomain(segment([0], [Math.PI]), { elements: 16 }), { degree: 6 });
    const field = { order: 1, initial: ([x]) => Math.sin(x) };
    const scheme = thetaScheme(0.5);
    const galerkin = transient({
      fields: { u: { ...field, space: constrained(smooth, vanishing(smooth, 'boundary', [0])) } },
      terms: [{ weak: ({ u }, { u: v }) => u.rate.value * v.value + dot(u.grad, v.grad) }],
      scheme,
    });
    const collocation = transient({
      fields: { u: { ...field, space: smooth } },
      terms: [{ on: grevilleRegion(smooth), strong: ({ u }) => ({ u: u.rate.value - u.d(0, 0) }) }],
      prescribed: [{ field: 'u', on: 'boundary' }],
      scheme,
    });
    for (const heat of [galerkin, collocation])
      expect(probe(heat, solve(heat, { steps: 2 }).state, [Math.PI / 2], value)).toBeCloseTo(0.6 ** 2, 7);
  });
});

test('misuse is named', () => {
  const weak = ({ u }, { u: v }) => u.rate.value * v.value;
  const make = (u, terms = [{ weak }], scheme = undefined) =>
    transient({ fields: { u: { space, ...u } }, terms, scheme });
  expect(() => make({})).toThrow(/needs a field with "order"/);
  expect(() => make({ order: 3 })).toThrow(/1 or 2/);
  expect(() => make({ order: 1, rate: 1 })).toThrow(/only with order 2/);
  expect(() => make({ order: 2 }, [{ weak }], thetaScheme())).toThrow(/first-order/);
  expect(() => make({ order: 1 }, [{ weak, state: 0 }], thetaScheme())).toThrow(/point variables/);
  expect(() => make({ order: 1 }, [{ energy: ({ u }) => u.rate.value ** 2 }])).toThrow(/energy cannot read a rate/);
  expect(() => make({ order: 1 }, [{ weak: ({ u }, { u: v }) => u.acceleration.value * v.value }])).toThrow(/order 2/);
  expect(() => solve(make({ order: 1 }), { duration: 0 })).toThrow(/duration above zero/);
  expect(() => generalisedAlpha(1.5)).toThrow(/from 0 to 1/);
  expect(() => thetaScheme(0)).toThrow(/above 0/);
});
