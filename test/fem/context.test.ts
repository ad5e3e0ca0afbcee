import { expect, test, vi } from 'vitest';
import { arcLength, directSolver, lagrange, lineMesh, probe, problem, solve, solveSlabs } from 'pistou/fem';
import { InterruptedError, TooLargeError } from '../../transforms/errors.js';
import { watch } from '../watching.js';

const mesh = lineMesh({ divisions: 4 });
const space = lagrange(mesh);
const prescribed = [{ field: 'u', on: 'left' }];
const terms = [{ energy: ({ u, k }, { load }) => 0.5 * k.value * u.grad[0] ** 2 - load * u.value }];
const barWith = (hooks = {}) =>
  problem({ fields: { u: { space }, k: { space, known: true, initial: 1 } }, terms, prescribed, ...hooks });
const tip = (bar, state) => probe(bar, state, [1], ({ u }) => u.value);
const drivers = [solve, arcLength];

test.each(drivers)('%o honours prepare at every state of the path', (follow) => {
  const prepare = (state) => ({ ...state, fields: { ...state.fields, k: state.fields.k.map(() => 1 + state.load) } });
  const bar = barWith({ prepare });
  const states = [];
  follow(bar, { steps: 4, onStep: (state) => states.push(state) });
  expect(states.at(-1).load).toBe(1);
  for (const state of states) expect(tip(bar, state)).toBeCloseTo(state.load / (2 * (1 + state.load)), 9);
});

test.each(drivers)('%o honours leaps and validate', (follow) => {
  const loads = [0];
  const leaps = (from, to) => to.load - from.load > 0.13;
  follow(barWith({ leaps }), { steps: 1, onStep: ({ load }) => loads.push(load) });
  expect(Math.max(...loads.slice(1).map((load, k) => load - loads[k]))).toBeLessThanOrEqual(0.13);

  function validate({ load }) {
    if (load > 0.5) throw new RangeError('too heavy');
  }
  expect(() => follow(barWith({ validate }), { steps: 4 })).toThrow('too heavy');
});

test.each(drivers)('%o ends when its signal is aborted, and keeps the last state', (follow) => {
  const controller = new AbortController();
  const onStep = vi.fn(() => controller.abort());
  const run = () => follow(barWith(), { steps: 4, onStep, signal: controller.signal });
  expect(run).toThrow(
    expect.objectContaining({ name: 'InterruptedError', last: expect.objectContaining({ step: 1 }) }),
  );
  expect(onStep).toHaveBeenCalledOnce();
});

test('slabs end when their signal is aborted', () => {
  const controller = new AbortController();
  const onStep = () => controller.abort();
  const options = { mesh, fields: { u: {} }, terms: [], duration: 1, steps: 3, onStep, signal: controller.signal };
  expect(() => solveSlabs(options)).toThrow(InterruptedError);
});

test.each(drivers)('%o does not cut its step for a problem that is too large', (follow) => {
  const step = vi.fn();
  watch({ step });
  expect(() => follow(barWith(), { solver: directSolver({ memoryLimit: 1 }) })).toThrow(TooLargeError);
  expect(step).not.toHaveBeenCalled();
});
