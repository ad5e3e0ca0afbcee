import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSplines } from 'pistou/splines';
import { expect, test } from 'vitest';
import { pointAt } from '../../src/geometry/spline/evaluate.js';
import { folderWith, pistou } from '../cli.js';

const text = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test('the tutorial lowers the stress, and writes a valid mesh of the same volume and groups', () => {
  const [, code] = /```ts\n(.*?)```/s.exec(text('docs/tutorial-shape.md'));
  expect(code.split('\n').length).toBeLessThanOrEqual(40);
  const folder = folderWith({ 'fillet.ts': code, 'fillet.msh': text('examples/design/fillet.msh') });
  const { status, json } = pistou(['run', 'fillet.ts', '--set', 'iterations=10', '--out', 'results', '--json'], folder);
  expect(status).toBe(0);
  expect(json.values.order).toBeCloseTo(2, 1);
  expect(json.values.after).toBeLessThan(0.95 * json.values.before);
  const [before, after] = ['fillet.msh', 'results/optimised.msh'].map(
    (file) => pistou(['mesh', file, '--json'], folder).json,
  );
  expect(after).toMatchObject({ invalid: 0, nodes: before.nodes, groups: before.groups });
  expect(after.measure / before.measure).toBeCloseTo(1, 5);
  expect(after.worst.scaledJacobian).not.toBe(before.worst.scaledJacobian);
  expect(readdirSync(join(folder, 'results'))).toEqual(
    expect.arrayContaining(['history-of-the-objective.csv', 'before.pvd', 'after.pvd']),
  );
});

test('the best hole is an ellipse in the ratio of the stresses, and its spline is written', () => {
  const out = folderWith();
  const { values } = pistou(['run', 'hole-shape', '--set', 'stressRatio=2.5', '--out', out, '--json']).json;
  expect(Math.abs(values.axisRatio / 2.5 - 1)).toBeLessThan(0.03);
  // The ellipse of area π has the half axes √2.5 and 1/√2.5.
  const [a, b] = [Math.sqrt(2.5), Math.sqrt(0.4)];
  const [plate] = readSplines(join(out, 'optimised.xml')).patches;
  for (const s of [0, 0.25, 0.5, 0.75, 1]) {
    const [x, y] = pointAt(plate, [s, 0]);
    expect(Math.abs(Math.hypot(x / a, y / b) - 1)).toBeLessThan(0.01);
  }
});
