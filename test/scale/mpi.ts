import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { main } from '../cli.js';
import { succeeds } from '../requires.js';

export const hasPetsc = !!process.env.PETSC_DIR || existsSync('/usr/lib/petsc/lib');
export const hasMpi = hasPetsc && succeeds('mpirun', '--version');

const local = '--mca btl self,vader --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 --bind-to none';

/** `pistou run … --json` on several ranks of this machine. A hang ends with the status null. */
export function onRanks(count, args, cwd) {
  const launch = ['--allow-run-as-root', '--oversubscribe', ...local.split(' '), '-n', String(count)];
  const command = [...launch, process.execPath, main, 'run', ...args, '--json'];
  const { status, stdout, stderr, error } = spawnSync('mpirun', command, { cwd, encoding: 'utf8', timeout: 280_000 });
  return { status: error ? null : status, stderr, json: stdout ? JSON.parse(stdout) : undefined };
}

/** Each value, against the largest of its own numbers, or `floor` if that is more. */
export function expectSame(actual, expected, tolerance, floor = 0) {
  expect(Object.keys(actual)).toEqual(Object.keys(expected));
  for (const name of Object.keys(expected).filter((name) => !/seconds$/i.test(name))) {
    const [a, b] = [actual[name], expected[name]].map((value) => [value].flat(9));
    expect(a.length, name).toBe(b.length);
    const size = Math.max(floor, ...b.filter(Number.isFinite).map(Math.abs));
    b.forEach((x, k) =>
      Number.isFinite(x)
        ? expect(Math.abs(a[k] - x), name).toBeLessThanOrEqual(tolerance * size)
        : expect(a[k], name).toEqual(x),
    );
  }
}
