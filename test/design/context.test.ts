import { checkGradient, design, optimise } from 'pistou/design';
import { directSolver, lagrange, lineMesh, problem } from 'pistou/fem';
import { expect, test } from 'vitest';
import { defaultContext } from '../../src/solvers/context.js';
import { InterruptedError, TooLargeError } from '../../transforms/errors.js';
import { watch } from '../watching.js';

const spring = problem({
  fields: { u: { space: lagrange(lineMesh({ divisions: 1 })) } },
  parameters: { k: 1 },
  terms: [{ energy: ({ u }, { parameters, load }) => 0.5 * parameters.k * u.value ** 2 - load * u.value }],
});
const quantities = { u: { integral: ({ u }) => u.value } };
const objective = ({ u }) => (u - 0.5) ** 2;
const sized = (more) => design(spring, { variables: { parameters: { k: 1 } }, quantities, objective, ...more });

/** A solver that calls `before` with the number of each factorisation. */
function watchedSolver(before) {
  const solver = directSolver();
  let count = 0;
  return {
    prepare(matrix) {
      count++;
      before(count);
      solver.prepare(matrix);
    },
    solve: (b, options) => solver.solve(b, options),
  };
}

test('an aborted signal ends an evaluation, and the gradients of one that was given it', () => {
  const controller = new AbortController();
  const { signal } = controller;
  const evaluation = sized().evaluate(undefined, { signal });
  controller.abort();
  expect(() => sized().evaluate(undefined, { signal })).toThrow(InterruptedError);
  expect(() => evaluation.gradients()).toThrow(InterruptedError);
  expect(() => sized().evaluate().gradients({ signal })).toThrow(InterruptedError);
  expect(evaluation.gradients({ signal: new AbortController().signal }).objective.parameters.k).toBeCloseTo(-1, 12);
});

test("a stage's own signal counts beside that of the call", () => {
  const study = sized({ solve: { signal: AbortSignal.abort() } });
  expect(() => study.evaluate(undefined, { signal: new AbortController().signal })).toThrow(InterruptedError);
});

test('an interruption among the differences ends checkGradient', () => {
  const controller = new AbortController();
  const solver = watchedSolver((count) => count === 5 && controller.abort());
  expect(() => checkGradient(sized({ solve: { solver } }), { signal: controller.signal })).toThrow(InterruptedError);
});

test.each([
  ['an interruption', InterruptedError, (controller) => controller.abort()],
  [
    'a problem that is too large',
    TooLargeError,
    () => {
      throw new TooLargeError('No room.');
    },
  ],
])('%s ends optimise, and is no failed trial', async (_, Kind, strike) => {
  const trials = [];
  watch({ trial: (trial) => trials.push(trial) });
  const controller = new AbortController();
  const solver = watchedSolver(() => trials.length === 1 && strike(controller));
  await expect(optimise(sized({ solve: { solver } }), { signal: controller.signal })).rejects.toThrow(Kind);
  expect(trials.map(({ failure }) => failure)).toEqual([undefined]);
});

test('optimise keeps its warnings and its silence to itself', async () => {
  const steps = [];
  const strays = [];
  const step = (report) => steps.push(report);
  watch({ step, warn: (message) => strays.push(message) });
  const solver = watchedSolver(() => expect(defaultContext().step).toBe(step));
  const constraints = { far: { of: ({ u }) => u, min: 10 } };
  const warnings = [];
  const options = { lower: 0.5, upper: 2, iterations: 3, warm: false, onWarning: (text) => warnings.push(text) };
  const { history } = await optimise(sized({ solve: { solver }, constraints }), options);
  expect(history.length).toBeGreaterThan(1);
  expect(steps).toHaveLength(1);
  expect(warnings.join()).toMatch(/No design met the constraints/);
  expect(strays).toEqual([]);
});
