import { describe, expect, it } from 'vitest';
import { grad, hessian, InputError, jacobian, solveLocal, SolveError, valueAndGrad } from 'pistou';
import { atOrder } from '../../transforms/intrinsics.js';
import { directional, expectDigits, memoryOf, modes } from './checks.js';

/** The ways to get the value of f: a plain call, and inside code of order 0 and 1. */
const evaluations = {
  plain: (f) => f,
  ...Object.fromEntries(
    modes.map((mode) => [
      mode,
      (f) => {
        const both = valueAndGrad(f, { mode });
        return (...args) => both(...args).value;
      },
    ]),
  ),
  'order 0': (f) => {
    const slope = grad((t, args) => t * atOrder(0, () => f(...args)));
    return (...args) => slope(1, args);
  },
};

describe.each(Object.keys(evaluations))('roots: %s', (way) => {
  const evaluated = evaluations[way];

  it('damps divergence, and backs away from NaN', () => {
    const atan = evaluated((a, guess) => solveLocal((y) => Math.atan(y - a), guess));
    for (const guess of [2, 1.3917452002707347, -1e6]) expect(Math.abs(atan(0, guess))).toBeLessThan(1e-30);
    expectDigits(evaluated((a) => solveLocal((y) => Math.log(y) - a, 50))(-3), Math.exp(-3), 1e-15);
    expectDigits(evaluated((a) => solveLocal((y) => Math.exp(y) - a, -50))(2), Math.LN2, 1e-15);
    const cycle = evaluated((a) => solveLocal((y) => (y - a) / ((y - a) ** 2 + 1e-60) ** 0.25, 5));
    expectDigits(cycle(1), 1, 1e-14);
  });

  it('does not depend on units', () => {
    const cube = evaluated((a, unit, load) => unit * solveLocal((y) => load * ((y * unit) ** 3 + y * unit - a), 0));
    for (const unit of [1e-20, 1, 1e20]) for (const load of [1e-30, 1e30]) expectDigits(cube(10, unit, load), 2, 1e-15);
    const mixed = evaluated(
      (a, k) =>
        solveLocal(([u, v]) => [(u / 1e9) ** 2 - a * v * 1e9, 1e-12 * Math.atan(v * 1e9 - u / 1e9)], [5e9, 7e-9])[k],
    );
    expectDigits(mixed(3, 0), 3e9, 1e-15);
    expectDigits(mixed(3, 1), 3e-9, 1e-15);
  });

  it('damps a tiny unknown while a huge one converges', () => {
    const tiny = evaluated(
      (a, guess) => solveLocal(([u, v]) => [(u / 1e9) ** 3 + u / 1e9 - 10, Math.atan(v * 1e9 - a)], [guess, 0])[1],
    );
    for (const a of [2, 3.6, 8]) expectDigits(tiny(a, 8e9), a * 1e-9, 1e-14);
  });

  it('stays inside the domain of a power law', () => {
    const slip = evaluated((q) => solveLocal((y) => q - 2.4e5 * y - (250 + 500 * y ** 0.1), 0));
    for (const excess of [1e-13, 1e-9, 1e-6]) expect(slip(250 + excess)).toSatisfy((y) => y >= 0 && y < 1e-70);
  });

  it('returns to a yield surface from barely outside it', () => {
    const slip = evaluated((q, G, H, yielding) => solveLocal((y) => q - 3 * G * y - yielding - H * y, 0));
    for (const unit of [1, 1e6])
      for (const H of [0, 700 * unit, 1e6 * unit])
        for (let k = 0; k < 100; k += way === 'dual' ? 7 : 1) {
          const G = 8e4 * unit;
          const yielding = 253.7 * unit;
          const q = yielding * (1 + 1e-16 * 1.47 ** k);
          expectDigits(slip(q, G, H, yielding), (q - yielding) / (3 * G + H), 1e-13, `${q}`, yielding / G);
        }
  });

  it('solves stiff creep, written either way round', () => {
    const rate = evaluated((q, dt) => solveLocal((y) => y - dt * ((q - 2e5 * y) / 100) ** 8, 0));
    const stress = evaluated((q, dt) => solveLocal((y) => q - 2e5 * y - 100 * (y / dt) ** (1 / 8), 0));
    for (const dt of [1e-9, 1e-3, 1, 1e6, 1e12])
      for (const y of [1e-12, 1e-5, 0.02])
        for (const f of [rate, stress]) expectDigits(f(2e5 * y + 100 * (y / dt) ** (1 / 8), dt), y, 1e-13);
  });

  it('finds zeros that rounding hides', () => {
    const shifted = evaluated((a, guess) => solveLocal((y) => Math.exp(y) - a + 0.01 * y + 3e-17, guess));
    for (const guess of [0, 1, -3]) expect(Math.abs(shifted(1, guess))).toBeLessThan(1e-14);
    const noisy = evaluated((a) => {
      const [u, v] = solveLocal(([u, v]) => [Math.atan(u - a), v - ((u + 0.1) * 3 - 0.3 - 3 * u)], [0, 0]);
      return u + v;
    });
    for (let a = 0.3; a < 9; a += 0.21) expectDigits(noisy(a), a, 1e-14);
  });

  it('names the cause of a failure', () => {
    const fails = (residual, guess, message) => {
      const run = () => evaluated((a) => solveLocal((y) => residual(y) + a, guess))(0);
      expect(run).toThrow(SolveError);
      expect(run).toThrow(message);
    };
    fails((y) => y * y + 1, 0, /singular Jacobian at 0/);
    fails((y) => y * y + 1, 3, /no root|a root\?/);
    fails((y) => Math.atan(y) - 2, 1, /no root|a root\?/);
    fails((y) => Math.exp(y), 1, /did not converge in 200/);
    fails((y) => Math.log(y), -1, /cannot start from -1/);
    fails((y) => y - 1 + (y < 1 ? -1e-3 : 1e-3), 3, /jump|a root\?/);
    fails((y) => y + (y < 0 ? -1 : 1), 3, /jump|a root\?/);
    expect(() => evaluated((a) => solveLocal((y) => y ** 3 - a, 99, { iterations: 3 }))(1)).toThrow(/in 3 iterations/);
  });
});

describe.each(modes)('derivatives: %s', (mode) => {
  it.each([2, 30])('are exact to fifth order from the guess %d', (guess) => {
    const derivatives = directional((a) => solveLocal((y) => y * y - a, guess), 5, mode);
    const expected = [2, 1 / 4, -1 / 32, 3 / 256, -15 / 2048, 105 / 16384];
    derivatives.forEach((derivative, order) => expectDigits(derivative(4, 1), expected[order], 1e-14));
  });

  it('of a system are those of its closed form, whatever the guess depends on', () => {
    const polar = ([x, y]) =>
      solveLocal(
        ([r, phi, z, w]) => [w - r * z, r * Math.cos(phi) - x, r * Math.sin(phi) - y, Math.exp(z) - r],
        Float64Array.of(x, y, 0, 0),
      );
    const closed = ([x, y]) => {
      const r = Math.hypot(x, y);
      return [r, Math.atan2(y, x), Math.log(r), r * Math.log(r)];
    };
    expectDigits(hessian(polar, { mode })([1.2, 0.5]), hessian(closed, { mode })([1.2, 0.5]), 1e-14);
  });

  it('pass through nested solves, and gradients in the residual', () => {
    const root = (x) => solveLocal((z) => z * z - x, 1);
    const nested = (a) => solveLocal((y) => root(y * a) - a * a, 5);
    expectDigits(nested(2), 8, 1e-15);
    expectDigits(hessian(nested, { mode })(2), 12, 1e-13);
    const minimum = (a) =>
      solveLocal(
        grad((y) => Math.exp(y) - a * y),
        0,
      );
    expectDigits(hessian(minimum, { mode })(2), -1 / 4, 1e-14);
  });

  it('do not exist at a double root', () => {
    const f = (a) => solveLocal((y) => y * y - a, 0);
    expect(f(0)).toBe(0);
    expect(() => grad(f, { mode })(0)).toThrow(/no derivative/);
  });

  it('refuse bad input', () => {
    expect(() => jacobian((a) => solveLocal((y) => [y[0] - a], [0, 0]), { mode })(1)).toThrow(/each of 2 unknowns/);
    expect(() => grad((a) => solveLocal((y) => [y - a], 0), { mode })(1)).toThrow(InputError);
    expect(() => grad((a) => solveLocal((y) => y - a, 0, { tol: 1 }), { mode })(1)).toThrow(/Unknown option "tol"/);
  });
});

it('compiles without buffers or stacks', () => {
  const f = (a) => solveLocal(([u, v]) => [u ** 3 + v - a[0], v ** 3 + v - u - a[1]], [1, 1])[0];
  expect(memoryOf('hessian', f, [1, 2])).toEqual([]);
});

it('ends at the edge of a step that rounding makes', () => {
  // 1 − exp(−300 y) moves in steps of 1e-16, so y is known to 1e-19, and the root may fall inside a step.
  const excess = (y) => 1.6e11 * y + 1e8 * (1 - Math.exp(-300 * y));
  const slip = evaluations['order 0']((f) => solveLocal((y) => f - excess(y), 0));
  const loads = Array.from({ length: 2000 }, (_, k) => 1e-3 + k * 1.37e-7);
  expectDigits(
    loads.map((f) => slip(f)),
    loads.map((f) => f / 1.9e11),
    1e-18,
    '',
    1,
  );
});
