import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { grad, hessian, jacobian, jvp, vjp } from '../../transforms/derivatives.js';
import { traceNonFinite } from '../../transforms/dual/index.js';
import { InputError, SolveError } from '../../transforms/errors.js';
import { dot } from '../../transforms/math/tensor.js';

const mode = 'dual';
const lines = readFileSync(new URL(import.meta.url), 'utf8').split('\n');
const lineOf = (text) => `dual-errors.test.ts:${lines.findIndex((line) => line.includes(text)) + 1}`;

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

describe('refusals name the line', () => {
  let calls = 0;
  const state = { list: [1], buffer: new Float64Array(2) };
  const hidden = [0];
  const holder = Object.defineProperty({}, 'list', { get: () => hidden });
  const opaque = new Proxy(Math.sin, {});
  const endless = (x) => endless(x) + 1;

  // Each case stays on one line, since the test looks for that line in the message.
  // prettier-ignore
  test.each([
    ['random', (x) => x[0] * Math.random(), /Math.random/],
    ['binding', (x) => x[0] * ++calls, /captured variable calls/],
    ['array', (x) => { state.list[0] = x[0]; }, /captured array/],
    ['record', (x) => { state.extra = x[0]; }, /captured object/],
    ['method', (x) => state.list.push(x[0]), /captured array/],
    ['view', (x) => state.buffer.subarray(1).fill(x[0])[0], /captured array/],
    ['getter', (x) => { holder.list[0] = x[0]; }, /captured array/],
    ['opaque', (x) => opaque(x[0]), /cannot be read/],
    ['single', (x) => { new Float32Array(1)[0] = x[0]; }, /cannot hold a derivative/],
    ['text', (x) => JSON.parse(JSON.stringify(x))[0], /loses its derivative/],
    ['async', async (x) => x[0], /async/],
    ['past the end', (x) => x[0] * x[2], /not undefined/],
    ['past the last row', (x) => x[2][0], /no entries in undefined/],
    ['in a helper', (x) => dot([1, x], x), /not an array/],
    ['not scalar', (x) => x, /Use jacobian/],
    ['nothing', (x) => x[2], /must return numbers/],
  ])('%s', (name, f, reason) => {
    const error = thrownBy(() => grad(f, { mode })([1, 2]));
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(reason);
    expect(error.message).toContain(`${lineOf(`['${name}',`)}:`);
    expect([calls, state, hidden]).toEqual([0, { list: [1], buffer: new Float64Array(2) }, [0]]);
  });

  test('generators, endless recursion, and a refusal inside try', () => {
    function* twice(x) {
      yield 2 * x;
    }
    const guarded = (x) => {
      try {
        return x * Math.random();
      } catch {
        return x;
      }
    };
    expect(() => grad((x) => [...twice(x)][0], { mode })(1)).toThrow(`${lineOf('function* twice')}: A generator`);
    expect(() => grad(endless, { mode })(1)).toThrow(/1000 deep/);
    expect(() => grad(guarded, { mode })(1)).toThrow(/Math.random/);
  });

  test('arguments and vectors of the wrong shape', () => {
    const same = (x) => x;
    expect(() => grad(same, { mode, wrt: 1 })(1)).toThrow(`${lineOf('const same')}: wrt is 1`);
    expect(() => grad(same, { mode })('1')).toThrow(/not a string/);
    expect(() => jvp(same, { mode })([[1]], [[1, 2]])).toThrow(/\[0\] is an array of length 1, not .* 2/);
    expect(() => vjp(same, { mode })({ a: 1, b: 1 }, { a: 1 })).toThrow(/extra entry \.b/);
  });
});

test("the user's error comes out as it is", () => {
  const f = (J) => {
    throw new RangeError(`J = ${J} or ` + J.toFixed(1));
  };
  expect(thrownBy(() => grad(f, { mode })(-2))).toStrictEqual(new RangeError('J = -2 or -2.0'));
});

test.each([
  ['norm', (x) => Math.sqrt(dot(x, x)), 'Math.sqrt(0)'],
  ['cosine', (x) => Math.cos(Math.hypot(...x)), 'Math.hypot(0, 0)'],
  ['exponent', (x) => (x[0] - 2) ** x[1], '(-2) ** 0'],
  ['inner', (x) => grad((y) => Math.atan2(y, x[0]))(0), 'Math.atan2(0, 0)'],
])('a derivative that does not exist is an error: %s', (name, f, operation) => {
  for (const kind of [grad, hessian]) {
    const error = thrownBy(() => kind(f, { mode })([0, 0]));
    expect(error).toBeInstanceOf(SolveError);
    expect(error.message).toContain(`${lineOf(`['${name}',`)}: ${operation}`);
    expect(error.message).toContain('No derivative exists there as written');
  }
});

describe('traceNonFinite', () => {
  const residual = (h, J) => {
    const unused = Math.sqrt(-1);
    const least = [h, J].reduce((a, b) => Math.min(a, b), Infinity);
    const stored = Float64Array.of(1 / h - 1, unused);
    const volume = Math.log(J);
    return { r: [least + 0 * stored[0], volume] };
  };

  test('follows the value that reaches the result', () => {
    expect(traceNonFinite(residual, [1, 2])).toBeUndefined();
    expect(traceNonFinite(residual, [0, 2])).toMatchObject({ operation: '/', inputs: [1, 0], inDerivative: false });
    expect(traceNonFinite(residual, [0, 2]).where).toContain(lineOf('const stored'));
    expect(traceNonFinite(jacobian(residual), [1, -2]).message).toContain(`${lineOf('const volume')}: Math.log(-2)`);
  });

  test('tells a slope from a value, and an input from both', () => {
    const slope = grad((x) => 2 * Math.sqrt(x));
    expect(traceNonFinite((x) => slope(x) + 1, [0])).toMatchObject({ operation: 'Math.sqrt', inDerivative: true });
    const norm = grad((x) => Math.hypot(x, x));
    expect(traceNonFinite(norm, [0])).toMatchObject({ operation: 'Math.hypot', inputs: [0, 0], inDerivative: true });
    expect(traceNonFinite((x) => [x], [NaN]).operation).toBe('input');
    expect(traceNonFinite((x) => dot(x, x) + 1, [[1e200]]).where).toContain(lineOf('[[1e200]]'));
  });
});
