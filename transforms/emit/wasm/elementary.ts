// The primitives on two numbers at once. exp, log and pow are inline; the rarer ones call JavaScript's, lane by lane.
import { mathNames, type Primitive } from '../../ir/primitives.js';
import { call, type Code, f64, f64x2, get, i32, i64x2, set, v128, when } from './instructions.js';
import type { Signature } from './module.js';

const arity = (name: string): number => (['atan2', 'hypot', 'pow', 'imul', 'mod'].includes(name) ? 2 : 1);

/** What a module with these primitives must import, in this order. */
export const mathImports = [...mathNames, 'mod'].map((name): Signature & { name: string } => ({
  name,
  params: new Array(arity(name)).fill('f64'),
  result: 'f64',
}));

/** Statements so far, and ways to name a value or a constant. Operands must be cheap to read twice. */
export interface Scratch {
  code: Code[];
  local(): number;
  constant(x: number): Code;
}

const { add, sub, mul, div, lt, eq, abs } = f64x2;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
/** Adding this leaves the nearest integer in the low bits. */
const ROUNDER = 1.5 * 2 ** 52;

function hold(s: Scratch, value: Code): Code {
  const local = s.local();
  s.code.push(set(local, value));
  return get(local);
}

/** Σ cₖ xᵏ by Estrin's scheme, whose chain of dependence is short. */
function polynomial(s: Scratch, x: Code, coefficients: number[]): Code {
  let terms = coefficients.map((c) => s.constant(c));
  for (let power = x; terms.length > 1; power = hold(s, mul(power, power)))
    terms = terms.flatMap((term, k) =>
      k % 2 ? [] : [k + 1 < terms.length ? add(term, mul(terms[k + 1], power)) : term],
    );
  return terms[0];
}

const bitsOf = (x: number): bigint => new BigUint64Array(Float64Array.of(x).buffer)[0];
const fromBits = (bits: bigint): number => new Float64Array(BigUint64Array.of(bits).buffer)[0];

/**
 * (2 atanh t − 2t)/t³ = 2/3 + 2t²/5 + … as a polynomial in t², interpolated at the 7 Chebyshev points of
 * [0, (3 − 2√2)²]. It gives 2 atanh t there to a relative 5e-18.
 */
const ATANH_TAIL = [
  0.666666666666667, 0.39999999999899505, 0.28571428625975487, 0.2222221113479508, 0.18182889125261723,
  0.15331721600556042, 0.14616449685043406,
];
/** An exponent field, put in the low bits of 2⁵², is the exponent plus this. */
const EXPONENT_BIAS = 2 ** 52 + 1023;

/**
 * The argument of a logarithm as a normal number, and the bias of its exponent. Only rare arguments need any work: a
 * subnormal one is scaled up, and the others get a bias that makes the exponent −∞, ∞ or NaN.
 */
function normalised(s: Scratch, x: Code): { normal: Code; bias: Code } {
  const c = s.constant;
  const normal = s.local();
  const bias = s.local();
  const tiny = lt(x, c(2 ** -1022));
  const finite = add(get(bias), v128.and(tiny, c(54)));
  // A mask of ones is a NaN.
  const special = v128.bitselect(c(Infinity), v128.or(f64x2.neg(x), lt(x, c(0))), eq(x, c(0)));
  const repair = [
    set(bias, v128.bitselect(finite, special, v128.and(lt(c(0), x), lt(x, c(Infinity))))),
    set(normal, v128.bitselect(mul(x, c(2 ** 54)), x, tiny)),
  ];
  const usual = v128.and(f64x2.le(c(2 ** -1022), x), lt(x, c(Infinity)));
  s.code.push(set(normal, x), set(bias, c(EXPONENT_BIAS)), when(i32.eqz(i64x2.allTrue(usual)), repair));
  return { normal: get(normal), bias: get(bias) };
}

/** With x = 2ᵏ m, m = 1 + f in [√½, √2) and t = f/(1 + m): log m = 2 atanh t = f − t f + t³ · tail. */
function log(s: Scratch, x: Code): Code {
  const c = s.constant;
  const { normal, bias } = normalised(s, x);
  const shifted = hold(s, i64x2.add(normal, c(fromBits(bitsOf(1) - bitsOf(Math.SQRT1_2)))));
  const m = hold(s, i64x2.add(v128.and(shifted, c(fromBits(2n ** 52n - 1n))), c(Math.SQRT1_2)));
  const one = hold(s, c(1));
  const f = hold(s, sub(m, one));
  const t = hold(s, div(f, add(m, one)));
  const z = hold(s, mul(t, t));
  const tail = hold(s, polynomial(s, z, ATANH_TAIL));
  const k = hold(s, sub(v128.or(i64x2.shrU(shifted, i32.const(52)), c(2 ** 52)), bias));
  const small = add(sub(mul(k, c(LN2_LOW)), mul(t, f)), mul(mul(t, z), tail));
  return add(add(mul(k, c(LN2_HIGH)), f), small);
}

/** eˣ = 2ᵏ eʳ with |r| ≤ ½ log 2, by Taylor's series. 2ᵏ comes in two halves, so that it may overflow or underflow. */
function exp(s: Scratch, given: Code): Code {
  const c = (value: number): Code => s.constant(value);
  const x = hold(s, v128.bitselect(c(-750), v128.bitselect(c(750), given, lt(c(750), given)), lt(given, c(-750))));
  const k = hold(s, sub(add(mul(x, c(Math.LOG2E)), c(ROUNDER)), c(ROUNDER)));
  const r = hold(s, sub(sub(x, mul(k, c(LN2_HIGH))), mul(k, c(LN2_LOW))));
  const inverseFactorials = [1 / 2];
  for (let n = 3; n <= 13; n++) inverseFactorials.push(inverseFactorials.at(-1)! / n);
  const series = add(c(1), add(r, mul(mul(r, r), polynomial(s, r, inverseFactorials))));
  const half = hold(s, f64x2.floor(mul(k, c(0.5))));
  const twoTo = (n: Code): Code => i64x2.shl(add(n, c(ROUNDER + 1023)), i32.const(52));
  return mul(mul(series, twoTo(half)), twoTo(sub(k, half)));
}

const byLane = (args: Code[], apply: (...scalars: Code[]) => Code): Code => {
  const lane = (k: number): Code => apply(...args.map((arg) => f64x2.lane(arg, k)));
  return f64x2.withLane(f64x2.splat(lane(0)), 1, lane(1));
};

const imported = (name: string, args: Code[]): Code =>
  byLane(args, (...scalars) =>
    call(
      mathImports.findIndex((one) => one.name === name),
      ...scalars,
    ),
  );

/** `quick` in the lanes where it is `safe`, so that a lane's result never depends on its neighbour. */
function withFallback(s: Scratch, quick: Code, safe: Code, slow: Code): Code {
  const result = s.local();
  const mask = hold(s, safe);
  s.code.push(
    set(result, quick),
    when(i32.eqz(i64x2.allTrue(mask)), set(result, v128.bitselect(get(result), slow, mask))),
  );
  return get(result);
}

/** exp(y log x) has an error of about |y log x| units in the last place. */
function power(s: Scratch, x: Code, y: Code, slow: Code): Code {
  const exponent = hold(s, mul(y, log(s, x)));
  return withFallback(s, exp(s, exponent), lt(abs(exponent), s.constant(16)), slow);
}

const direct = {
  add,
  sub,
  mul,
  div,
  abs,
  neg: f64x2.neg,
  sqrt: f64x2.sqrt,
  floor: f64x2.floor,
  ceil: f64x2.ceil,
  trunc: f64x2.trunc,
};
const bitwise = {
  bitAnd: i32.and,
  bitOr: i32.or,
  bitXor: i32.xor,
  shiftLeft: i32.shl,
  shiftRight: i32.shr,
  shiftUnsigned: i32.shrU,
};

export function primitive(s: Scratch, op: Primitive, args: Code[]): Code {
  const [x, y] = args;
  if (op in direct) return direct[op as keyof typeof direct](...args);
  if (op in bitwise) {
    const finite = args.map((arg) => hold(s, v128.and(arg, lt(abs(arg), s.constant(2 ** 63)))));
    const convert = op === 'shiftUnsigned' ? f64.fromU32 : f64.fromI32;
    return byLane(finite, (a, b) => convert(bitwise[op as keyof typeof bitwise](i32.wrapF64(a), i32.wrapF64(b))));
  }
  switch (op) {
    case 'log':
      return log(s, x);
    case 'exp':
      return exp(s, x);
    case 'pow':
      return power(s, x, y, imported(op, args));
    case 'cbrt':
      return power(s, x, s.constant(1 / 3), imported(op, args));
    case 'sign':
      return v128.bitselect(v128.or(v128.and(x, s.constant(-0)), s.constant(1)), x, lt(s.constant(0), abs(x)));
    case 'sech':
      return div(s.constant(1), imported('cosh', args));
    case 'hypot':
      return args.slice(1).reduce((sum, arg) => {
        const square = hold(s, add(mul(sum, sum), mul(arg, arg)));
        const safe = v128.and(lt(s.constant(1e-280), square), lt(square, s.constant(1e280)));
        return withFallback(s, f64x2.sqrt(square), safe, imported(op, [sum, arg]));
      }, abs(x));
    default:
      return imported(op, args);
  }
}
