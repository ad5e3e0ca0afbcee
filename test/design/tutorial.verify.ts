import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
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
