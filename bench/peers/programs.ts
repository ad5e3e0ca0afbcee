// The programs that benchmarks compare, each in a process of its own.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export type Figures = Record<string, number>;

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The built package, so that no loader is timed. */
export const dist = process.env.PISTOU_DIST ?? here('../../dist');

const PYTHON = '/usr/bin/python3';
/** One core, and an MPI that stays on this machine. */
const ALONE = {
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
  OMPI_MCA_ess_singleton_isolated: '1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_oob_tcp_if_include: 'lo',
};
const MPIRUN = '--allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo'.split(' ');
const REPORT_PEAK = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(2, 'peak ' + process.resourceUsage().maxRSS + ';'));`;

/** The figures that it prints as JSON, with its wall time. */
function run([command, ...args]: string[], env = {}): Figures {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8', env: { ...process.env, ...env } });
  const wallSeconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stderr}`);
  const printed = JSON.parse(stdout.trim().split('\n').at(-1)!);
  const peakBytes = [...stderr.matchAll(/peak (\d+);/g)].reduce((sum, [, kibibytes]) => sum + 1024 * +kibibytes, 0);
  return { wallSeconds, peakBytes, ...(printed.values ?? printed) };
}

/** Says so if the command fails. */
function available([command, ...args]: string[], name: string, packages: string): boolean {
  const found = spawnSync(command, args, { env: { ...process.env, ...ALONE } }).status === 0;
  if (!found) console.log(`${name} is skipped: apt-get install ${packages}`);
  return found;
}

export const hasDolfinx = (): boolean => available([PYTHON, '-c', 'import dolfinx'], 'DOLFINx', 'python3-dolfinx');
export const dolfinx = (task: 'assemble' | 'solve', n: number, degree: number): Figures =>
  run([PYTHON, here('dolfinx_block.py'), task, String(n), String(degree)], ALONE);

const block = ['--import', REPORT_PEAK, join(dist, 'src/cli/main.js'), 'run', 'twisted-block', '--json'];
const launcher = (ranks: number): string[] => (ranks > 1 ? ['mpirun', ...MPIRUN, '-n', String(ranks)] : []);

export const hasPetsc = (): boolean =>
  available(
    [...launcher(2), process.execPath, ...block, '--set=n=2', '--solver=petsc'],
    'PETSc',
    'petsc-dev openmpi-bin',
  );
export const twistedBlock = (options: string[], ranks = 1): Figures =>
  run([...launcher(ranks), process.execPath, ...block, ...options]);

export const assembly = (n: number, degree: number, ...also: ('hand' | 'threads')[]): Figures =>
  run([process.execPath, '--expose-gc', '--import', 'tsx', here('generated-block.ts'), `${n}`, `${degree}`, ...also]);

/** Returns the largest relative difference. */
export function checkEqual(ours: Figures, theirs: Figures, names: string[], tolerance = 1e-9): number {
  const differences = names.map((name) => Math.abs(ours[name] / theirs[name] - 1));
  const name = names.find((_, k) => !(differences[k] <= tolerance));
  if (name) throw new Error(`The results differ: ${name} is ${ours[name]} against ${theirs[name]}.`);
  return Math.max(...differences);
}

export function show(label: string, value: number, unit = '', { least = -Infinity, most = Infinity } = {}): void {
  const bounds = [least > -Infinity && `at least ${least}`, most < Infinity && `at most ${most}`].filter(Boolean);
  const verdict = bounds.length ? `; ${bounds.join(', ')}: ${value >= least && value <= most ? 'yes' : 'NO'}` : '';
  console.log(`  ${label.padEnd(52)}${`${Number(value.toPrecision(3))} ${unit}`.trim()}${verdict}`);
}
