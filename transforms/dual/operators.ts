// Operators and Math functions as the user's code meets them: operands checked, choices reported, origins noted.
import { bitOperationRefusal, isTruncation } from '../bit-operations.js';
import type { Site } from '../frontend/location.js';
import { flattened } from './flat.js';
import {
  add,
  computed,
  div,
  Dual,
  isScalar,
  mul,
  neg,
  passive,
  primal,
  type Scalar,
  sub,
  tagOf,
  withValue,
} from './number.js';
import { atan2, hypot, pow, unaryRules } from './rules.js';
import { decide, frameAt, refuse, run } from './run.js';
import { breakTie, countTest } from './ties.js';

/** An active number as its value; anything else as it is. */
export const plain = (x: unknown): unknown => (x instanceof Dual ? primal(x) : x);

export function describeValue(x: unknown): string {
  if (x === undefined || x === null) return String(x);
  if (x instanceof Dual) return 'a number';
  if (Array.isArray(x) || ArrayBuffer.isView(x)) return `an array of length ${(x as unknown[]).length}`;
  return typeof x === 'object' ? 'an object' : `a ${typeof x}`;
}

export const readingAdvice = 'Look for an index past the end of an array, a misspelt field or a missing argument.';

export function operand(x: unknown, operation: string, site?: Site): Scalar {
  if (typeof x === 'number' || x instanceof Dual) return x;
  if (typeof x === 'boolean') return Number(x);
  const advice = x === undefined ? readingAdvice : 'Arithmetic works on one number at a time.';
  return refuse(`${operation} needs a number, not ${describeValue(x)}. ${advice}`, site);
}

export function refuseParsing(site?: Site): void {
  if (!run.printed) return;
  refuse('A differentiated value loses its derivative as text. Keep it a number; structuredClone copies arrays.', site);
}

function jittered(x: Scalar, factor: number): Scalar {
  if (typeof x === 'number') return x;
  return Object.assign(mul(factor, x), { radicand: x.radicand });
}

export function traced(name: string, inputs: Scalar[], site: Site, compute: () => Scalar): Scalar {
  const evaluate = run.flattening ? () => flattened(name, inputs, compute()) : compute;
  if (run.jitter) return jittered(evaluate(), run.jitter());
  if (!run.tracing) return evaluate();
  const operation = { name, inputs: inputs.map(primal), value: NaN, frame: frameAt(site) };
  run.operation = operation;
  const result = evaluate();
  operation.value = primal(result);
  return result;
}

const rounded = (name: string, value: number, site: Site, ...operands: Scalar[]): Scalar =>
  computed(decide(value, name, site), ...operands.map(passive));

function remainder(a: Scalar, b: Scalar, site: Site): Scalar {
  const rest = primal(a) % primal(b);
  // a/b itself may round up to a whole number that it has not reached, as 1/0.1 does.
  const natural = Math.round((primal(a) - rest) / primal(b));
  const quotient = decide(natural, '%', site);
  const linear = sub(a, quotient === 0 ? 0 : mul(quotient, b));
  if (!Object.is(quotient, natural)) return linear;
  return withValue(linear, computed(rest, passive(a), passive(b)));
}

type Binary<Result> = (a: unknown, b: unknown, site: Site) => Result;

const arithmetic =
  (name: string, apply: (a: Scalar, b: Scalar, site: Site) => Scalar): Binary<Scalar> =>
  (a, b, site) => {
    const x = operand(a, name, site);
    const y = operand(b, name, site);
    if (!run.tracing && !run.jitter && !run.flattening) return apply(x, y, site);
    return traced(name, [x, y], site, () => apply(x, y, site));
  };

const bitwise = (name: string, apply: (a: number, b: number) => number): Binary<Scalar> =>
  arithmetic(name, (a, b, site) => {
    if ((tagOf(a) || tagOf(b)) && !isTruncation(name, b)) refuse(bitOperationRefusal(name), site);
    return decide(apply(primal(a), primal(b)), name, site);
  });

const comparison =
  (name: string, holds: (a: number, b: number) => boolean): Binary<boolean> =>
  (a, b, site) =>
    decide(Number(holds(plain(a) as number, plain(b) as number)), name, site) === 1;

/** A comparison by size. Unlike a test for equality, it has its ties broken. */
const ordering = (name: string, holds: (a: number, b: number) => boolean): Binary<boolean> => {
  const compare = comparison(name, holds);
  return (a, b, site) =>
    isScalar(a) && isScalar(b) && primal(a) === primal(b) ? compare(breakTie(a, b), 0, site) : compare(a, b, site);
};

const sum = arithmetic('+', add);
const text = (x: unknown): unknown => (typeof x === 'object' ? String(x) : x);

export const binaryOperators: Record<string, Binary<unknown>> = {
  '+': (a, b, site) =>
    typeof a === 'string' || typeof b === 'string' ? (text(a) as string) + (text(b) as string) : sum(a, b, site),
  '-': arithmetic('-', sub),
  '*': arithmetic('*', mul),
  '/': arithmetic('/', div),
  '%': arithmetic('%', remainder),
  '**': arithmetic('**', pow),
  '&': bitwise('&', (a, b) => a & b),
  '|': bitwise('|', (a, b) => a | b),
  '^': bitwise('^', (a, b) => a ^ b),
  '<<': bitwise('<<', (a, b) => a << b),
  '>>': bitwise('>>', (a, b) => a >> b),
  '>>>': bitwise('>>>', (a, b) => a >>> b),
  '<': ordering('<', (a, b) => a < b),
  '<=': ordering('<=', (a, b) => a <= b),
  '>': ordering('>', (a, b) => a > b),
  '>=': ordering('>=', (a, b) => a >= b),
  '==': comparison('==', (a, b) => a == b),
  '!=': comparison('!=', (a, b) => a != b),
  '===': comparison('===', (a, b) => a === b),
  '!==': comparison('!==', (a, b) => a !== b),
};

export function truthy(x: unknown, site: Site): boolean {
  countTest();
  const value = plain(x);
  return typeof value === 'number' ? decide(value ? 1 : 0, 'test for zero', site) === 1 : Boolean(value);
}

export function toNumber(x: unknown, site: Site): Scalar {
  if (typeof x !== 'string') return operand(x, 'Conversion', site);
  refuseParsing(site);
  return Number(x);
}

export const unaryOperators: Record<string, (x: unknown, site: Site) => unknown> = {
  '+': toNumber,
  '-': (x, site) => {
    const value = operand(x, '-', site);
    // The literal −Infinity is not a fault of the minus sign.
    return typeof value === 'number' ? -value : traced('-', [value], site, () => neg(value));
  },
  '~': (x, site) => decide(~primal(operand(x, '~', site)), '~', site),
  '!': (x, site) => !truthy(x, site),
  typeof: (x) => typeof plain(x),
};

type MathRule = (xs: Scalar[], site: Site) => Scalar;

/** The earlier argument wins a tie that is not broken. */
const extremum =
  (name: 'min' | 'max'): MathRule =>
  (xs, site) => {
    const values = xs.map(primal);
    const best = Math[name](...values);
    let index = values.findIndex((value) => value === best || Number.isNaN(value));
    const winning = name === 'max' ? 1 : -1;
    for (let k = index + 1; k < xs.length; k++)
      if (values[k] === best && breakTie(xs[k], xs[index]) === winning) index = k;
    const chosen = decide(index, `Math.${name}`, site);
    return chosen === index && (index < 0 || typeof xs[index] === 'number') ? best : xs[chosen];
  };

const steps = ['floor', 'ceil', 'round', 'trunc', 'clz32'] as const;

const signOf = (x: Scalar): number => (primal(x) === 0 && breakTie(x, 0)) || Math.sign(primal(x));

/** Each function of `Math`, after the number of arguments that it reads; 0 stands for all. */
export const mathRules = new Map<string, [number, MathRule]>([
  ['min', [0, extremum('min')]],
  ['max', [0, extremum('max')]],
  ['sign', [1, ([x], site) => rounded('Math.sign', signOf(x), site, x)]],
  ['hypot', [0, (xs) => hypot(...xs)]],
  ['pow', [2, ([a, b]) => pow(a, b)]],
  ['atan2', [2, ([y, x]) => atan2(y, x)]],
  ['imul', [2, ([a, b], site) => rounded('Math.imul', Math.imul(primal(a), primal(b)), site)]],
]);
mathRules.set('abs', [
  1,
  ([x], site) => {
    const sign = decide(signOf(x) || 0, 'Math.abs', site);
    const result = mul(sign, x);
    if (primal(x) !== 0) return result;
    return tagOf(x) ? withValue(result, 0) : 0;
  },
]);
for (const [name, apply] of Object.entries(unaryRules)) mathRules.set(name, [1, ([x]) => apply(x)]);
for (const name of steps)
  mathRules.set(name, [1, ([x], site) => rounded(`Math.${name}`, Math[name](primal(x)), site, x)]);
