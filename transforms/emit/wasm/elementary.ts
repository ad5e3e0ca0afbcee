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

/** With x = 2ᵏ (1 + f), 1 + f in [√½, √2) and t = f/(2 + f): log(1 + f) = 2 atanh t = f − t (f − R), R = 2t²/3 + 2t⁴/5 + … */
function log(s: Scratch, x: Code): Code {
  const c = (value: number): Code => s.constant(value);
  const tiny = hold(s, lt(x, c(2 ** -1022)));
  const normal = hold(s, mul(x, v128.bitselect(c(2 ** 54), c(1), tiny)));
  const biased = hold(s, i64x2.shrU(i64x2.add(i64x2.sub(normal, c(Math.SQRT1_2)), c(1)), i32.const(52)));
  const f = hold(s, sub(i64x2.add(i64x2.sub(normal, i64x2.shl(biased, i32.const(52))), c(1)), c(1)));
  const k = hold(s, sub(sub(v128.or(biased, c(2 ** 52)), c(2 ** 52 + 1023)), v128.and(tiny, c(54))));
  const t = hold(s, div(f, add(f, c(2))));
  const z = hold(s, mul(t, t));
  const R = mul(
    z,
    polynomial(
      s,
      z,
      Array.from({ length: 10 }, (_, n) => 2 / (2 * n + 3)),
    ),
  );
  const regular = add(mul(k, c(LN2_HIGH)), add(f, sub(mul(k, c(LN2_LOW)), mul(t, sub(f, R)))));
  // A mask of ones is a NaN.
  const special = v128.bitselect(c(-Infinity), v128.or(x, lt(x, c(0))), eq(x, c(0)));
  return v128.bitselect(regular, special, v128.and(lt(c(0), x), lt(x, c(Infinity))));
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
