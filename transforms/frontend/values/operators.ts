import { Node } from '../../ir/node.js';
import { type Operator, operators } from '../../ir/primitives.js';
import { sameContents } from './contents.js';
import type { Machine } from './machine.js';
import {
  Choice,
  type Condition,
  describe,
  isBoolean,
  isCaptured,
  isKnown,
  isNumber,
  Made,
  MESSAGE,
  type Scalar,
  BufferedArray,
  type Value,
} from './value.js';

export const UNKNOWN_TEXT = 'Text that depends on the data can only be passed on or thrown. Work with the numbers.';

export function toNumber(m: Machine, value: Value): Scalar {
  if (isNumber(value)) return value;
  return m.each(value, (one) => {
    if (isNumber(one)) return one;
    if (isBoolean(one)) return m.op('select', one, 1, 0);
    if (one === MESSAGE) m.refuse(UNKNOWN_TEXT);
    const hint = one === undefined ? ' Is an index out of range, or a key or argument missing?' : '';
    return m.fault(`A number is needed here, but this is ${describe(one)}.${hint}`);
  }) as Scalar;
}

export function truth(m: Machine, value: Value): Condition {
  if (value instanceof Choice) return m.each(value, (one) => truth(m, one)) as Condition;
  if (!(value instanceof Node)) return Boolean(value);
  // This is a test for equality with zero, so no tie is broken in it.
  return value.type === 'boolean' ? value : m.op('lt', 0, m.op('abs', m.op('stop', value)));
}

/** Whether the value is one that `test` accepts. */
export const is = (m: Machine, value: Value, test: (value: Value) => boolean): Condition =>
  m.each(value, test) as Condition;

export const isNullish = (value: Value): boolean => value === undefined || value === null;

/** A tie goes to the first argument, and NaN wins. A selection keeps the loser's derivative out altogether. */
export function extreme(m: Machine, a: Scalar, b: Scalar, largest: boolean): Scalar {
  const wins = m.op('or', largest ? m.op('le', b, a) : m.op('le', a, b), m.op('not', m.op('eq', a, a)));
  const result = m.op('select', wins, a, b);
  const [x, y] = [a, b].map((side) => m.b.node(side).range);
  const pick = largest ? Math.max : Math.min;
  // A clamped index is then known to be in range.
  if (x && y && wins instanceof Node && result instanceof Node) result.range = [pick(x[0], y[0]), pick(x[1], y[1])];
  return result;
}

/** Whether two arrays, records or functions are one and the same. */
function identical(m: Machine, a: Value, b: Value): Condition {
  if (a === b) return true;
  const addresses = [a, b].map((side) => (side instanceof Made ? side.address : undefined));
  const isOfCapture = addresses.map((address) => address !== undefined && address.store.born < 0);
  // A table keeps the numbers of what it captures, but not which objects those are.
  if ((isOfCapture[0] || isCaptured(a)) && (isOfCapture[1] || isCaptured(b)))
    m.refuse('The entries of a long captured array cannot be compared by identity. Compare their indices.');
  if (!(a instanceof Made && b instanceof Made)) return false;
  const [first, second] = addresses;
  if (first && second) return sameContents(first.contents, second.contents) && m.op('eq', first.offset, second.offset);
  if (a instanceof BufferedArray && b instanceof BufferedArray && a.store.pool && a.store.pool === b.store.pool)
    return m.op('eq', a.offset, b.offset);
  // Two copies that a loop made of one thing would pass for different things.
  const [x, y] = [a, b].map((side) => (side instanceof BufferedArray ? side.store : side));
  if (x.copiedBy && y.copiedBy) m.unshare(x);
  return false;
}

export function equal(m: Machine, left: Value, right: Value, loose = false): Condition {
  if (isNumber(left) && isNumber(right)) return m.op('eq', left, right);
  return m.each(left, (a) =>
    m.each(right, (b) => {
      if (isKnown(a) && isKnown(b)) return loose ? converted(m, [a, b], () => a == b) : a === b;
      if (isBoolean(a) && isBoolean(b)) return m.op('select', a, b, m.op('not', b));
      const scalars = [a, b].every((x) => isNumber(x) || (loose && isBoolean(x)));
      if (scalars) return m.op('eq', toNumber(m, a), toNumber(m, b));
      if (a === MESSAGE || b === MESSAGE) m.refuse('Text made from numbers cannot be compared. Compare the numbers.');
      return identical(m, a, b);
    }),
  ) as Condition;
}

const arithmetic = new Map(Object.entries(operators).map(([name, [symbol]]) => [symbol, name as Operator | 'pow']));
arithmetic.set('**', 'pow');

const isText = (value: Value): boolean => typeof value === 'string' || value === MESSAGE;

/** A conversion of known values. That of a captured object reads its contents, which may change. */
export const converted = <T>(m: Machine, values: Value[], convert: () => T): T =>
  values.some(isCaptured) ? m.watch.computed(convert) : convert();

export const concatenate = (m: Machine, parts: Value[]): Value =>
  parts.every(isKnown) ? converted(m, parts, () => parts.map(String).join('')) : MESSAGE;

export function binary(m: Machine, symbol: string, a: Value, b: Value): Value {
  if (symbol === '===' || symbol === '==') return equal(m, a, b, symbol === '==');
  if (symbol === '!==' || symbol === '!=') return m.op('not', equal(m, a, b, symbol === '!='));
  if (!isNumber(a) || !isNumber(b)) {
    const mayBeText = [a, b].some((x) => m.optionsOf(x).some((option) => isText(option.value)));
    if (symbol === '+' && mayBeText) return m.each(a, (x) => m.each(b, (y) => concatenate(m, [x, y])));
    if (typeof a === 'string' && typeof b === 'string' && !arithmetic.has(symbol))
      return binary(m, symbol, Number(a > b), Number(b > a));
  }
  const x = toNumber(m, a);
  const y = toNumber(m, b);
  if (symbol === '<' || symbol === '<=') return m.op(symbol === '<' ? 'lt' : 'le', x, y);
  if (symbol === '>' || symbol === '>=') return m.op(symbol === '>' ? 'lt' : 'le', y, x);
  return m.op(arithmetic.get(symbol)!, x, y);
}
