// A user's function at a point, seen as a map between flat vectors.
import type { compiledDerivative } from '../compile.js';
import { apply } from '../dual/call.js';
import { runPlainly } from '../dual/derivative.js';
import { differentiate } from '../dual/differentiate.js';
import { dualCall, dualDerivative, type NonFinite, traceNonFinite } from '../dual/index.js';
import { Dual, newTag, type Scalar } from '../dual/number.js';
import type { Callable, RunOptions } from '../dual/run.js';
import { copy, leaves, paths, plainCopy, shaped } from '../dual/trees.js';
import { inspectedScopes, type ScopeReader } from '../frontend/scopes.js';
import { type AnyFunction, type Derivative, type DerivativeKind, mark } from '../intrinsics.js';
import { memo } from '../memo.js';

export type Generate = typeof compiledDerivative;
type Plain = (...args: unknown[]) => unknown;

const flatten = (value: unknown): Float64Array =>
  value instanceof Float64Array ? value.slice() : new Float64Array(leaves(value) as number[]);

export class Subject {
  readonly x: Float64Array;
  readonly result: unknown;
  readonly y: Float64Array;
  private readonly generated = new Map<DerivativeKind, Plain>();

  constructor(
    readonly f: AnyFunction,
    private readonly args: unknown[],
    private readonly wrt: number,
    readonly scopes: ScopeReader,
    /** The compiler, or undefined to do with dual numbers alone. */
    readonly generate: Generate | undefined,
    /** Whether `f` means something else when it is called directly, as it does under an explicit scope. */
    private readonly needsScopes = scopes !== inspectedScopes,
  ) {
    this.x = flatten(args[wrt]);
    this.result = this.call(this.x);
    this.y = flatten(this.result);
  }

  argumentsAt(x: Float64Array): unknown[] {
    let k = 0;
    return this.args.map((arg, i) => (i === this.wrt ? plainCopy(arg, () => x[k++]) : plainCopy(arg)));
  }

  private call(x: Float64Array): unknown {
    const args = this.argumentsAt(x);
    return this.needsScopes ? dualCall(this.f, args, this.scopes) : (this.f as Plain)(...args);
  }

  readonly evaluate = (x: Float64Array): Float64Array => flatten(this.call(x));

  inputPath = (j: number): string => paths(this.args[this.wrt])[j];
  outputPath = (i: number): string => paths(this.result)[i];
  direction = (v: Float64Array): unknown => this.argumentsAt(v)[this.wrt];

  private derivative(kind: DerivativeKind): Derivative {
    return { kind, f: this.f, wrt: this.wrt, scopes: this.scopes };
  }

  private compiled(kind: DerivativeKind): Plain {
    const derivative = this.derivative(kind);
    const generate = this.generate ?? dualDerivative;
    return memo(this.generated, kind, () => mark(generate(derivative), derivative));
  }

  /** J v at `x`, by dual numbers. With options, ties are left as they are written. */
  dual(v: Float64Array, x = this.x, options?: RunOptions): Float64Array {
    const args = [this.direction(v), ...this.argumentsAt(x)];
    if (!options) return flatten(dualDerivative(this.derivative('jvp'))(...args));
    return flatten(runPlainly(options, () => differentiate(this.derivative('jvp'), args, apply)));
  }

  /** Where a NaN or an infinity in J v comes from. */
  traceSlope(v: Float64Array): NonFinite | undefined {
    const derivative = this.derivative('jvp');
    return traceNonFinite(mark(dualDerivative(derivative), derivative), [
      this.direction(v),
      ...this.argumentsAt(this.x),
    ]);
  }

  /** f(x), run from its source so that its choices can be watched. The inputs that `v` moves are active. */
  watched(x: Float64Array, options: RunOptions, v: Float64Array): Float64Array {
    const call = (): unknown => {
      const tag = newTag();
      let k = 0;
      const activate = (leaf: Scalar): Scalar => (v[k++] === 0 ? leaf : new Dual(tag, leaf, [], []));
      const args = this.argumentsAt(x).map((arg, i) => (i === this.wrt ? copy(arg, activate) : copy(arg)));
      return apply(undefined, this.f as Callable, args);
    };
    return flatten(runPlainly({ scopes: this.scopes, ...options }, call));
  }

  /** J v, by generated tangent code. */
  tangent = (v: Float64Array): Float64Array =>
    flatten(this.compiled('jvp')(this.direction(v), ...this.argumentsAt(this.x)));

  /** wᵀ J, by generated adjoint code. */
  adjoint = (w: Float64Array): Float64Array =>
    flatten(this.compiled('vjp')(plainCopy(shaped(this.result, (i) => w[i])), ...this.argumentsAt(this.x)));

  /** The first derivative as a function in its own right: all of it, or its product with `v`. */
  differentiated(v?: Float64Array): Subject {
    const { args, wrt, scopes, generate } = this;
    if (v) return new Subject(this.compiled('jvp'), [this.direction(v), ...args], wrt + 1, scopes, generate, false);
    const kind = typeof this.result === 'number' ? 'grad' : 'jacobian';
    return new Subject(this.compiled(kind), args, wrt, scopes, generate, false);
  }
}
