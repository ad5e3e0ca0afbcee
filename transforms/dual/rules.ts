// Derivatives of the smooth functions. Each is written in dual arithmetic, so it nests to any order.
import {
  add,
  chain,
  chain2,
  computed,
  div,
  Dual,
  mul,
  neg,
  partAt,
  passive,
  primal,
  type Scalar,
  slopesOver,
  sub,
  tagOf,
  valueAt,
  withValue,
} from './number.js';

type Unary = (x: Scalar) => Scalar;

/** `slope` is given the argument and the result. */
function rule(plain: (x: number) => number, slope: (x: Scalar, y: Scalar) => Scalar): Unary {
  return function apply(x: Scalar): Scalar {
    if (typeof x === 'number' || x.tag === 0) return computed(plain(primal(x)), x);
    const y = apply(x.value);
    return chain(y, slope(x.value, y), x);
  };
}

/** A rule whose slope is the square of `root`. The square is never formed, as it may underflow when the result does not. */
function squaredRule(plain: (x: number) => number, root: Unary): Unary {
  return function apply(x: Scalar): Scalar {
    if (typeof x === 'number' || x.tag === 0) return computed(plain(primal(x)), x);
    const factor = root(x.value);
    return chain(apply(x.value), factor, chain(0, factor, x));
  };
}

// Adding zero turns √−0 = −0 into 0, so that the slope there is +∞.
const root = rule(Math.sqrt, (_, y) => div(0.5, add(y, 0)));

/** Lets each level of the square root `y` remember the same level of `x`. */
function noteRadicand(y: Scalar, x: Scalar): void {
  if (!(x instanceof Dual && y instanceof Dual && x.tag > 0)) return;
  y.radicand = x;
  noteRadicand(y.value, x.value);
}

function sqrt(x: Scalar): Scalar {
  const y = root(x);
  noteRadicand(y, x);
  return y;
}

const exp = rule(Math.exp, (_, y) => y);
const sin: Unary = rule(Math.sin, (x) => cos(x));
const cos: Unary = rule(Math.cos, (x) => neg(sin(x)));
const sinh: Unary = rule(Math.sinh, (x) => cosh(x));
const cosh: Unary = rule(Math.cosh, (x) => sinh(x));
const tanh: Unary = squaredRule(Math.tanh, (x) => sech(x));
// 1 − tanh² cancels, and differentiating 1/cosh gives ∞/∞ past 710.
const sech: Unary = rule(
  (x) => 1 / Math.cosh(x),
  (x, y) => neg(mul(tanh(x), y)),
);
const oneMinusSquare: Unary = (x) => mul(sub(1, x), add(1, x));
const overSquare = (a: Scalar, b: Scalar): Scalar => div(div(a, b), b);

export const unaryRules = {
  sqrt,
  exp,
  sin,
  cos,
  sinh,
  cosh,
  tanh,
  cbrt: rule(Math.cbrt, (_, y) => overSquare(1 / 3, y)),
  expm1: rule(Math.expm1, exp),
  log: rule(Math.log, (x) => div(1, x)),
  log2: rule(Math.log2, (x) => div(Math.LOG2E, x)),
  log10: rule(Math.log10, (x) => div(Math.LOG10E, x)),
  log1p: rule(Math.log1p, (x) => div(1, add(1, x))),
  tan: rule(Math.tan, (_, y) => add(1, mul(y, y))),
  asin: rule(Math.asin, (x) => div(1, root(oneMinusSquare(x)))),
  acos: rule(Math.acos, (x) => div(-1, root(oneMinusSquare(x)))),
  atan: squaredRule(Math.atan, (x) => div(1, hypot(1, x))),
  asinh: rule(Math.asinh, (x) => div(1, hypot(1, x))),
  acosh: rule(Math.acosh, (x) => div(div(1, root(sub(x, 1))), root(add(x, 1)))),
  atanh: rule(Math.atanh, (x) => div(1, oneMinusSquare(x))),
  fround: rule(Math.fround, () => 1),
} satisfies Partial<Record<keyof Math, Unary>>;

export function hypot(...xs: Scalar[]): Scalar {
  const tag = Math.max(0, ...xs.map(tagOf));
  if (tag === 0) return computed(Math.hypot(...xs.map(primal)), ...xs);
  const length = hypot(...xs.map((x) => valueAt(x, tag)));
  let sum: Dual | undefined;
  for (const x of xs) {
    const dx = partAt(x, tag);
    if (dx) sum = chain2(length, 1, sum, div(dx.value, length), dx);
  }
  return sum!;
}

export function atan2(a: Scalar, b: Scalar): Scalar {
  const tag = Math.max(tagOf(a), tagOf(b));
  if (tag === 0) return computed(Math.atan2(primal(a), primal(b)), a, b);
  const y = valueAt(a, tag);
  const x = valueAt(b, tag);
  const radius = hypot(x, y);
  return chain2(atan2(y, x), overSquare(x, radius), partAt(a, tag), neg(overSquare(y, radius)), partAt(b, tag));
}

/** aᵇ (ln a)ᵏ. This family is closed under differentiation, and each member tends to 0 at a = 0 when b > 0. */
function powerLog(a: Scalar, b: Scalar, k: number): Scalar {
  if (k === 0 && b === 0) return 1;
  if (k === 0 && b === 1) return a;
  const tag = Math.max(tagOf(a), tagOf(b));
  if (tag === 0) {
    const x = primal(a);
    const y = primal(b);
    if (k === 0) return computed(x ** y, a, b);
    return computed(x === 0 && y > 0 ? 0 : x ** y * Math.log(x) ** k, a, b);
  }
  const x = valueAt(a, tag);
  const y = valueAt(b, tag);
  const da = k === 0 && y === 0 ? undefined : partAt(a, tag);
  const db = partAt(b, tag);
  // For a negative y, x^(y − 1) may leave the range of doubles where x^y dx/x does not.
  const divides = primal(y) < 0;
  const exponent = divides ? y : sub(y, 1);
  let byBase: Scalar = 0;
  if (da && y !== 0) byBase = mul(y, powerLog(x, exponent, k));
  if (da && k > 0) byBase = add(byBase, mul(k, powerLog(x, exponent, k - 1)));
  return chain2(powerLog(x, y, k), byBase, da && divides ? slopesOver(da, x) : da, db ? powerLog(x, y, k + 1) : 0, db);
}

export function pow(a: Scalar, b: Scalar): Scalar {
  if (b === 2 && a instanceof Dual && a.radicand) return withValue(a.radicand, powerLog(passive(a), 2, 0));
  return powerLog(a, b, 0);
}
