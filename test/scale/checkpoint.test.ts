import { createHash } from 'node:crypto';
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { arcLength, lagrange, lineMesh, problem, solve, useCheckpoint } from 'pistou/fem';
import { expect, test, vi } from 'vitest';
import { watch } from '../watching.js';
import { InputError } from '../../transforms/errors.js';
import { folderWith, pistou } from '../cli.js';
import { hardeningBar } from './bar.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const stored = readFileSync(here('version-1.ckpt'));

function keeping(path, resume, run) {
  const end = useCheckpoint(path, { resume });
  try {
    return run();
  } finally {
    end();
  }
}

/** A copy of the stored file, which holds the three steps of `solve(hardeningBar(), { steps: 3 })`. */
function copy() {
  const path = join(folderWith(), 'steps');
  copyFileSync(here('version-1.ckpt'), path);
  return path;
}

function countIterations() {
  const spy = vi.fn();
  watch({ iteration: spy });
  return spy;
}

test('format version 1 opens without a solve, and goes on with its plastic strain', () => {
  const bar = hardeningBar();
  const iterations = countIterations();
  keeping(copy(), true, () => {
    const { state } = solve(bar, { steps: 3 });
    expect(iterations).not.toHaveBeenCalled();
    expect(state.fields.u.at(-1)).toBeCloseTo(3, 12);
    expect(solve(bar, { from: state, load: 0 }).state.fields.u.at(-1)).toBeCloseTo(1, 12);
  });
});

test('a path through limit points, with variables that move, is resumed to the bit', () => {
  const arch = problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 1 })) } },
    terms: [
      {
        state: { taken: 0 },
        weak: ({ u }, { u: v }, { load }) =>
          (u.value * (u.value - 1) * (u.value - 2) - load) * v.value + u.grad[0] * v.grad[0],
        move: (_, { state }) => ({ taken: state.taken + 1 }),
      },
    ],
  });
  const [whole, part] = ['whole', 'part'].map((name) => join(folderWith(), name));
  const expected = keeping(whole, false, () => arcLength(arch, { steps: 5 }));
  expect(expected.limits).toHaveLength(2);
  keeping(part, false, () => arcLength(arch, { steps: 5, until: ({ load }) => load < 0 }));
  const iterations = countIterations();
  const resumed = keeping(part, true, () => arcLength(arch, { steps: 5 }));
  expect([resumed.state, resumed.limits]).toEqual([expected.state, expected.limits]);
  expect(iterations.mock.calls.length).toBeLessThan(0.7 * expected.iterations);
});

test.each([
  ['mesh', { divisions: 5 }],
  ['mesh', { size: 1.000001 }],
  ['law, load or mesh', { modulus: 1.000001 }],
  ['law, load or mesh', { force: 2.000001 }],
  ['law or set of parameters', {}, { parameters: { limit: 1.1 } }],
  ['load or time step', {}, { steps: 4 }],
])('another %s is refused, and the file kept: %j', (what, changes, options = {}) => {
  const path = copy();
  expect(() => keeping(path, true, () => solve(hardeningBar(changes), { steps: 3, ...options }))).toThrow(
    `another ${what},`,
  );
  expect(readFileSync(path)).toEqual(stored);
});

test('any changed byte and any cut are refused with their cause', () => {
  const path = copy();
  for (let at = 0; at < stored.length; at += at < 48 ? 1 : 7) {
    writeFileSync(
      path,
      stored.map((byte, k) => (k === at ? byte ^ 16 : byte)),
    );
    expect(() => useCheckpoint(path, { resume: true })).toThrow(at < 12 ? /not a checkpoint/ : /damaged/);
    writeFileSync(path, stored.subarray(0, at));
    expect(() => useCheckpoint(path, { resume: true })).toThrow(/cut short/);
  }
  expect(pistou(['run', 'twisted-block', '--checkpoint', path, '--resume']).status).toBe(2);
});

test('a later format is named', () => {
  const path = copy();
  const later = Buffer.from(stored);
  later.writeUInt32LE(2, 12);
  createHash('sha256').update(later.subarray(0, 24)).digest().copy(later, 24, 0, 8);
  writeFileSync(path, later);
  expect(() => useCheckpoint(path, { resume: true })).toThrow(/format version 2/);
});

test('a record that a kill left half written is passed over', () => {
  const path = copy();
  const bar = hardeningBar();
  appendFileSync(path, stored.subarray(32, 300));
  const cycle = () => solve(bar, { from: solve(bar, { steps: 3 }).state, load: 0 }).state.fields.u.at(-1);
  keeping(path, true, cycle);
  const iterations = countIterations();
  expect(keeping(path, true, cycle)).toBeCloseTo(1, 12);
  expect(iterations).not.toHaveBeenCalled();
});

test('a run that gave up can be resumed with more patience', () => {
  const path = join(folderWith(), 'steps');
  const bar = hardeningBar();
  expect(() => keeping(path, false, () => solve(bar, { steps: 3, maxIterations: 1, maxCuts: 0 }))).toThrow(/load 0.33/);
  expect(keeping(path, true, () => solve(bar, { steps: 3 })).state.fields.u.at(-1)).toBeCloseTo(3, 12);
});

test('no file is overwritten, and a missing one is no fresh start', () => {
  expect(() => useCheckpoint(copy())).toThrow(InputError);
  expect(() => useCheckpoint(join(folderWith(), 'none'), { resume: true })).toThrow(/no such file/);
});
