// The one table of derivative rules. Tangent and adjoint mode both multiply by these partial derivatives.
import type { Builder, Operand } from '../ir/builder.js';
import { isConst, type Node } from '../ir/node.js';
import type { Primitive } from '../ir/primitives.js';

/**
 * A partial derivative, as factors that the chain rule applies one after another. Their product may leave the range of
 * doubles where the result does not: u̇/u² is an ordinary number for u = u̇ = 1e200, but 1/u² is zero.
 */
export type Slope = readonly Node[];

/** ∂r/∂(argument k) of r = op(x, y, …). */
type Rule = (b: Builder, at: { x: Node; y: Node; r: Node; k: number; args: readonly Node[] }) => Operand | Slope;

const over = (b: Builder, x: Operand): Node => b.make('div', 1, x);
const square = (b: Builder, x: Node): Node => b.make('mul', x, x);
/** 1 − x², without cancellation near ±1. */
const complement = (b: Builder, x: Node): Node => b.make('mul', b.make('sub', 1, x), b.make('add', 1, x));

const power: Rule = (b, { x, y, r, k }) => {
  const atZero = b.make('eq', x, 0);
  if (k === 1) return b.make('mul', r, b.make('log', b.make('select', atZero, 1, x)));
  // A negative power has a pole at zero anyway, so dividing by x loses nothing and saves a call.
  if (isConst(y) && y.value < 0) return [b.make('mul', y, r), over(b, x)];
  const negative = b.make('lt', b.make('stop', y), 0);
  // x⁰ is flat even at x = 0, where y x^(y − 1) would be 0 · ∞.
  const lowered = b.make('select', b.make('and', atZero, b.make('eq', y, 0)), 1, b.make('sub', y, 1));
  const reciprocal = b.make('select', negative, over(b, x), 1);
  return [b.make('mul', y, b.make('pow', x, b.make('select', negative, y, lowered))), reciprocal];
};

/** 1/(1 + x²) = q/(q + q x²) for any constant q. Where x² could overflow, q = 1/|x|. */
const arctangent: Rule = (b, { x }) => {
  const size = b.make('abs', b.make('stop', x));
  const huge = b.make('and', b.make('lt', 1e100, size), b.make('lt', size, Infinity));
  const q = b.make('select', huge, over(b, size), 1);
  return [q, over(b, b.make('add', q, b.make('mul', x, b.make('mul', q, x))))];
};

/** `null` marks a function that is constant almost everywhere. */
export const rules: Record<Primitive, Rule | null> = {
  neg: () => -1,
  add: () => 1,
  sub: (_, { k }) => (k ? -1 : 1),
  mul: (_, { x, y, k }) => (k ? x : y),
  div: (b, { y, r, k }) => (k ? [b.make('neg', r), over(b, y)] : over(b, y)),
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
  atan: arctangent,
  atan2: (b, { x, y, k }) => {
    const radius = b.make('hypot', x, y);
    return [b.make('div', k ? b.make('neg', x) : y, radius), over(b, radius)];
  },
  sinh: (b, { x }) => b.make('cosh', x),
  cosh: (b, { x }) => b.make('sinh', x),
  tanh: (b, { x }) => [b.make('sech', x), b.make('sech', x)],
  sech: (b, { x, r }) => b.make('neg', b.make('mul', r, b.make('tanh', x))),
  asinh: (b, { x }) => over(b, b.make('hypot', x, 1)),
  acosh: (b, { x }) => over(b, b.make('mul', b.make('sqrt', b.make('sub', x, 1)), b.make('sqrt', b.make('add', x, 1)))),
  atanh: (b, { x }) => over(b, complement(b, x)),
  abs: (b, { x }) => b.make('sign', x),
  fround: () => 1,
  displace: (_, { k }) => (k ? 0 : 1),
  lean: () => 0,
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

/** x y, or zero if one is zero and the other is not finite. */
function carefulProduct(b: Builder, x: Node, y: Node): Node {
  const absorbs = (zero: Node, other: Node): Node =>
    b.make('and', b.make('eq', zero, 0), b.make('not', b.make('lt', b.make('abs', other), Infinity)));
  return b.make('select', b.make('or', absorbs(x, y), absorbs(y, x)), 0, b.make('mul', x, y));
}

/** The chain rule's product of a partial derivative with a tangent or cotangent. */
export function chained(b: Builder, slope: Slope, seed: Node): Node {
  let product = seed;
  for (const factor of slope) {
    if (isConst(factor, 1)) continue;
    product = b.careful ? carefulProduct(b, factor, product) : b.make('mul', factor, product);
  }
  return product;
}

export function partial(b: Builder, op: Primitive | 'delta', args: readonly Node[], r: Node, k: number): Slope {
  const slope = op === 'delta' ? 1 : rules[op]!(b, { x: args[0], y: args[1], r, k, args });
  return [slope].flat().map((factor) => b.node(factor));
}
