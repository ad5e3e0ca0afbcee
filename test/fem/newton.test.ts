import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { add, dot, identity, InputError } from 'pistou';
import {
  boxMesh,
  checkJacobian,
  lagrange,
  lineMesh,
  mapMesh,
  newton,
  probe,
  problem,
  solve,
  StoppedError,
} from 'pistou/fem';
import { neoHooke } from 'pistou/laws';
import { expectClose } from '../transforms/close.js';

const lines = readFileSync(new URL(import.meta.url), 'utf8').split('\n');
const lineOf = (tag) => `newton.test.ts:${lines.findIndex((line) => line.endsWith(`// ${tag}`)) + 1}`;

/** One equation g(u, at) = 0 at every point. */
const scalar = (g, initial) =>
  problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 1 })), initial } },
    terms: [{ weak: ({ u }, v, at) => g(u.value, at) * v.u.value }],
  });

const failureOf = (run) => {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
};

const block = ({ length = 1, modulus = 1, strain = 0.2, prescribed = [{ field: 'u', on: 'left' }] }) =>
  problem({
    fields: { u: { space: lagrange(boxMesh({ divisions: 2, size: length })), components: 3 } },
    parameters: { mu: modulus, lambda: 3 * modulus },
    terms: [
      { energy: ({ u }, at) => neoHooke.energy(add(identity(3), u.grad), at.parameters) },
      { on: 'right', energy: ({ u }, at) => -at.load * strain * modulus * dot(u.value, [1, 0.3, 0]) },
    ],
    prescribed,
  });

describe('convergence', () => {
  test.each([
    ['atan x from 2', (u) => Math.atan(u), 2, 0],
    ['tanh from the flat part', (u) => Math.tanh(u - 1), 3, 1],
    ['a logarithm whose first step leaves its domain', (u) => Math.log(u), 5, 1],
  ])('damping solves %s', (_, g, start, root) => {
    const equation = scalar(g, start);
    expectClose(newton(equation, equation.start).state.fields.u[0], root, 1e-9);
  });

  test('it is quadratic', () => {
    const [residuals] = solve(block({ strain: 0.5 })).residuals;
    const tail = residuals.filter((r) => r < 0.1 && r > 1e-14);
    expect(tail.length).toBeGreaterThanOrEqual(3);
    tail.slice(1).forEach((r, k) => expect(r).toBeLessThan(5 * tail[k] ** 2));
  });

  test('units change neither the iterations nor the answer', () => {
    const [a, b, c] = [
      [1, 1],
      [1e-6, 2e11],
      [1e4, 1e-9],
    ].map(([length, modulus]) => {
      const { state, iterations } = solve(block({ length, modulus }));
      return [iterations, ...state.fields.u.map((u) => u / length)];
    });
    expectClose([b, c], [a, a], 1e-11);
  });

  test('a load so small that rounding shows still converges, and so does none', () => {
    const tip = (strain) => solve(block({ strain })).state.fields.u.at(-3);
    expectClose(tip(1e-11) / 1e-11, tip(1e-7) / 1e-7, 1e-4);
    expect(tip(0)).toBe(0);
  });

  test('a step that inverts an element is cut, and the steps grow again', () => {
    const loads = [];
    const crushed = problem({
      fields: { u: { space: lagrange(lineMesh({ divisions: 2 })) } },
      terms: [{ energy: ({ u }, { load }) => (1 + 99 * load) * u.grad[0] - Math.log(1 + u.grad[0]) }],
      prescribed: [{ field: 'u', on: 'left' }],
    });
    const { state } = solve(crushed, { onStep: ({ load }) => loads.push(load) });
    expect(loads[0]).toBeLessThan(1);
    expectClose(state.fields.u[2], -0.99);

    const lengths = [];
    const hard = scalar((u, { load, dt }) => u - load + (load <= 0.25 && dt > 1 / 16 ? NaN : 0), 0);
    solve(hard, { steps: 4, onStep: ({ dt }) => lengths.push(16 * dt) });
    expect([lengths[0], lengths.at(-1)]).toEqual([1, 4]);
  });
});

describe('failures', () => {
  test('a missing support names a field and a node', () => {
    const error = failureOf(() => solve(block({ prescribed: [{ field: 'u', on: 'left', components: [0, 1] }] })));
    expect(error.reason).toBe('singular');
    expect(error.message).toMatch(/singular.*field "u", component 2, at node \d+ at \(/);
  });

  test('a load past the limit keeps the last converged state', () => {
    const error = failureOf(() =>
      solve(
        scalar((u, { load }) => Math.sin(u) - 2 * load, 0),
        { maxIterations: 8 },
      ),
    );
    expect(error).toBeInstanceOf(StoppedError);
    expectClose(error.last.load, 0.5, 1e-3);
    expectClose(Math.sin(error.last.fields.u[0]), 2 * error.last.load, 1e-9);
  });

  test('an infinity is traced to its operation, line, element, point and inputs', () => {
    const g = (h) => 1 / h - 1; // reciprocal
    const { message, reason } = failureOf(() => solve(scalar(g, 0)));
    expect(reason).toBe('not finite');
    for (const part of [lineOf('reciprocal'), '1 / 0', 'element 0', 'point 1', 'u = 0'])
      expect(message).toContain(part);
  });

  test('so is the logarithm of an inverted element, though its slope is finite', () => {
    const energy = ({ u }) => -Math.log(1 + u.grad[0]); // logarithm
    const rod = problem({
      fields: { u: { space: lagrange(lineMesh({ divisions: 4 })), initial: ([x]) => (x === 0.75 ? -0.5 : 0) } },
      terms: [{ energy }],
    });
    const { message } = failureOf(() => rod.residual(rod.start));
    for (const part of [lineOf('logarithm'), 'log(-1)', 'element 2', 'u.grad = [-2]']) expect(message).toContain(part);
  });

  test('so is a derivative that does not exist', () => {
    const g = (u) => u + Math.sqrt(u * u) - 1; // root
    expect(failureOf(() => solve(scalar(g, 0))).message).toContain(lineOf('root'));
  });

  test("a law's own error is passed on with its place", () => {
    const g = (u, { load }) => {
      if (u > 0.5) throw new Error(`too hot: ${u.toFixed(1)}`);
      return u - load;
    };
    expect(failureOf(() => solve(scalar(g, 0))).message).toMatch(/load 0.5 .*too hot: 0.5.*element 0/);
  });

  test('the check of a whole problem finds a shortcut that kills the derivative', () => {
    const g = (u) => {
      if (u === 0) return 0; // shortcut
      return 3 * u;
    };
    const faulty = scalar((u) => u + g(u), 0);
    const { ok, message } = checkJacobian(faulty, faulty.start);
    expect(ok).toBe(false);
    expect(message).toContain(lineOf('shortcut'));
    expect(checkJacobian(block({}), solve(block({})).state).maxError).toBeLessThan(1e-9);
  });
});

describe('bad input', () => {
  const mesh = lineMesh({ divisions: 2 });
  const fields = { u: { space: lagrange(mesh) } };
  const terms = [{ energy: ({ u }) => u.value ** 2 }];

  test.each([
    [{ fields, terms: [{ ...terms[0], on: 'lid' }] }, /"lid".*left, right/],
    [{ fields, terms, prescribed: [{ field: 'T', on: 'left' }] }, /"T".*Known: u/],
    [{ fields, terms, prescribed: [{ field: 'u', on: 'left', components: [1] }] }, /components 0 to 0/],
    [{ fields, terms, prescribed: [{ field: 'u', on: 'left', values: 1 }] }, /"values".*value/],
    [{ fields, terms, prescribed: [{ field: 'u', on: 'left', value: () => NaN }] }, /finite/],
    [{ fields, terms: [{}] }, /exactly one of/],
    [{ fields, terms: [{ weak: ({ u }, v) => u.value * v.u.value - 1 }] }, /linear in the test/],
    [{ fields, terms: [{ weak: ({ u }, v) => u.value * v.u.value ** 2 }] }, /linear in the test/],
    [{ fields, terms: [{ energy: ({ u }) => u.grad }] }, /must return a number/],
    [{ fields, terms: [{ energy: ({ u }, at) => u.value * at.parameters.k }] }, /newton.test.ts:\d+.*undefined/],
    [{ fields, terms: [{ energy: ({ u }, at) => u.value * at.normal[0] }] }, /newton.test.ts:\d+.*facet/],
    [{ fields: { ...fields, w: fields.u }, terms }, /No term.*"w"/],
    [{ fields: { ...fields, w: { space: lagrange(mapMesh(mesh, (x) => x)) } }, terms }, /one mesh/],
  ])('case %#', (definition, message) => {
    const error = failureOf(() => solve(problem(definition)));
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test('options, parameters and points', () => {
    const good = problem({ fields, terms, parameters: { k: 1 } });
    expect(() => solve(good, { step: 2 })).toThrow(/"step".*steps/);
    expect(() => solve(good, { steps: 0 })).toThrow(/whole number/);
    expect(() => solve(good, { parameters: { c: 2 } })).toThrow(/"c".*k/);
    expect(() => probe(good, good.start, [3], ({ u }) => u.value)).toThrow(/outside/);
  });
});
