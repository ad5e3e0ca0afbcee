// The one table of derivative rules. Tangent and adjoint mode both multiply by these partial derivatives.
import type { Builder, Operand } from '../ir/builder.js';
import { isConst, type Node } from '../ir/node.js';
import type { Primitive } from '../ir/primitives.js';

/** ∂r/∂(argument k) of r = op(x, y, …). */
type Rule = (b: Builder, at: { x: Node; y: Node; r: Node; k: number; args: readonly Node[] }) => Operand;

const over = (b: Builder, x: Operand): Node => b.make('div', 1, x);
const square = (b: Builder, x: Node): Node => b.make('mul', x, x);
/** 1 − x², without cancellation near ±1. */
const complement = (b: Builder, x: Node): Node => b.make('mul', b.make('sub', 1, x), b.make('add', 1, x));

const power: Rule = (b, { x, y, r, k }) => {
  const atZero = b.make('eq', x, 0);
  if (k === 1) return b.make('mul', r, b.make('log', b.make('select', atZero, 1, x)));
  // A negative power has a pole at zero anyway, so dividing by x loses nothing and saves a call.
  if (isConst(y) && y.value < 0) return b.make('mul', b.make('mul', y, r), over(b, x));
  // x⁰ is flat even at x = 0, where y x^(y − 1) would be 0 · ∞.
  const exponent = b.make('select', b.make('and', atZero, b.make('eq', y, 0)), 1, b.make('sub', y, 1));
  return b.make('mul', y, b.make('pow', x, exponent));
};

/** `null` marks a function that is constant almost everywhere. */
export const rules: Record<Primitive, Rule | null> = {
  neg: () => -1,
  add: () => 1,
  sub: (_, { k }) => (k ? -1 : 1),
  mul: (_, { x, y, k }) => (k ? x : y),
  div: (b, { y, r, k }) => (k ? b.make('neg', b.make('mul', r, over(b, y))) : over(b, y)),
  mod: (b, { x, y, r, k }) => (k ? b.make('round', b.make('div', b.make('sub', r, x), y)) : 1),
  pow: power,
  sqrt: (b, { r }) => b.make('div', 0.5, r),
  cbrt: (b, { r }) => b.make('div', 1 / 3, square(b, r)),
  hypot: (b, { r, k, args }) => b.make('div', args[k], r),
  exp: (_, { r }) => r,
  expm1: (b, { x }) => b.make('exp', x),
  log: (b, { x }) => over(b, x),
  log1p: (b, { x }) => over(b, b.make('add', 1, x)),
  log2: (b, { x }) => b.make('div', Math.LOG2E, x),
  log10: (b, { x }) => b.make('div', Math.LOG10E, x),
  sin: (b, { x }) => b.make('cos', x),
  cos: (b, { x }) => b.make('neg', b.make('sin', x)),
  tan: (b, { r }) => b.make('add', 1, square(b, r)),
  asin: (b, { x }) => over(b, b.make('sqrt', complement(b, x))),
  acos: (b, { x }) => b.make('div', -1, b.make('sqrt', complement(b, x))),
  atan: (b, { x }) => over(b, b.make('add', 1, square(b, x))),
  atan2: (b, { x, y, k }) => {
    const radius = b.make('hypot', x, y);
    return b.make('div', b.make('div', k ? b.make('neg', x) : y, radius), radius);
  },
  sinh: (b, { x }) => b.make('cosh', x),
  cosh: (b, { x }) => b.make('sinh', x),
  tanh: (b, { x }) => square(b, b.make('sech', x)),
  sech: (b, { x, r }) => b.make('neg', b.make('mul', r, b.make('tanh', x))),
  asinh: (b, { x }) => over(b, b.make('hypot', x, 1)),
  acosh: (b, { x }) => over(b, b.make('mul', b.make('sqrt', b.make('sub', x, 1)), b.make('sqrt', b.make('add', x, 1)))),
  atanh: (b, { x }) => over(b, complement(b, x)),
  abs: (b, { x }) => b.make('sign', x),
  fround: () => 1,
  sign: null,
  floor: null,
  ceil: null,
  round: null,
  trunc: null,
  imul: null,
  clz32: null,
  bitAnd: null,
  bitOr: null,
  bitXor: null,
  shiftLeft: null,
  shiftRight: null,
  shiftUnsigned: null,
};

/** The chain rule's product of a partial derivative with a tangent or cotangent. */
export function chained(b: Builder, slope: Node, factor: Node): Node {
  if (isConst(slope, 1)) return factor;
  const product = b.make('mul', slope, factor);
  if (!b.careful) return product;
  const singular = b.make('not', b.make('lt', b.make('abs', slope), Infinity));
  return b.make('select', b.make('and', singular, b.make('eq', factor, 0)), 0, product);
}

export function partial(b: Builder, op: Primitive | 'delta', args: readonly Node[], r: Node, k: number): Node {
  return b.node(op === 'delta' ? 1 : rules[op]!(b, { x: args[0], y: args[1], r, k, args }));
}
