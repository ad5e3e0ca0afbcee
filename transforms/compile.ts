// Derivative functions by source transform: compiled at the first call for each shape of arguments, and again when
// something that they capture has changed.
import { dualDerivative } from './dual/derivative.js';
import { Failed } from './emit/javascript.js';
import { InputError, SolveError } from './errors.js';
import { type Fallbacks, withFallbacks } from './frontend/fallbacks.js';
import { asRecords } from './frontend/instances.js';
import { UnforeseenShape } from './frontend/interpret/black-box.js';
import { inspectedScopes } from './frontend/scopes.js';
import { type Layout, layoutOf, offsetsOf } from './frontend/values/layout.js';
import { Fault, located, Refusal } from './frontend/values/signals.js';
import { withTables } from './frontend/values/tables.js';
import { TooWide } from './frontend/values/trees.js';
import type { Watch } from './frontend/watch.js';
import { type Derivative, mark, takesVector } from './intrinsics.js';
import { type Compiled, compileProgram, NO_VALUE } from './program.js';
import { withFixed } from './sizes.js';
import { bySweeps, type Call, copiesOf } from './sweeps.js';
import { atTie } from './ties/program.js';
import { Recent, twinWatch } from './twins.js';
import { indicesOf } from './wrt.js';

const MAX_SHAPES = 16;
/** After so many values of the sizes among arguments of one shape, one code serves all further values. */
const MAX_SIZES = 3;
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
/** Where the differentiated arguments stand in a call of the derivative. */
const differentiated = ({ kind, wrt }: Derivative): number[] =>
  indicesOf(wrt).map((k) => k + Number(takesVector(kind)));
/** Whether an argument is neither differentiated nor the vector of a product. */
const isData = (derivative: Derivative, k: number): boolean =>
  k >= Number(takesVector(derivative.kind)) && !differentiated(derivative).includes(k);
const derived = (derivative: Derivative): Call => mark(compiledDerivative(derivative), derivative);

function raise(derivative: Derivative, args: unknown[], { origin, failure }: Pick<Fault, 'origin' | 'failure'>): never {
  // The function itself throws the user's own error, with its message and stack.
  if (failure.thrown) (derivative.f as Call)(...copiesOf(ownArguments(derivative, args), derivative.wrt));
  throw new (failure.thrown ? SolveError : InputError)(located(origin, failure.message));
}

/** Builds something for the shapes of these arguments. With `tables`, long arrays of unlike rows stay compact. */
export function forShapes<T>(
  derivative: Derivative,
  args: unknown[],
  build: (derivative: Derivative, layouts: Layout[], fallbacks: Fallbacks) => T,
  tables = false,
): { layouts: Layout[]; compiled: T } {
  const plain = args.map((arg) => layoutOf(arg));
  const tabled = plain.map((layout, k) => {
    const isVaried = !isData(derivative, k);
    // The vector of a product has no booleans or text, and must have the layout of what it moves.
    return !tables || (isVaried && takesVector(derivative.kind)) ? layout : withTables(layout, args[k], isVaried);
  });
  return withFallbacks((fallbacks) => {
    const attempt = (layouts: Layout[]): { layouts: Layout[]; compiled: T } => ({
      layouts,
      compiled: build(derivative, layouts, fallbacks),
    });
    try {
      if (tabled.some((layout, k) => layout !== plain[k])) return attempt(tabled);
    } catch (signal) {
      // The function reads more of a table than its compact form keeps.
      if (!(signal instanceof Refusal || signal instanceof Fault)) throw signal;
    }
    try {
      return attempt(plain);
    } catch (signal) {
      if (!(signal instanceof Refusal && args.length > 1)) throw signal;
      // A whole number among the other arguments may be a size or a depth of recursion.
      return attempt(args.map((arg, k) => (isData(derivative, k) ? layoutOf(arg, Number.isInteger) : plain[k])));
    }
  });
}

/** Code for one shape of arguments. */
interface Specialised {
  layouts: Layout[];
  compiled: Compiled;
  /** The function that it was generated from. */
  original: object;
  /** Where it serves a twin of that function, the watch on what the twin captures. */
  twin?: Watch;
  /** Where it is for certain sizes among the arguments: whether other arguments differ in those at most. */
  anySizes?(args: unknown[]): boolean;
}

/** The code that one derivative has for its last shapes of arguments, the latest first. */
class Shapes {
  private static readonly recent = new Recent<Shapes>();
  private list: Specialised[] = [];

  constructor(private readonly derivative: Derivative) {}

  /** Up-to-date code for these arguments, which it has then accepted. */
  find(args: unknown[]): Specialised | undefined {
    const known = this.list.find(({ compiled }) => compiled.accept(args));
    if (!known?.compiled.watch.isStale() && !known?.twin?.isStale()) return known;
    this.list = this.list.filter((shape) => shape !== known);
    return undefined;
  }

  /** Likewise, but taken from a twin or compiled. */
  add(args: unknown[]): Specialised {
    const { derivative } = this;
    const added = this.borrow(args) ?? { ...this.compile(args), original: derivative.f };
    this.list = [added, ...this.list.slice(0, MAX_SHAPES - 1)];
    added.compiled.accept(args);
    return added;
  }

  /** Code for the values of the arguments that set sizes, unless those keep changing. */
  private compile(args: unknown[]): Omit<Specialised, 'original'> {
    const { derivative } = this;
    const general = forShapes(derivative, args, compileProgram, true);
    const starts = offsetsOf(general.layouts);
    const layouts = general.layouts.map((layout, k) => {
      const places = general.compiled.sizes.map((at) => at - starts[k]);
      return isData(derivative, k) ? withFixed(layout, args[k], places) : layout;
    });
    const hasSizes = layouts.some((layout, k) => layout !== general.layouts[k]);
    if (!hasSizes || this.list.filter((shape) => shape.anySizes?.(args)).length >= MAX_SIZES) return general;
    try {
      const compiled = withFallbacks((fallbacks) => compileProgram(derivative, layouts, fallbacks));
      return { layouts, compiled, anySizes: general.compiled.accept };
    } catch (signal) {
      if (signal instanceof Refusal || signal instanceof Fault) return general;
      throw signal;
    }
  }

  private borrow(args: unknown[]): Specialised | undefined {
    const { f, scopes, ...variant } = this.derivative;
    if (scopes !== inspectedScopes) return undefined;
    const earlier = Shapes.recent.exchange(f, JSON.stringify(variant), this);
    const known = earlier?.list.find(({ compiled }) => compiled.accept(args));
    const twin = known && twinWatch(f, known.original, known.compiled.watch);
    return twin && !known.compiled.watch.isStale() ? { ...known, twin } : undefined;
  }
}

/** Whether generated code has met a limit that dual numbers do not have. */
function needsDuals(signal: unknown): boolean {
  if (signal instanceof Failed) return Boolean(signal.node.failure!.dualsMayPass);
  return signal instanceof UnforeseenShape || (signal instanceof Fault && Boolean(signal.failure.dualsMayPass));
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
