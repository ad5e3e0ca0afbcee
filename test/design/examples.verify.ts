import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { readSplines } from 'pistou/splines';
import { expect, test } from 'vitest';
import { pointAt } from '../../src/geometry/spline/evaluate.js';
import { folderWith, main, pistou } from '../cli.js';

test.each([1, 1.2, 1.5, 2, 2.7, 3])('hole-shape finds the axis ratio %d', (ratio) => {
  const { values } = pistou(['run', 'hole-shape', '--set', `stressRatio=${ratio}`, '--json']).json;
  expect(Math.abs(values.axisRatio / ratio - 1)).toBeLessThan(0.03);
  expect(values.holeArea).toBeCloseTo(Math.PI, 5);
});

test('part-shape lowers the peak stress at the same volume', () => {
  const { values } = pistou(['run', 'part-shape', '--json']).json;
  expect(values.norm).toBeLessThan(0.95 * values.initialNorm);
  expect(values.peak).toBeLessThan(0.8 * values.initialPeak);
  expect(values.volumeRatio).toBeCloseTo(1, 5);
});

test('Ctrl-C keeps the best design, and the run can be resumed', async () => {
  const out = folderWith();
  const resume = join(out, 'progress.json');
  const args = ['run', 'part-shape', '--set', `resume=${resume}`, '--out', out, '--json'];
  const child = spawn(process.execPath, [main, ...args], { stdio: 'ignore' });
  const tried = () => (existsSync(resume) ? JSON.parse(readFileSync(resume, 'utf8')).history : []);
  while (tried().length < 5 && child.exitCode === null) await setTimeout(20);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([1, null]);
  expect(pistou(['mesh', join(out, 'optimised.msh'), '--json']).json.invalid).toBe(0);
  const before = tried();
  const { values } = pistou(args).json;
  expect(tried().slice(0, before.length)).toEqual(before);
  expect(values.norm).toBeLessThan(before.at(-1).objective);
});

test('the best hole is an ellipse in the ratio of the stresses, and its spline is written', () => {
  const out = folderWith();
  const { values } = pistou(['run', 'hole-shape', '--set', 'stressRatio=2.5', '--out', out, '--json']).json;
  expect(Math.abs(values.axisRatio / 2.5 - 1)).toBeLessThan(0.03);
  // The ellipse of area π has the half axes √2.5 and 1/√2.5.
  const a = Math.sqrt(2.5);
  const b = Math.sqrt(0.4);
  const [plate] = readSplines(join(out, 'optimised.xml')).patches;
  for (const s of [0, 0.25, 0.5, 0.75, 1]) {
    const [x, y] = pointAt(plate, [s, 0]);
    expect(Math.abs(Math.hypot(x / a, y / b) - 1)).toBeLessThan(0.01);
  }
});
