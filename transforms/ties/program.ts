// The generated code for the sides of a tie. It is compiled when a derivative first meets one.
import type { Layout } from '../frontend/values/layout.js';
import { recordOf } from '../frontend/values/trees.js';
import type { Derivative } from '../intrinsics.js';
import { Builder, param } from '../ir/builder.js';
import type { Fn, Node } from '../ir/node.js';
import { memo } from '../memo.js';
import { type Compiled, type Runnable, runnable, traceDerivative } from '../program.js';
import { genericEntry, type Outcome, settleTies } from './agreement.js';
import { onSide } from './trial.js';

/** The side and the count of passes are further parameters, and the last result says whether the trial succeeded. */
function withSide(fn: Fn, moved: Node[]): Fn {
  const b = new Builder();
  const [stream, outer, inner, passes] = Array.from({ length: 4 }, () => param());
  return b.fn([...fn.params, stream, outer, inner, passes], () => {
    const { results, succeeded } = onSide(b, fn, moved, { stream, outer, inner }, passes);
    return [...results, b.make('select', succeeded, 1, 0)];
  });
}

const programs = new WeakMap<Compiled, Runnable>();

/** The derivative at the arguments in `compiled.flat`, where the code as written met a tie after so many passes. */
export function atTie(
  derivative: Derivative,
  layouts: Layout[],
  compiled: Compiled,
  asWritten: unknown,
  passes: number,
): unknown {
  const { flat, run, build } = memo(programs, compiled, () => {
    const options = { fallbacks: compiled.fallbacks, checked: !derivative.careful, withTies: withSide };
    return runnable(
      traceDerivative(derivative, layouts, { ...options, select: (both) => recordOf({ ...both }) }),
      layouts,
    );
  });
  return settleTies(derivative.kind, asWritten, ({ stream, outer, inner }, generic) => {
    flat.set(compiled.flat);
    flat.set([stream, outer, inner, passes], compiled.flat.length);
    if (generic) for (let k = 0; k < layouts[0].size; k++) flat[k] = genericEntry(k);
    const results = run();
    return results.at(-1) ? (build(results) as Outcome) : undefined;
  });
}
