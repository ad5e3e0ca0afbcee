import { describe, expect, it } from 'vitest';
import { checkDerivatives, dot, grad, hessian, interpolate, jacobian, jvp, solveLocal, valueAndGrad } from 'pistou';
import { inspectedScopes } from '../../transforms/frontend/scopes.js';
import { layoutOf } from '../../transforms/frontend/values/layout.js';
import { compileProgram } from '../../transforms/program.js';
import { cheap } from './smooth-at-ties.js';
import { expectTrueDerivatives } from './ties.js';

const { abs, max, min, sign, sqrt } = Math;
const identity = (x) => max(x, 0) + min(x, 0);

describe.each(['transform', 'dual'])('%s', (mode) => {
  const first = (f) => jacobian(f, { mode });

  it.each(Object.keys(cheap))('%s has its true derivatives', (name) => expectTrueDerivatives(cheap[name], mode));

  it('takes long arrays', () => {
    const zeros = new Float64Array(300);
    const total = (x) => x.reduce((sum, entry, i) => sum + i * identity(entry), 0);
    expect(grad(total, { mode })(zeros)).toEqual(zeros.map((_, i) => i));
  });

  it('keeps the conventions at a real kink, output by output', () => {
    expect(first(([x, y]) => [identity(x), abs(y), max(x, y), identity(x) + abs(y)])([0, 0])).toEqual([[1, 0], [0, 0], [1, 0], [2, 0]]); // prettier-ignore
    const median = (x) => x.toSorted((a, b) => a - b)[1];
    expect(first(median)([1, 1, 1])).toEqual([0, 1, 0]);
    expect(hessian(([x, y]) => abs(x * y), { mode })([0, 0]).flat()).toEqual([0, 0, 0, 0]);
    const level = Array(20).fill(1);
    const firstAxis = level.map((_, i) => Number(i === 0));
    expect(jvp((x) => max(...x), { mode })(firstAxis, level)).toBe(1);
  });

  it('never changes a value', () => {
    for (const f of [(x) => sign(x) + x, (x) => sign(x) ** 2 * (1 + 3 * x) + x])
      expect(valueAndGrad(f, { mode })(0)).toEqual({ value: 0, gradient: 1 });
  });

  it('leaves a side that is NaN, throws or never ends', () => {
    const guarded = (x) => (dot(x, x) > 0 ? x[0] / sqrt(dot(x, x)) : 2 * x[0]);
    expect(first(guarded)([0, 0])).toEqual([2, 0]);
    const table = [1, 2];
    const indexed = (x) => table[abs(x) > 0 ? 2 : 1] * x;
    expect(first(indexed)(0)).toBe(2);
    const halving = (x) => {
      let y = x;
      while (abs(y) > 0) y /= 2;
      return 3 * x + y;
    };
    expect(first(halving)(0)).toBe(4);
  });
});

it('passes the check at a tie', () => {
  const [kinked, , x] = cheap['logistic loss'];
  expect(checkDerivatives(kinked, [x])).toMatchObject({ ok: true, order: 2, kinks: [] });
});

it('meets no tie where only the guess of a local solve lies on a kink', () => {
  const f = (load) => solveLocal((slip) => slip + interpolate([0, 1], [0, 3], slip) - load, 0);
  const compiled = compileProgram({ kind: 'grad', f, wrt: 0, scopes: inspectedScopes }, [layoutOf(1)]);
  compiled.accept([2]);
  expect(compiled.run()).toEqual([0.25, -1]);
});

it('does not watch code that cannot tie, or that always picks a whole side', () => {
  const watches = (f) =>
    compileProgram({ kind: 'grad', f, wrt: 0, scopes: inspectedScopes }, [layoutOf(1)]).reportsTies;
  const guarded = (x) => {
    if (x < 0) throw new Error('negative');
    return sqrt(x);
  };
  expect([Math.exp, guarded, (x) => max(2 * x - 1, 0) ** 2, identity].map(watches)).toEqual([
    false,
    false,
    false,
    true,
  ]);
});
