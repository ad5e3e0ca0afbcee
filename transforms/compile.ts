// Derivative functions by source transform: compiled at the first call for each shape of arguments, and again when
// something that they capture has changed.
import { dualDerivative } from './dual/derivative.js';
import { Failed } from './emit/javascript.js';
import { InputError, SolveError } from './errors.js';
import { flatten, type Layout, layoutOf, unflatten } from './frontend/values/layout.js';
import { Fault, located, Refusal } from './frontend/values/signals.js';
import { TooWide } from './frontend/values/trees.js';
import { constant, type Derivative, mark, takesVector } from './intrinsics.js';
import { type Compiled, compileProgram, NO_VALUE } from './program.js';

type Call = (...args: unknown[]) => unknown;

const MAX_SHAPES = 16;
/** A Jacobian with respect to more numbers than this is taken one row or column at a time. */
const MAX_DIRECTIONS = 64;
/** The cost of duals grows with the square of the number of inputs, so beyond this many they only look for a NaN. */
const MAX_EXPLAINED = 1000;

function flattenAll(layouts: Layout[], args: unknown[], flat: Float64Array): boolean {
  if (args.length !== layouts.length) return false;
  let at = 0;
  for (let k = 0; k < layouts.length; k++) {
    if (!flatten(layouts[k], args[k], flat, at)) return false;
    at += layouts[k].size;
  }
  return true;
}

function hasNaN(result: number | Float64Array): boolean {
  if (typeof result === 'number') return result !== result;
  for (let i = 0; i < result.length; i++) if (result[i] !== result[i]) return true;
  return false;
}

const holdsNaN = (value: unknown): boolean =>
  typeof value === 'object' && value ? Object.values(value).some(holdsNaN) : Number.isNaN(value);

/** The results of a run, unless the function itself is NaN. */
function resultsOf({ run }: Compiled): ReturnType<Compiled['run']> | undefined {
  try {
    return run();
  } catch (signal) {
    if (signal instanceof Failed && signal.node.failure === NO_VALUE) return undefined;
    throw signal;
  }
}

const ownArguments = ({ kind }: Derivative, args: unknown[]): unknown[] => args.slice(takesVector(kind) ? 1 : 0);
const wrtIndex = ({ kind, wrt }: Derivative): number => wrt + (takesVector(kind) ? 1 : 0);
const derived = (derivative: Derivative): Call => mark(compiledDerivative(derivative), derivative);

function raise(derivative: Derivative, args: unknown[], { origin, failure }: Pick<Fault, 'origin' | 'failure'>): never {
  // The function itself throws the user's own error, with its message and stack.
  if (failure.thrown) (derivative.f as Call)(...constant(ownArguments(derivative, args)));
  throw new (failure.thrown ? SolveError : InputError)(located(origin, failure.message));
}

/** A Jacobian or Hessian too large for straight-line code, from products with unit vectors. */
function bySweeps(derivative: Derivative): Call {
  const { kind, wrt } = derivative;
  const f = kind === 'hessian' ? derived({ ...derivative, kind: 'jacobian' }) : (derivative.f as Call);
  const gradient = derived({ ...derivative, kind: 'grad' });
  const products = (g: Call): Call[] =>
    (['jvp', 'vjp'] as const).map((product) => derived({ ...derivative, kind: product, f: g }));
  const ofFunction = products(f);
  const ofGradient = products(gradient);
  return (...args) => {
    const scalar = typeof (derivative.f as Call)(...constant(args)) === 'number';
    if (scalar && kind === 'jacobian') return gradient(...args);
    const x = layoutOf(args[wrt]);
    const y = layoutOf((scalar ? gradient : f)(...constant(args)));
    const byColumn = x.size <= 3 * y.size;
    const [seed, swept] = byColumn ? [x, y] : [y, x];
    const product = (scalar ? ofGradient : ofFunction)[byColumn ? 0 : 1];
    const sweeps = Array.from({ length: seed.size }, (_, j) => {
      const result = product(
        unflatten(seed, (k) => Number(k === j)),
        ...args,
      );
      const flat = new Float64Array(swept.size);
      flatten(layoutOf(result), result, flat);
      return flat;
    });
    return unflatten(y, (i) => unflatten(x, (j) => (byColumn ? sweeps[j][i] : sweeps[i][j])));
  };
}

/** Builds something for the shapes of these arguments. */
export function forShapes<T>(
  derivative: Derivative,
  args: unknown[],
  build: (derivative: Derivative, layouts: Layout[]) => T,
): { layouts: Layout[]; compiled: T } {
  const attempt = (fixIntegers: boolean): { layouts: Layout[]; compiled: T } => {
    const first = takesVector(derivative.kind) ? 1 : 0;
    const layouts = args.map((arg, k) =>
      layoutOf(arg, fixIntegers && k >= first && k !== wrtIndex(derivative) ? Number.isInteger : undefined),
    );
    return { layouts, compiled: build(derivative, layouts) };
  };
  try {
    return attempt(false);
  } catch (signal) {
    // A whole number among the other arguments may be a size or a depth of recursion.
    if (signal instanceof Refusal && args.length > 1) return attempt(true);
    throw signal;
  }
}

export function compiledDerivative(derivative: Derivative): Call {
  const whole = derivative.kind === 'jacobian' || derivative.kind === 'hessian';
  let shapes: { layouts: Layout[]; compiled: Compiled }[] = [];
  let sweeps: Call | undefined;
  let careful: Call | undefined;
  let wide = false;
  const swept = (args: unknown[]): unknown => {
    sweeps ??= bySweeps(derivative);
    return sweeps(...args);
  };

  return (...args) => {
    let known = shapes.find(({ layouts, compiled }) => flattenAll(layouts, args, compiled.flat));
    if (known?.compiled.watch.isStale()) {
      shapes = shapes.filter((shape) => shape !== known);
      known = undefined;
    }
    try {
      if (!known) {
        if (whole && (wide || layoutOf(args[derivative.wrt]).size > MAX_DIRECTIONS)) return swept(args);
        known = forShapes(derivative, args, compileProgram);
        shapes = [known, ...shapes.slice(0, MAX_SHAPES - 1)];
        flattenAll(known.layouts, args, known.compiled.flat);
      }
      const results = resultsOf(known.compiled);
      if (results && (derivative.careful || !results.some(hasNaN))) return known.compiled.build(results);
      // Duals tell a NaN that is meant from zero times infinity, and name the line where no derivative exists.
      if (derivative.kind === 'jvp' || known.layouts[wrtIndex(derivative)].size <= MAX_EXPLAINED)
        return dualDerivative(derivative)(...args);
      const probed = dualDerivative({ ...derivative, probe: true })(...args);
      if (holdsNaN(probed)) return results ? known.compiled.build(results) : probed;
      careful ??= compiledDerivative({ ...derivative, careful: true });
      return careful(...args);
    } catch (signal) {
      if (signal instanceof TooWide && whole) {
        wide = true;
        return swept(args);
      }
      if (signal instanceof Failed)
        raise(derivative, args, { origin: signal.node.origin, failure: signal.node.failure! });
      if (signal instanceof Fault) raise(derivative, args, signal);
      throw signal instanceof Refusal ? signal.toError() : signal;
    }
  };
}
