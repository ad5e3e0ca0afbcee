import { compiledDerivative } from './compile.js';
import { dualDerivative } from './dual/derivative.js';
import { InputError } from './errors.js';
import { explicitScope, inspectedScopes } from './frontend/scopes.js';
import { type AnyFunction, type Derivative, type DerivativeKind, mark } from './intrinsics.js';
import { memo } from './memo.js';
import { type DerivativeOptions, faultInOptions } from './options.js';
import type { Like, Nested } from './shapes.js';
import type { Chosen, Wrt } from './wrt.js';

export type { DerivativeOptions };

const modes = { transform: compiledDerivative, dual: dualDerivative };

/** The derivatives of each function so far, so that `grad(f)(x)` in a loop compiles once. */
const made = new WeakMap<AnyFunction, Map<string, AnyFunction>>();

function differentiate(kind: DerivativeKind, f: AnyFunction, options: DerivativeOptions<Wrt> = {}): AnyFunction {
  if (typeof f !== 'function') throw new InputError(`${kind} needs a function, not ${typeof f}.`);
  const fault = faultInOptions(kind, options);
  if (fault) throw new InputError(fault);
  const { wrt = 0, mode = 'transform', scope } = options;
  const make = (): AnyFunction => {
    const scopes = scope ? explicitScope(f, scope) : inspectedScopes;
    const derivative: Derivative = { kind, f, wrt: typeof wrt === 'number' ? wrt : [...wrt], scopes };
    return mark(modes[mode](derivative), derivative);
  };
  if (scope) return make();
  const variants = memo(made, f, () => new Map());
  return memo(variants, `${kind} ${JSON.stringify(wrt)} ${mode}`, make);
}

const transform = <T>(kind: DerivativeKind): T =>
  mark((f: AnyFunction, options?: DerivativeOptions<Wrt>) => differentiate(kind, f, options), kind) as T;

/** The gradient of a scalar function, in the shape of the differentiated argument. */
export const grad: <A extends unknown[], const W extends Wrt = 0>(
  f: (...args: A) => number,
  options?: DerivativeOptions<W>,
) => (...args: A) => Like<Chosen<A, W>> = transform('grad');

/** A scalar function's value and gradient from one pass. */
export const valueAndGrad: <A extends unknown[], const W extends Wrt = 0>(
  f: (...args: A) => number,
  options?: DerivativeOptions<W>,
) => (...args: A) => { value: number; gradient: Like<Chosen<A, W>> } = transform('valueAndGrad');

/** All first derivatives: output indices come first, then input indices. */
export const jacobian: <A extends unknown[], R, const W extends Wrt = 0>(
  f: (...args: A) => R,
  options?: DerivativeOptions<W>,
) => (...args: A) => Nested<R, Like<Chosen<A, W>>> = transform('jacobian');

/** All second derivatives: output indices come first, then input indices twice. */
export const hessian: <A extends unknown[], R, const W extends Wrt = 0>(
  f: (...args: A) => R,
  options?: DerivativeOptions<W>,
) => (...args: A) => Nested<R, Nested<Chosen<A, W>, Like<Chosen<A, W>>>> = transform('hessian');

/** `jvp(f)(v, ...args)` is J v, the derivative along `v`, in the shape of the result. */
export const jvp: <A extends unknown[], R, const W extends Wrt = 0>(
  f: (...args: A) => R,
  options?: DerivativeOptions<W>,
) => (v: Like<Chosen<A, W>>, ...args: A) => Like<R> = transform('jvp');

/** `vjp(f)(w, ...args)` is wᵀ J, for `w` in the shape of the result. */
export const vjp: <A extends unknown[], R, const W extends Wrt = 0>(
  f: (...args: A) => R,
  options?: DerivativeOptions<W>,
) => (w: Like<R>, ...args: A) => Like<Chosen<A, W>> = transform('vjp');

/** `hvp(f)(v, ...args)` is the Hessian of a scalar function times `v`, without forming the Hessian. */
export const hvp: <A extends unknown[], const W extends Wrt = 0>(
  f: (...args: A) => number,
  options?: DerivativeOptions<W>,
) => (v: Like<Chosen<A, W>>, ...args: A) => Like<Chosen<A, W>> = transform('hvp');
