// Algebraic identities, applied as each node is made. They keep finite results to the last bit, but for the sign of
// zero and for powers with a constant exponent. x · 0 = 0 is what deletes the work on zero seeds.
import { isConst, type Node, type Op } from './node.js';
import { evaluate, isPrimitive } from './primitives.js';
import { compareRanges } from './range.js';

export interface Maker {
  make(op: Op, ...args: (Node | number)[]): Node;
  constant(value: number | boolean): Node;
  /** A condition's value, where the enclosing branches decide it. */
  known(condition: Node): boolean | undefined;
}

const isPowerOfTwo = (x: number): boolean => {
  const exponent = Math.log2(Math.abs(x));
  return Math.abs(exponent) < 64 && 2 ** Math.round(exponent) === Math.abs(x);
};
const opposite = (a: Node, b: Node): boolean =>
  (a.op === 'not' && a.args[0] === b) || (b.op === 'not' && b.args[0] === a);

/** Whether a value plainly has no derivative: it is a whole number, a constant, or already stopped. */
const isPassive = (x: Node): boolean => Boolean(x.range) || isConst(x) || x.op === 'stop';

const comparisons = {
  lt: (a: number, b: number) => a < b,
  le: (a: number, b: number) => a <= b,
  eq: (a: number, b: number) => a === b,
};

/** Whether a negation may be folded into what uses it. One with a name stays, for readable output. */
const isBareNegation = (x: Node): boolean => x.op === 'neg' && !x.name;

function power(m: Maker, x: Node, n: number): Node | undefined {
  if (n === 0) return m.constant(1);
  if (n === 1) return x;
  if (n === 0.5) return m.make('sqrt', x);
  // A squared norm is smooth at zero, though the norm is not.
  if (n === 2 && x.op === 'sqrt') return m.make('select', m.make('lt', x.args[0], 0), NaN, x.args[0]);
  if (!Number.isInteger(n) || Math.abs(n) > 16) return undefined;
  if (n < 0) return m.make('div', 1, m.make('pow', x, -n));
  if (n === 2) return m.make('mul', x, x);
  return n % 2 ? m.make('mul', x, m.make('pow', x, n - 1)) : m.make('pow', m.make('pow', x, 2), n / 2);
}

function product(m: Maker, a: Node, b: Node): Node | undefined {
  if (isConst(a, 0)) return m.constant(0);
  if (isConst(a, 1)) return b;
  if (isConst(a) && a.value < 0) return m.make('neg', m.make('mul', -a.value, b));
  if (isBareNegation(a)) return m.make('neg', m.make('mul', a.args[0], b));
  if (isBareNegation(b)) return m.make('neg', m.make('mul', a, b.args[0]));
  const inner = b.op === 'mul' && !b.name && b.args[0];
  if (isConst(a) && inner && isConst(inner) && (isPowerOfTwo(a.value) || isPowerOfTwo(inner.value)))
    return m.make('mul', a.value * inner.value, b.args[1]);
  return undefined;
}

function choice(m: Maker, condition: Node, a: Node, b: Node): Node | undefined {
  const known = m.known(condition);
  if (known !== undefined) return known ? a : b;
  if (a === b) return a;
  if (condition.op === 'not') return m.make('select', condition.args[0], b, a);
  if (a.op === 'select' && a.args[0] === condition) return m.make('select', condition, a.args[1], b);
  if (b.op === 'select' && b.args[0] === condition) return m.make('select', condition, a, b.args[2]);
  if (a.type !== 'boolean') return undefined;
  return m.make('or', m.make('and', condition, a), m.make('and', m.make('not', condition), b));
}

function connective(m: Maker, a: Node, b: Node, absorbing: boolean): Node | undefined {
  const x = m.known(a);
  const y = m.known(b);
  if (x === absorbing || y === absorbing || opposite(a, b)) return m.constant(absorbing);
  if (x !== undefined || a === b) return b;
  return y !== undefined ? a : undefined;
}

/** Something simpler that equals `op(args)`. Commutative operations come with any constant first. */
export function simplify(m: Maker, op: Op, args: readonly Node[]): Node | undefined {
  const a = args[0];
  const b = args[1];
  // A constant argument of an inner derivative still moves when a tie is broken.
  if (op === 'displace') return undefined;
  if (a.op === 'const' && (!b || b.op === 'const') && isPrimitive(op) && args.every((arg) => isConst(arg)))
    return m.constant(evaluate[op](...args.map((x) => x.value)));
  switch (op) {
    case 'neg':
      return a.op === 'neg' ? a.args[0] : undefined;
    case 'add':
      if (isConst(a, 0)) return b;
      if (a === b) return m.make('mul', 2, a);
      if (isBareNegation(b)) return m.make('sub', a, b.args[0]);
      return isBareNegation(a) ? m.make('sub', b, a.args[0]) : undefined;
    case 'sub':
      if (isConst(b, 0)) return a;
      if (isConst(a, 0)) return m.make('neg', b);
      if (a === b) return m.constant(0);
      if (isBareNegation(b)) return m.make('add', a, b.args[0]);
      return isBareNegation(a) ? m.make('neg', m.make('add', a.args[0], b)) : undefined;
    case 'mul':
      return product(m, a, b);
    case 'div':
      if (isConst(a, 0)) return a;
      if (isConst(b) && isPowerOfTwo(b.value)) return m.make('mul', 1 / b.value, a);
      return isBareNegation(a) ? m.make('neg', m.make('div', a.args[0], b)) : undefined;
    case 'pow':
      return isConst(b) ? power(m, a, b.value) : undefined;
    case 'floor':
    case 'ceil':
    case 'round':
    case 'trunc':
      return a.range ? a : undefined;
    case 'freeze':
      return isPassive(a) || a.op === 'freeze' ? a : undefined;
    case 'stop':
      if (isPassive(a)) return a;
      return a.op === 'delta' ? m.constant(0) : undefined;
    case 'delta':
      if (isPassive(a)) return m.constant(0);
      return a.op === 'delta' ? a : undefined;
    case 'lt':
    case 'le':
    case 'eq': {
      if (isConst(a) && isConst(b)) return m.constant(comparisons[op](a.value, b.value));
      const outcome = compareRanges(op, a, b);
      return outcome === undefined ? undefined : m.constant(outcome);
    }
    case 'not':
      if (a.op === 'not') return a.args[0];
      return isConst(a) ? m.constant(!a.value) : undefined;
    case 'and':
    case 'or':
      return connective(m, a, b, op === 'or');
    case 'select':
      return choice(m, a, b, args[2]);
    case 'size':
      return a.op === 'alloc' ? a.args[0] : a.data && m.constant(a.data.length);
    default:
      return undefined;
  }
}
