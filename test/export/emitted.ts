// Compiles and runs emitted source.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect } from 'vitest';
import { valueAndGrad } from 'pistou';
import { toC } from '../../transforms/emit/readable/c.js';
import { toTypeScript } from '../../transforms/emit/readable/typescript.js';
import { differentiatedRoutine } from '../../transforms/routines.js';
import { folderWith } from '../cli.js';
import { missing, succeeds } from '../requires.js';
import { expectClose } from '../transforms/close.js';

export const noGcc = missing(succeeds('gcc', '--version'));
export const STRICT_C = ['-std=c99', '-Wall', '-Werror'];

export function run(command, args, cwd, input?) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, input, encoding: 'utf8', maxBuffer: 1e9 });
  expect(status, (stderr + stdout).slice(0, 3000)).toBe(0);
  return stdout;
}

/** The exports of each module, checked strictly and run where there is nothing but the language itself. */
export function loadTypeScript(texts) {
  const files = texts.map((_, k) => `m${k}.ts`);
  const folder = folderWith(Object.fromEntries(files.map((file, k) => [file, texts[k]])));
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const options = '--strict --skipLibCheck --target es2020 --lib es2020 --module commonjs'.split(' ');
  run(process.execPath, [tsc, ...options, ...files], folder);
  return files.map((file) =>
    runInNewContext(`${readFileSync(join(folder, file.replace('.ts', '.js')), 'utf8')}; exports`, { exports: {} }),
  );
}

/** The numbers that a program prints. */
export function runC(texts, flags = []) {
  const files = texts.map((_, k) => `m${k}.c`);
  const folder = folderWith(Object.fromEntries(files.map((file, k) => [file, texts[k]])));
  run('gcc', [...STRICT_C, ...flags, ...files, '-lm'], folder);
  return run('./a.out', [], folder).trim().split('\n');
}

/** For functions from an array to a number: the routines of each, and what duals say at `x`. */
export function casesOf(entries) {
  return entries.map(([f, x], k) => {
    const v = x.map((_, i) => Math.cos(i));
    const { value, gradient } = valueAndGrad(f, { mode: 'dual' })(x);
    const routines = ['adjoint', 'tangent'].map((mode) => differentiatedRoutine(f, `f${k}`, mode, 0, [x]));
    return { x, v, routines, wanted: [value, gradient.reduce((sum, g, i) => sum + g * v[i], 0), ...gradient] };
  });
}

export function expectTypeScriptAgrees(cases) {
  const modules = loadTypeScript(cases.flatMap(({ routines }) => routines.map(toTypeScript)));
  cases.forEach(({ x, v, wanted }, k) => {
    const [value, gradient] = Object.values(modules[2 * k][`f${k}_b`](x));
    expectClose([value, modules[2 * k + 1][`f${k}_d`](x, v).value_d, ...gradient], wanted, 1e-10);
  });
}

export function expectCAgrees(cases, flags = []) {
  const calls = cases.map(
    ({ x, v }, k) => `{
      const char *f${k}_b(const double *, double *, double *), *f${k}_d(const double *, const double *, double *, double *);
      double x[] = {${x}}, v[] = {${v}}, out[${x.length + 2}];
      if (f${k}_d(x, v, out, out + 1) || f${k}_b(x, out, out + 2)) return 1;
      for (int i = 0; i < ${x.length + 2}; i++) printf("%.17g ", out[i]);
      puts("");
    }`,
  );
  const main = `#include <stdio.h>\nint main(void) { ${calls.join('\n')} }`;
  const lines = runC([main, ...cases.flatMap(({ routines }) => routines.map((routine) => toC(routine)))], flags);
  cases.forEach(({ wanted }, k) => expectClose(lines[k].trim().split(' ').map(Number), wanted, 1e-10));
}
