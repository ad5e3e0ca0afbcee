// A result is never stale, however a captured value changes, and whatever code is reused.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test, vi } from 'vitest';
import { grad, hessian, jacobian } from 'pistou';

test('a variable that hides an import may change', () => {
  // Vitest turns imports into properties, so this needs a module that Node itself loads.
  const folder = mkdtempSync(join(tmpdir(), 'pistou-captures-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const entry = new URL('../../transforms/frontend/bindings.ts', import.meta.url).pathname;
  buildSync({
    entryPoints: [entry],
    bundle: true,
    format: 'esm',
    platform: 'node',
    outfile: join(folder, 'bindings.mjs'),
  });
  writeFileSync(join(folder, 'constants.mjs'), 'export const a = 1, b = 1, c = 1, d = 1, steady = 1;');
  const program = `import { mayChange } from './bindings.mjs';
    import { a, b, c, d, steady } from './constants.mjs';
    const made = {
      a() { var a = 2; return [() => a, () => a++]; },
      b() { function b() {} return [() => b, () => (b = 2)]; },
      c() { try { throw 1; } catch (c) { return [() => c, () => c++]; } },
      d() { for (let d in [0]) return [() => d, () => d++]; },
      steady: () => [() => steady],
    };
    console.log(Object.keys(made).filter((name) => mayChange(made[name]()[0], new Map([[name, 1]]))).join());`;
  writeFileSync(join(folder, 'main.mjs'), program);
  expect(execFileSync(process.execPath, [join(folder, 'main.mjs')], { encoding: 'utf8' })).toBe('a,b,c,d\n');
});

const list = [2];
const table = { 2: 2, 5: 5 };

test.each([
  ['a template', (x) => table[`${list}`] * x],
  ['a key', (x) => table[list] * x],
  ['a sum with text', (x) => Number(list + '') * x],
  ['String', (x) => table[String(list)] * x],
  ['Number', (x) => Number(list) * x],
  ['join', (x) => table[[list].join()] * x],
  ['JSON', (x) => table[JSON.stringify(list)[1]] * x],
  ['parseFloat', (x) => parseFloat(list) * x],
  ['loose equality', (x) => (list == '2' ? 2 : 5) * x],
  ['in', (x) => (list in { 2: true } ? 2 : 5) * x],
])('an array that is converted by %s', (_, f) => {
  list[0] = 2;
  expect(grad(f)(1)).toBe(2);
  list[0] = 5;
  expect(grad(f)(1)).toBe(5);
});

test('properties of Math, of prototypes and of the global object', () => {
  onTestFinished(() => {
    delete Math.gain;
    delete globalThis.lateGain;
  });
  function Empty() {}
  const slope = grad(([x, y, z]) => Math.gain * x + (new Empty().gain ?? 1) * y + (z > 0 ? lateGain * z : 0));
  Math.gain = 2;
  expect(slope([1, 1, -1])).toEqual([2, 1, 0]);
  Math.gain = 5;
  expect(slope([1, 1, -1])).toEqual([5, 1, 0]);
  Empty.prototype.gain = 3;
  expect(slope([1, 1, -1])).toEqual([5, 3, 0]);
  globalThis.lateGain = 7;
  expect(slope([1, 1, 1])).toEqual([5, 3, 7]);
});

/** How many functions `run` has compiled to JavaScript. */
function compilations(run) {
  let count = 0;
  const construct = (target, args) => {
    // The code that converts arguments and results is generated too, but only a program takes buffers.
    if (args.includes('buffers')) count++;
    return new target(...args);
  };
  vi.stubGlobal('Function', new Proxy(Function, { construct }));
  try {
    run();
  } finally {
    vi.unstubAllGlobals();
  }
  return count;
}

test('a derivative that is made anew in each pass of a loop compiles once', () => {
  const model = { k: 2, energy(x) { return this.k * x * x; } }; // prettier-ignore
  const named = (x) => model.energy(x);
  const ways = [
    (x) => grad(named)(x),
    (x) => grad((y) => model.energy(y))(x),
    (x) => grad(model.energy.bind(model))(x),
    (x) => x * jacobian(grad((y) => model.energy(y)))(x),
  ];
  for (const way of ways) {
    const run = () => expect([1, 2, 3].map((x) => way(x))).toEqual([2, 4, 6].map((x) => model.k * x));
    expect(compilations(run)).toBe(1);
    model.k++;
    expect(compilations(run)).toBe(1);
  }
});

test('closures of one text keep their own values', () => {
  const make = (k) => ({ f: (x) => k * x * x, set(value) { k = value; } }); // prettier-ignore
  const [first, second, third] = [2, 2, 3].map(make);
  const slopes = () => [first, second, third].map(({ f }) => grad(f)(1));
  expect(slopes()).toEqual([4, 4, 6]);
  second.set(5);
  expect(slopes()).toEqual([4, 10, 6]);
  first.set(7);
  expect(slopes()).toEqual([14, 10, 6]);
  expect([Math.sin, Math.exp].map((f) => jacobian(grad(f))(0))).toEqual([0, 1]);
  expect([2, 3].map((k) => hessian(Math.pow.bind(null, k))(0))).toEqual([Math.LN2 ** 2, Math.log(3) ** 2]);
});
