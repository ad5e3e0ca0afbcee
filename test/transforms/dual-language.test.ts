import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { grad, valueAndGrad } from '../../transforms/derivatives.js';
import { ddot, matmul } from '../../transforms/math/tensor.js';

const mode = 'dual';
const weights = Float64Array.of(1, 2, 3);
const material = {
  E: 3,
  get twice() {
    return 2 * this.E;
  },
  energy(x) {
    return this.twice * x * x;
  },
};
class Spring {
  constructor(public k) {}
  get compliance() {
    return 1 / this.k;
  }
  set compliance(c) {
    this.k = 1 / c;
  }
  force(x) {
    return [x].map((y) => this.k * y)[0];
  }
}
const spring = new Spring(7);
function power(x, n) {
  return n === 0 ? 1 : x * power(x, n - 1);
}

// Each is a function of x, and its derivative at x = 2.
const programs = {
  // The dense forms of JavaScript are inputs under test here.
  // eslint-disable-next-line no-return-assign, no-sequences, no-restricted-syntax
  'compound assignment': [(x) => ((x *= x), (x -= 1), (x **= 2), (x /= 3), x++ * --x + 0 * x), 48],
  'truthiness of an active zero': [(x) => ((x - 2 && 100 * x) || 3 * x) + (x - 2 ? 100 * x : x) * +!(x - 2), 4],
  'recursion and imports': [(x) => power(x, 3) + ddot(matmul([[x]], [[x]]), [[5]]), 32],
  'methods and getters': [(x) => material.energy(x) + spring.force(x) + new Spring(1).force(x), 32],
  'accessors of a new instance': [
    (x) => {
      const own = new Spring(x);
      const { compliance } = own;
      own.compliance = compliance * own.compliance;
      return own instanceof Spring ? own.k : 0;
    },
    4,
  ],
  'call, apply and bind': [(x) => power.call(null, x, 2) + Math.max.apply(null, [0, x]) + power.bind(null, x)(3), 17],
  'captured typed arrays': [(x) => weights.map((w) => w * x).reduce((a, b) => a + b) + weights.slice().fill(x)[0], 7],
  'builtins as callbacks': [(x) => [x, 0, x - 2].filter(Boolean).map(Math.abs).map(Number).concat(5).at(-2), 1],
  'Array.from': [(x) => Array.from({ length: 3 }, (_, i) => x ** i)[2] + Float64Array.from([x], (y) => 3 * y)[0], 7],
  'optional chains': [(x, p) => (p?.a.b(x) ?? x) + material?.energy?.(x) + (material.none?.(x) ?? 0), 25],
  'type tests': [(x) => (typeof x === 'number' && Number.isFinite(x) && !Array.isArray(weights.slice()) ? x : 0), 1],
  'data-dependent indices': [(x) => [0, 10, 20, 30][Math.floor(x + 1.5)] * x + [1, 2, 3][x] * x, 33],
  'records and maps': [(x) => Object.values({ ...{ x }, y: 2 * x })[1] + new Map([['k', x]]).get('k'), 3],
  'loops and labels': [
    (x) => {
      let sum = 0;
      outer: for (const i of [1, 2, 3, 4]) {
        for (let j = 0; j < x; j++) {
          if (i === 2) continue outer;
          if (i === 4) break outer;
          sum += i * x;
        }
      }
      do sum *= 2;
      while (sum < 50);
      for (const key in { a: 1 }) sum += key.length * x;
      return sum;
    },
    33,
  ],
  switch: [
    (x) => {
      switch (x) {
        case 1:
          return x;
        case 2: {
          const y = x * x;
          return y;
        }
        default:
          return 0;
      }
    },
    4,
  ],
  'views and aliases': [
    (x) => {
      const buffer = new Float64Array(4);
      const view = buffer.subarray(1, -1);
      view.set([x * x, 10 * x]);
      view.subarray(1)[0] += x;
      buffer.set(view, 2);
      const [first, ...rest] = buffer.toSorted();
      return buffer instanceof Float64Array ? first + rest.length * rest[2] + view[1] : 0;
    },
    37,
  ],
  'destructuring, defaults and sorting': [
    (x) => {
      const a = [3 * x, x, x * x * x];
      [a[0], a[1]] = [a[1], a[0]];
      const pick = ({ scale = x, ...others }, ...items) => scale * items[others.index];
      return pick({ index: 0 }, ...a.sort((p, q) => q - p));
    },
    32,
  ],
  'local objects and closures': [
    (x) => {
      const counter = {
        total: x,
        get square() {
          return this.total ** 2;
        },
        add(y) {
          this.total += y;
        },
      };
      let extra;
      [1, 2].forEach((k) => counter.add(scaled(k)));
      function scaled(k) {
        extra ??= x;
        return k * extra;
      }
      return counter.square;
    },
    64,
  ],
  'a caught error': [
    (x) => {
      try {
        throw new RangeError(`bad ${x}`);
      } catch ({ message }) {
        return message.length * x;
      }
    },
    5,
  ],
};

test.each(Object.entries(programs))('%s', (_, [f, slope]) => {
  expect(valueAndGrad(f, { mode })(2)).toEqual({ value: f(2), gradient: slope });
});

test('source without semicolons or spaces', () => {
  const f = new Function('x', 'var y=x\ny++\nlet z=[y]\nz[0]*=x,y=-y\nif(y>0)return-1\nelse z[0]++\nreturn-z[0]');
  expect(grad(f, { mode })(2)).toBe(-5);
});

test('captured values are read afresh', () => {
  let k = 2;
  const table = { list: [1] };
  const g = grad((x) => k * table.list[0] * x, { mode });
  expect(g(1)).toBe(2);
  k = 3;
  expect(g(1)).toBe(3);
  table.list[0] = 5;
  expect(g(1)).toBe(15);
  expect(grad((x) => k * x, { mode, scope: { k: 7 } })(1)).toBe(7);
});

test.each(['mts', 'mjs'])('a .%s program outside the test runner gets the same values and lines', (extension) => {
  const folder = mkdtempSync(join(tmpdir(), 'dual-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, `law.${extension}`);
  const lines = [
    `import { grad } from '${new URL('../../transforms/derivatives.ts', import.meta.url)}';`,
    `const f = (x) => { const square = (y) => y * y; function twice(y) { return 2 * y; }`,
    `  return Math.sqrt(twice(square(x)) * 2); };`,
    `console.log(grad(f, { mode: 'dual' })(3));`,
    `try { grad(f, { mode: 'dual' })(0); } catch (error) { console.log(error.message); }`,
  ];
  writeFileSync(file, lines.join('\n'));
  const output = execFileSync(process.execPath, ['--import', 'tsx', file], { encoding: 'utf8' });
  expect(output).toMatch(/^2\n.*law\.m.s:3: Math\.sqrt\(0\)/);
});
