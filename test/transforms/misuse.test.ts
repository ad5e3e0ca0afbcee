import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { grad, hessian, hvp, InputError, jacobian, jvp, valueAndGrad, vjp } from 'pistou';

const lines = readFileSync(new URL(import.meta.url), 'utf8').split('\n');
const lineOf = (tag) => `misuse.test.ts:${lines.findIndex((line) => line.endsWith(`// ${tag}`)) + 1}:`;

let counter = 0;
const scratch = [0];
const endless = (x) => endless(x - 1) + endless(x - 2); // recursion
const opaque = new Proxy(Math.sin, {});

function writesElement(x) {
  scratch[0] = x[0]; // element
  return x[0];
}

function writesPastEnd(x) {
  new Float64Array(2)[2] = x[0]; // typed
  return x[0];
}

const refused = {
  random: [(x) => x[0] * Math.random(), /pass them in/], // random
  variable: [(x) => x[0] * ++counter, /"counter".*local/], // variable
  element: [writesElement, /outside.*local/],
  method: [(x) => scratch.push(x[0]), /outside.*local/], // method
  range: [(x) => x[0] * x[3], /undefined.*out of range/], // range
  index: [(x) => 2 * x[Math.floor(x[1] * 5)], /undefined.*out of range/], // index
  rank: [(x) => x[0][1], /element|"1"/], // rank
  array: [(x) => x * 2, /this is an array/], // array
  typed: [writesPastEnd, /out of range/],
  holes: [(x) => new Array(2).map(() => x[0])[1] ?? 0, /map skips every entry/], // holes
  native: [(x) => opaque(x[0]), /no source/], // native
  map: [(x) => new Map([[1, x[0]]]).get(1), /new Map/], // map
  recursion: [(x) => endless(x[0]), /limit of 200.*loop/],
};

describe('refusals give the file, the line and a way out', () => {
  test.each(Object.entries(refused))('%s', (tag, [f, cause]) => {
    const run = () => grad(f)([1, 2]);
    expect(run).toThrow(InputError);
    expect(run).toThrow(cause);
    expect(run).toThrow(lineOf(tag));
    expect([counter, scratch]).toEqual([0, [0]]);
  });

  test('try', () => {
    const f = (x) => {
      // prettier-ignore
      try { return x; } catch { return 0; } // try
    };
    expect(() => grad(f)(1)).toThrow(lineOf('try'));
  });

  test('a record that a loop of unknown length carries under two names cannot be changed', () => {
    const f = (x) => {
      let a = { x };
      let b = { x };
      while (a.x < 100) {
        a.x *= 2; // shared
        b = { x: a.x + b.x };
        a = b;
      }
      return b.x;
    };
    expect(() => grad(f)(1)).toThrow(lineOf('shared'));
  });

  const tree = (x, n) => (n ? tree(x, n - 1) + tree(x + 1, n - 1) : x);
  test.each([
    ['a recursion that branches', (x) => tree(x, 40), /passes the limit/],
    ['a recursion that never ends', (x) => tree(x, -1), /limit of 200/],
    [
      'a million records with methods',
      (x) => Array.from({ length: 1e6 }, (_, i) => ({ at: () => x * i }))[7].at(),
      /flat array/,
    ],
    ['a million closures', (x) => Array.from({ length: 1e6 }, (_, i) => () => x * i)[7](), /flat array/],
    ['a billion rows', (x) => Array.from({ length: 1e9 }, (_, i) => [{ at: x * i }])[7][0].at, /flat array/],
  ])('%s meets a limit', (_, f, cause) => {
    expect(() => grad(f)(1)).toThrow(cause);
  });
});

describe('the calls refuse', () => {
  test('results, arguments and options of the wrong kind', () => {
    expect(() => grad((x) => [x])(1)).toThrow(/returns a number.*jacobian/);
    expect(() => grad(() => {})(1)).toThrow(/returns a number, not undefined/);
    expect(() => grad((x) => x)('1')).toThrow(/must be a number/);
    expect(() => grad((x) => x, { wrt: 1 })(1)).toThrow(/argument 1/);
    expect(() => grad((x) => x, { mode: 'tape' })).toThrow(/transform, dual/);
    expect(() => jvp((x) => x[0])([1], [1, 2])).toThrow(/wrong shape/);
  });

  test.each(Object.entries({ grad, valueAndGrad, jacobian, hessian, jvp, vjp, hvp }))(
    'an index in place of the options of %s',
    (name, derive) => {
      const product = (x, y) => x * y;
      const message = new RegExp(`options of ${name}.*write \\{ wrt: 1 \\}`);
      expect(() => derive(product, 1)).toThrow(InputError);
      expect(() => derive(product, 1)).toThrow(message);
      for (const mode of ['transform', 'dual']) {
        expect(() => grad((x) => derive(product, 1)(x, 2), { mode })(1)).toThrow(message);
        expect(() => grad((x) => derive(product, { wtr: 1 })(x, 2), { mode })(1)).toThrow(/Unknown option "wtr"/);
      }
    },
  );
});

test("the user's own error comes out as it is", () => {
  class Negative extends Error {}
  const g = grad((x) => {
    if (x < 0) throw new Negative(`${x} is negative`);
    return Math.sqrt(x);
  });
  expect(g(4)).toBe(0.25);
  expect(() => g(-2)).toThrow(new Negative('-2 is negative'));
});

test('an explicit scope stands in for what a function captures', () => {
  const scope = { k: 3 };
  const g = grad(new Function('x', 'return k * Math.sin(x)'), { scope });
  expect(g(0)).toBe(3);
  scope.k = 4;
  expect(g(0)).toBe(4);
});
