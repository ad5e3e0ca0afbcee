import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { missing } from '../requires.js';
import { newProject, root } from './install.js';

test.skipIf(missing(existsSync(join(root, '.git'))))('the package installs from a git URL, and solves', () => {
  const cwd = newProject(`git+${pathToFileURL(root)}`);
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const printed = execFileSync('npx', ['pistou', 'run', 'twisted-block', '--json'], { cwd, encoding: 'utf8' });
  expect(JSON.parse(printed).values.torque).toBeCloseTo(0.152901253601, 9);
});
