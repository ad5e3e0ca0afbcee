// Generated code is made for one shape of arguments. This finds the code for a call, or has it compiled.
import { type Fallbacks, withFallbacks } from './frontend/fallbacks.js';
import { inspectedScopes } from './frontend/scopes.js';
import { type Layout, layoutOf, offsetsOf } from './frontend/values/layout.js';
import { Fault, Refusal } from './frontend/values/signals.js';
import { withTables } from './frontend/values/tables.js';
import type { Watch } from './frontend/watch.js';
import { type Derivative, takesVector } from './intrinsics.js';
import { type Compiled, compileProgram } from './program.js';
import { withFixed } from './sizes.js';
import { Recent, twinWatch } from './twins.js';
import { indicesOf } from './wrt.js';

const MAX_SHAPES = 16;
/** After so many values of the sizes among arguments of one shape, one code serves all further values. */
const MAX_SIZES = 3;

/** Where the differentiated arguments stand in a call of the derivative. */
export const differentiated = ({ kind, wrt }: Derivative): number[] =>
  indicesOf(wrt).map((k) => k + Number(takesVector(kind)));
/** Whether an argument is neither differentiated nor the vector of a product. */
const isData = (derivative: Derivative, k: number): boolean =>
  k >= Number(takesVector(derivative.kind)) && !differentiated(derivative).includes(k);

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
export interface Specialised {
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
export class Shapes {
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
