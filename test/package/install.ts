// Installs the packed tarball into an empty TypeScript project, as a new user would.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: 'pipe' });

export function newProject(...packages) {
  const folder = mkdtempSync(join(tmpdir(), 'pistou-user-'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module", "private": true }');
  npm(folder, 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages);
  return folder;
}

export default function ({ provide }) {
  const packed = mkdtempSync(join(tmpdir(), 'pistou-pack-'));
  const tarball = npm(root, 'pack', '--silent', '--ignore-scripts', '--pack-destination', packed)
    .trim()
    .split('\n')
    .at(-1);
  const project = newProject(join(packed, tarball), '@types/node@20', '@tensorflow/tfjs@4');
  provide('project', project);
  return () => [packed, project].forEach((folder) => rmSync(folder, { recursive: true, force: true }));
}
