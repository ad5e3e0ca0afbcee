// Today's steps differ from those that these checkpoints hold, so they show that old ones are replayed as they were.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { useCheckpoint } from 'pistou/fem';
import { folderWith } from '../cli.js';
import cycle from '../scale/cycle.js';
import { watch } from '../watching.js';
import { mixedBar, path } from './first-release.js';

function copyOf(name) {
  const file = join(folderWith(), name);
  copyFileSync(new URL(name, import.meta.url), file);
  return file;
}

function resumed(file, run) {
  const end = useCheckpoint(file, { resume: true });
  onTestFinished(end);
  const result = run();
  end();
  return result;
}

test('a plastic run that had cut steps, and was killed in its third, goes on to the end, and can be resumed again', () => {
  const file = copyOf('killed-1.ckpt');
  const events = [];
  watch({ iteration: () => events.push('iteration'), step: ({ load, cut }) => events.push(cut ? 'cut' : load) });
  const run = () => cycle.run({ ...cycle.parameters, n: 3 }, { show() {}, curve() {} });
  const values = resumed(file, run);
  expect(events.slice(0, 7)).toEqual([0.5, 'cut', 0.75, 'cut', 'cut', 0.8125, 'iteration']);
  expect(values.reaction[1]).toBeCloseTo(-40, 6);
  expect(values.loads.at(-1)).toBe(0);
  events.length = 0;
  expect(resumed(file, run)).toEqual(values);
  expect(events).not.toContain('iteration');
});

test('a path is replayed in the metric that it had, and goes on in the one that adapts', () => {
  const file = copyOf('path-1.ckpt');
  const iteration = vi.fn();
  watch({ iteration });
  const replayed = resumed(file, () => path({ until: ({ fields }) => fields.u[0] > 1.9 }));
  expect(iteration).not.toHaveBeenCalled();
  const limit = 2 / (3 * Math.sqrt(3)) / 0.528;
  expect(replayed.limits.map(({ load }) => load)).toEqual([expect.closeTo(limit, 8), expect.closeTo(-limit, 8)]);
  expect(resumed(file, path).state.fields.u[0]).toBeCloseTo(2.2, 9);
});

test('a plastic mixed solid keeps the pressure space that it had, with a warning', () => {
  const warn = vi.fn();
  watch({ warn });
  const { forces } = resumed(copyOf('mixed-1.ckpt'), () => mixedBar(1));
  expect(forces).toEqual([expect.closeTo(31_399.6985, 3)]);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('continuous pressure'));
});
