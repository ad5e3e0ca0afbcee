import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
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
