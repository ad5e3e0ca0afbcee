import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { design, netOf, optimise } from 'pistou/design';
import { lagrange, lineMesh, problem } from 'pistou/fem';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../cli.js';
import { expectClose } from './models.js';

const energy = ({ u, area }, { load }) => 0.5 * area.value * u.grad[0] ** 2 - load * u.value;
const quantities = { compliance: { integral: ({ u }) => u.value }, volume: { integral: ({ area }) => area.value } };

/** A hanging bar. At unit volume its least compliance is 1/4, with the area 2 (1 − x). */
function bar(divisions, limit, more = {}) {
  const mesh = lineMesh({ divisions });
  const body = problem({
    fields: { u: { space: lagrange(mesh, 2) }, area: { space: lagrange(mesh), known: true } },
    terms: [{ energy }],
    prescribed: [{ field: 'u', on: 'left' }],
  });
  return design(body, {
    variables: { fields: { area: new Array(divisions + 1).fill(1) } },
    quantities,
    objective: ({ compliance }) => compliance,
    constraints: { volume: { of: ({ volume }) => volume, ...limit } },
    ...more,
  });
}

const bounds = { lower: 1e-4, upper: 4 };

describe('the stiffest bar', () => {
  test.each([
    ['slsqp', { equals: 'initial' }],
    ['slsqp', { max: 1 }],
    ['mma', { max: 1 }],
    ['lbfgs', { equals: 1 }],
    ['lbfgs', { min: 0.5, max: 1 }],
  ])('by %s with %j', async (method, limit) => {
    const best = await optimise(bar(4, limit), { ...bounds, method, iterations: 400 });
    if (process.env.ORDERS) console.log(method, best.objective, best.reason, best.history.length);
    expect(best.feasible).toBe(true);
    expect(best.objective).toBeCloseTo(0.25, 3);
    expectClose(best.variables.fields.area, [2, 1.5, 1, 0.5, 0], 0.02);
  });

  test('with 3,000 variables', async () => {
    const best = await optimise(bar(2999, { max: 1 }), { ...bounds, iterations: 30 });
    expect(best.feasible).toBe(true);
    expect(best.objective).toBeCloseTo(0.25, 3);
  });

  test('holds a variable between equal bounds, and leaves no handlers on the process', async () => {
    const count = () => ['uncaughtException', 'unhandledRejection'].map((name) => process.listenerCount(name));
    const before = count();
    const [lower, upper] = [1e-4, 4].map((bound) => ({ fields: { area: [1, bound, bound] } }));
    const { variables, objective } = await optimise(bar(2, { max: 1 }), { lower, upper });
    expect(variables.fields.area[0]).toBe(1);
    expect(objective).toBeLessThan(1 / 3);
    expect(count()).toEqual(before);
  });

  test('meets a curved constraint when it is stopped early', async () => {
    const constraints = { norm: { of: (_, { fields }) => Math.hypot(...fields.area), equals: 'initial' } };
    const best = await optimise(bar(4, {}, { constraints }), { ...bounds, iterations: 2 });
    expect(best.reason).toBe('iterations');
    expect(Math.hypot(...best.variables.fields.area)).toBeCloseTo(Math.sqrt(5), 5);
    expect(best.objective).toBeLessThan(0.9 / 3);
  });

  test('says so if no design is feasible', async () => {
    const best = await optimise(bar(2, { min: 5 }), { ...bounds, iterations: 20 });
    expect(best.feasible).toBe(false);
    expect(best.quantities.volume).toBeGreaterThan(3.9);
  });
});

describe.each(['slsqp', 'mma', 'lbfgs'])('%s steps back', (method) => {
  const line = problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 2 })) } },
    parameters: { force: 0.5 },
    terms: [
      { weak: ({ u }, { u: v }, { parameters, load }) => (Math.tanh(u.value) - load * parameters.force) * v.value },
    ],
  });

  test('from inverted elements', async () => {
    const { points } = netOf(line);
    const study = design(line, {
      variables: 0.5,
      changes: (middle) => ({ points: points.map(([x]) => (x === 0.5 ? middle : x)) }),
      quantities: {},
      objective: (_, middle) => (middle - 0.95) ** 2,
    });
    const best = await optimise(study, { method, lower: -20, upper: 20 });
    expect(best.history.some(({ failure }) => /inverts element/.test(failure))).toBe(true);
    expect(best.variables).toBeCloseTo(0.95, 4);
  });

  test('from solves that fail', async () => {
    const study = design(line, {
      variables: { parameters: { force: 0.5 } },
      quantities: { u: { integral: ({ u }) => u.value } },
      objective: ({ u }) => (u - 2) ** 2,
      solve: { maxCuts: 1 },
    });
    const best = await optimise(study, { method, lower: -5, upper: 5 });
    expect(best.history.some(({ failure }) => /stopped/.test(failure))).toBe(true);
    expect(best.variables.parameters.force).toBeCloseTo(Math.tanh(2), 4);
  });
});

describe('a resume file', () => {
  test('carries a run on', async () => {
    const resume = join(folderWith(), 'bar.json');
    const first = await optimise(bar(4, { max: 1 }), { ...bounds, iterations: 3, resume });
    const again = await optimise(bar(4, { max: 1 }), { ...bounds, iterations: 3, resume });
    expect(again.history).toEqual(first.history);
    expect(again.objective).toBeCloseTo(first.objective, 12);
    const second = await optimise(bar(4, { max: 1 }), { ...bounds, resume });
    expect(second.history.slice(0, first.history.length)).toEqual(first.history);
    expect(first.objective).toBeGreaterThan(0.251);
    expect(second.objective).toBeCloseTo(0.25, 4);
  });

  test('is refused and left alone if it is of another design, a later version or something else', async () => {
    const resume = join(folderWith(), 'bar.json');
    await optimise(bar(4, { max: 1 }), { ...bounds, iterations: 1, resume });
    const saved = readFileSync(resume, 'utf8');
    const other = bar(4, { max: 1 }, { objective: ({ compliance }) => 2 * compliance });
    for (const [text, study, why] of [
      [saved, other, /another design/],
      [saved.replace('"version":1', '"version":2'), bar(4, { max: 1 }), /version 2/],
      ['notes', other, /not a saved optimisation/],
    ]) {
      writeFileSync(resume, text);
      await expect(optimise(study, { ...bounds, resume })).rejects.toThrow(why);
      expect(readFileSync(resume, 'utf8')).toBe(text);
    }
  });
});

test.each([
  [{ lower: 2 }, /fields.area\[0\] starts at 1, outside/],
  [{ lower: { field: 0 } }, /Unknown key of lower "field"/],
  [{ upper: { fields: { area: [2] } } }, /upper.fields.area must be a number or have the shape/],
  [{ method: 'newton' }, /Unknown method/],
  [{ method: 'mma' }, /MMA takes no equalities/],
  [{ steps: 3 }, /Unknown option/],
])('refuses the options %j', async (options, message) => {
  await expect(optimise(bar(2, { equals: 1 }), options)).rejects.toThrow(message);
});
