// Nested dual numbers. Each derivative in progress has its own tag, and later tags wrap earlier ones, which rules out
// perturbation confusion.
import { type Operation, refuse, run } from './run.js';

export type Scalar = number | Dual;

/** value + Σ slopes[k] ε(tag, inputs[k]). An input that is not listed has no tangent, and is never multiplied. */
export class Dual {
  /** Set on the result of a square root. */
  radicand: Dual | undefined = undefined;

  constructor(
    readonly tag: number,
    readonly value: Scalar,
    readonly inputs: readonly number[],
    readonly slopes: readonly Scalar[],
  ) {}

  [Symbol.toPrimitive](hint: string): string | number {
    if (this.tag === 0) return primal(this);
    if (hint !== 'string') {
      refuse('A differentiated value reached code whose source cannot be read. Write this step as a plain function.');
    }
    run.printed = true;
    return String(primal(this));
  }
}

/** A NaN or infinity with its origin, in a traced run. Its tag is below that of any derivative. */
export class Traced extends Dual {
  constructor(
    value: number,
    readonly origin: Operation | undefined,
  ) {
    super(0, value, [], []);
  }
}

let lastTag = 0;
export const newTag = (): number => ++lastTag;

export const isScalar = (x: unknown): x is Scalar => typeof x === 'number' || x instanceof Dual;

export const tagOf = (x: Scalar): number => (typeof x === 'number' ? 0 : x.tag);

export function primal(x: Scalar): number {
  while (typeof x !== 'number') x = x.value;
  return x;
}

/** `x` without its derivatives. Unlike `primal`, this keeps the origin of a NaN. */
export function passive(x: Scalar): Scalar {
  while (typeof x !== 'number' && x.tag > 0) x = x.value;
  return x;
}

/** The derivatives of `x` on another value. */
export const withValue = (x: Scalar, value: Scalar): Scalar =>
  typeof x === 'number' || x.tag === 0 ? value : new Dual(x.tag, withValue(x.value, value), x.inputs, x.slopes);

const made = (value: number): Scalar =>
  value - value === 0 || !run.tracing ? value : new Traced(value, run.operation);

/** A value computed from passive operands. If it is not finite, the blame goes to an operand that was not either. */
export function computed(value: number, ...operands: Scalar[]): Scalar {
  if (value - value === 0 || !run.tracing) return value;
  const traced = operands.filter((x) => x instanceof Traced);
  const cause = traced.find((x) => Number.isNaN(x.value)) ?? traced[0];
  return new Traced(value, cause ? cause.origin : run.operation);
}

/** `x` if it varies at level `tag`. */
export const partAt = (x: Scalar, tag: number): Dual | undefined =>
  typeof x !== 'number' && x.tag === tag ? x : undefined;

export const valueAt = (x: Scalar, tag: number): Scalar => (typeof x !== 'number' && x.tag === tag ? x.value : x);

function times(p: Scalar, slope: Scalar): Scalar {
  if (p === 1) return slope;
  return slope === 1 ? p : mul(p, slope);
}

/** The chain rule: `value`, with tangent p da. */
export function chain(value: Scalar, p: Scalar, a: Dual): Dual {
  if (p === 1) return new Dual(a.tag, value, a.inputs, a.slopes);
  const slopes: Scalar[] = [];
  for (let i = 0; i < a.slopes.length; i++) slopes.push(times(p, a.slopes[i]));
  return new Dual(a.tag, value, a.inputs, slopes);
}

/** `value`, with tangent p da + q db. At least one of `a` and `b` is present. */
export function chain2(value: Scalar, p: Scalar, a: Dual | undefined, q: Scalar, b: Dual | undefined): Dual {
  if (!a) return chain(value, q, b!);
  if (!b) return chain(value, p, a);
  const slopes: Scalar[] = [];
  const m = a.inputs.length;
  const n = b.inputs.length;
  if (a.inputs === b.inputs) {
    for (let i = 0; i < m; i++) slopes.push(add(times(p, a.slopes[i]), times(q, b.slopes[i])));
    return new Dual(a.tag, value, a.inputs, slopes);
  }
  const inputs: number[] = [];
  let i = 0;
  let j = 0;
  while (i < m || j < n) {
    const inA = j === n || (i < m && a.inputs[i] <= b.inputs[j]);
    const inB = i === m || (j < n && b.inputs[j] <= a.inputs[i]);
    inputs.push(inA ? a.inputs[i] : b.inputs[j]);
    if (inA && inB) slopes.push(add(times(p, a.slopes[i]), times(q, b.slopes[j])));
    else slopes.push(inA ? times(p, a.slopes[i]) : times(q, b.slopes[j]));
    if (inA) i++;
    if (inB) j++;
  }
  // A list of inputs that is shared lets later operations skip this merge.
  if (inputs.length === m) return new Dual(a.tag, value, a.inputs, slopes);
  return new Dual(a.tag, value, inputs.length === n ? b.inputs : inputs, slopes);
}

export function add(a: Scalar, b: Scalar): Scalar {
  if (typeof a === 'number' && typeof b === 'number') return made(a + b);
  const tag = Math.max(tagOf(a), tagOf(b));
  if (tag === 0) return computed(primal(a) + primal(b), a, b);
  return chain2(add(valueAt(a, tag), valueAt(b, tag)), 1, partAt(a, tag), 1, partAt(b, tag));
}

export function sub(a: Scalar, b: Scalar): Scalar {
  if (typeof a === 'number' && typeof b === 'number') return made(a - b);
  const tag = Math.max(tagOf(a), tagOf(b));
  if (tag === 0) return computed(primal(a) - primal(b), a, b);
  return chain2(sub(valueAt(a, tag), valueAt(b, tag)), 1, partAt(a, tag), -1, partAt(b, tag));
}

export function mul(a: Scalar, b: Scalar): Scalar {
  if (typeof a === 'number' && typeof b === 'number') return made(a * b);
  const tag = Math.max(tagOf(a), tagOf(b));
  if (tag === 0) return computed(primal(a) * primal(b), a, b);
  const x = valueAt(a, tag);
  const y = valueAt(b, tag);
  return chain2(mul(x, y), y, partAt(a, tag), x, partAt(b, tag));
}

export const neg = (a: Scalar): Scalar => mul(-1, a);

/** d(a/b) = da/b − (a/b)(db/b). Neither b² nor 1/b is formed, as either may overflow when the result does not. */
export function div(a: Scalar, b: Scalar): Scalar {
  if (typeof a === 'number' && typeof b === 'number') return made(a / b);
  const tag = Math.max(tagOf(a), tagOf(b));
  if (tag === 0) return computed(primal(a) / primal(b), a, b);
  const y = valueAt(b, tag);
  const quotient = div(valueAt(a, tag), y);
  const da = partAt(a, tag);
  const db = partAt(b, tag);
  return chain2(quotient, 1, da && slopesOver(da, y), db ? neg(quotient) : 0, db && slopesOver(db, y));
}

/** `x` with its slopes divided by `divisor`. */
export function slopesOver(x: Dual, divisor: Scalar): Dual {
  const slopes = x.slopes.map((slope) => div(slope, divisor));
  return new Dual(x.tag, x.value, x.inputs, slopes);
}
