import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transformSync } from 'esbuild';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { grad, hvp, jacobian, jvp } from 'pistou';
import { folderWith, main } from '../cli.js';
import { expectClose, numbersOf } from './close.js';
import { everyday } from './everyday.js';

function mapped(value, map) {
  if (typeof value === 'number') return map(value);
  if (Array.isArray(value)) return value.map((item) => mapped(item, map));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapped(item, map)]));
}
const dot = (a, b) => numbersOf(a).reduce((sum, v, i) => sum + v * b[i], 0);

function slopeByDuals(f, x) {
  let k = 0;
  const v = mapped(x, () => Math.cos(k++));
  return { v, slope: jvp(f, { mode: 'dual' })(v, x) };
}

test.each(Object.entries(everyday))('%s', (_, [f, x]) => {
  const { v, slope } = slopeByDuals(f, x);
  expectClose(dot(grad(f)(x), numbersOf(v)), slope, 1e-10);
});

test('a large matrix has second derivatives, and can be a result', () => {
  const [f, x] = everyday['elimination in place, 20 × 20'];
  const { v } = slopeByDuals(f, x);
  const second = jvp((y) => jvp(f)(v, y), { mode: 'dual' })(v, x);
  expectClose(dot(hvp(f)(v, x), numbersOf(v)), second, 1e-9);
  const outer = (n) => (t) => Array.from({ length: n }, (_, i) => Array.from({ length: 3 }, (_, j) => i * t ** j));
  for (const n of [100, 3000]) expect(jacobian(outer(n))(2)[99]).toEqual([0, 99, 396]);
});

const tsx = fileURLToPath(import.meta.resolve('tsx/cli'));
const source = readFileSync(new URL('everyday.ts', import.meta.url), 'utf8');
const chosen = [
  'elimination, 20 × 20',
  'Runge–Kutta with its path',
  'network with captured weights',
  'tabulated curve',
];

// The script also changes what it captures, in each way that modules allow, once the checks have become cheap.
const script = (extension) => `
import { everyday } from './everyday.${extension}';
import { fixed, model, scale, change } from './middle.${extension}';
async function run() {
  const { grad } = await new Function('url', 'return import(url)')(${JSON.stringify(join(main, '../../index.js'))});
  const gradients = ${JSON.stringify(chosen)}.map((name) => grad(everyday[name][0])(everyday[name][1]));
  let own = 1;
  const k = 2, list = [1];
  for (let k = 0; k < 2; k++) list[0] = k;
  const all = [(x) => fixed(x) * k * list[0], (x) => model(x), (x) => scale * x, (x) => own * x].map((f) => grad(f));
  const batch = (g) => { const start = performance.now(); for (let i = 0; i < 100; i++) g(1); return (performance.now() - start) * 10; };
  const microseconds = all.map((g) => Math.min(...Array.from({ length: 15 }, () => batch(g))));
  change(); own = 4; list[0] = 5;
  console.log(JSON.stringify({ gradients, microseconds, after: all.map((g) => g(1)) }));
}
run();`;
const state = `
export const fixed = (x) => x;
export let model = (x) => x, factor = 1;
export function change() { model = (x) => 2 * x; factor = 3; }`;

test.each([
  ['plain Node', [], 'mjs'],
  ['tsx, as ES modules', [tsx], 'mts'],
  ['tsx, as CommonJS', [tsx], 'cts'],
])('under %s the gradients are the same, and captured values are never stale', (_, loader, extension) => {
  const folder = folderWith({
    [`everyday.${extension}`]: transformSync(source, { loader: 'ts' }).code,
    [`state.${extension}`]: state,
    [`middle.${extension}`]: `export * from './state.${extension}'; export { factor as scale } from './state.${extension}';`,
    [`main.${extension}`]: script(extension),
  });
  const output = execFileSync(process.execPath, [...loader, join(folder, `main.${extension}`)], { encoding: 'utf8' });
  const { gradients, microseconds, after } = JSON.parse(output);
  chosen.forEach((name, k) => expectClose(gradients[k], grad(everyday[name][0])(everyday[name][1])));
  expect(after).toEqual([10, 2, 3, 4]);
  // Only a variable that the source assigns again needs the inspector at each call.
  expect(microseconds[0]).toBeLessThan(microseconds[3] / 5);
});
