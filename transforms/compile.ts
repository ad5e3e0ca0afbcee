// Derivative functions by source transform: compiled at the first call for each shape of arguments, and again when
// something that they capture has changed.
import { dualDerivative } from './dual/derivative.js';
import { Failed } from './emit/javascript.js';
import { InputError, SolveError } from './errors.js';
import { asRecords } from './frontend/instances.js';
import { isUnderRule, UnforeseenShape } from './frontend/interpret/black-box.js';
import { type Layout, layoutOf } from './frontend/values/layout.js';
import { Fault, located, Refusal } from './frontend/values/signals.js';
import { TooWide } from './frontend/values/trees.js';
import { type Derivative, mark, takesVector } from './intrinsics.js';
import { type Compiled, NO_VALUE } from './program.js';
import { differentiated, Shapes, type Specialised } from './specialised.js';
import { bySweeps, type Call, copiesOf } from './sweeps.js';
import { atTie } from './ties/program.js';

/** A Jacobian with respect to more numbers than this is taken one row or column at a time. */
const MAX_DIRECTIONS = 64;
/** The cost of duals grows with the square of the number of inputs, so beyond this many they only look for a NaN. */
const MAX_EXPLAINED = 1000;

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
const derived = (derivative: Derivative): Call => mark(compiledDerivative(derivative), derivative);

function raise(derivative: Derivative, args: unknown[], { origin, failure }: Pick<Fault, 'origin' | 'failure'>): never {
  // The function itself throws the user's own error, with its message and stack.
  if (failure.thrown) (derivative.f as Call)(...copiesOf(ownArguments(derivative, args), derivative.wrt));
  throw new (failure.thrown ? SolveError : InputError)(located(origin, failure.message));
}

/** Whether generated code has met a limit that dual numbers do not have. */
function needsDuals(signal: unknown): boolean {
  if (!(signal instanceof Failed || signal instanceof Fault)) return signal instanceof UnforeseenShape;
  const { failure, origin } = signal instanceof Failed ? signal.node : signal;
  // Duals call a function that has a rule as it is, so it may use all of JavaScript.
  return Boolean(failure!.dualsMayPass) || isUnderRule(origin);
}

export function compiledDerivative(derivative: Derivative): Call {
  const whole = derivative.kind === 'jacobian' || derivative.kind === 'hessian';
  const varied = differentiated(derivative);
  const shapes = new Shapes(derivative);
  let sweeps: Call | undefined;
  let careful: Call | undefined;
  let wide = false;
  const swept = (args: unknown[]): unknown => {
    sweeps ??= bySweeps(derivative, derived);
    return sweeps(...args);
  };
  const inputCount = (layouts: Layout[]): number => varied.reduce((sum, k) => sum + layouts[k].size, 0);

  /** Undefined if the derivative is to be taken by sweeps. Instances are looked for only here, off the usual path. */
  const specialise = (given: unknown[]): Specialised | undefined => {
    const isVaried = (k: number): boolean => varied.includes(k) || (k === 0 && takesVector(derivative.kind));
    const args = given.map((arg, k) => (isVaried(k) ? asRecords(arg) : arg));
    const known = shapes.find(args);
    if (known) return known;
    if (whole && (wide || layoutOf(varied.map((k) => args[k])).size > MAX_DIRECTIONS)) return undefined;
    return shapes.add(args);
  };

  return (...args) => {
    try {
      const known = shapes.find(args) ?? specialise(args);
      if (!known) return swept(args);
      const results = resultsOf(known.compiled);
      if (results && (derivative.careful || !results.some(hasNaN))) {
        const asWritten = known.compiled.build(results);
        const passes = known.compiled.reportsTies ? (results[results.length - 1] as number) : -1;
        return passes < 0 ? asWritten : atTie(derivative, known.layouts, known.compiled, asWritten, passes);
      }
      // Duals tell a NaN that is meant from zero times infinity, and name the line where no derivative exists.
      if (derivative.kind === 'jvp' || inputCount(known.layouts) <= MAX_EXPLAINED)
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
      if (needsDuals(signal)) return dualDerivative(derivative)(...args);
      if (signal instanceof Failed)
        raise(derivative, args, { origin: signal.node.origin, failure: signal.node.failure! });
      if (signal instanceof Fault) raise(derivative, args, signal);
      if (signal instanceof RangeError && /call stack/.test(signal.message))
        throw new InputError('The arguments or the calls nest too deeply to be differentiated. Use arrays and loops.', {
          cause: signal,
        });
      throw signal instanceof Refusal ? signal.toError() : signal;
    }
  };
}
