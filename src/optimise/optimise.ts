// `optimise`: the search of src/design, with its file to resume from and its report.
import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import type { State } from '../assembly/terms.js';
import { aShown, type Shown, type View } from '../assembly/view.js';
import { aDesign, type Design, evaluatorOf } from '../design/design.js';
import { minimise, type Optimum, type SearchOptions, searchShape } from '../design/optimiser/minimise.js';
import type { Store } from '../design/optimiser/record.js';
import { writeAtomically } from '../io/files.js';
import { contextFor, type ContextOptions, contextOptions } from '../solvers/context.js';
import type { Host } from '../study/study.js';
import { showOptimum, warnOfOutcome } from './report.js';

/** The search, and what is kept and shown of it. */
export interface OptimiseOptions<F, P, V> extends SearchOptions<V>, ContextOptions {
  /** A file that is written after each trial. If it exists, the run goes on from it. */
  resume?: string;
  /** A study's host, which is given the history, the designs before and after, and the optimised shape. */
  host?: Host;
  /** What to show of the two designs, as for `view`, or a function that makes the picture. */
  show?: readonly Shown<F, P>[] | ((state: State<P>) => View);
}

type AnyOptions = OptimiseOptions<unknown, object, never>;

const optimiseOptions = is.recordFor<AnyOptions>('option', {
  ...searchShape,
  resume: is.optional(is.text),
  host: is.optional(is.made("a study's host", (value) => typeof value.show === 'function')),
  show: is.optional(is.either(is.list(aShown), is.callback())),
  ...contextOptions.shape,
});

function storeAt(path: string): Store {
  const read = (): string | undefined => {
    try {
      return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
    } catch (error) {
      throw new InputError(`Cannot resume from ${path}: ${(error as Error).message}.`);
    }
  };
  return { name: path, read, write: (text) => writeAtomically(path, text) };
}

/** Minimises a design's objective. The result is the best feasible design that was tried. */
export async function optimise<F, P extends object, V, Q>(
  design: Design<F, P, V, Q>,
  options: OptimiseOptions<NoInfer<F>, NoInfer<P>, NoInfer<V>> = {},
): Promise<Optimum<P, V, Q>> {
  is.check(aDesign, design, 'The first argument of optimise');
  is.check(optimiseOptions, options, 'The options of optimise');
  const { host, show, resume } = options as AnyOptions;
  const evaluator = evaluatorOf(design);
  const context = contextFor(options);
  const finish = (optimum: Optimum): void => {
    warnOfOutcome(optimum, context.warn);
    if (host) showOptimum(host, evaluator.problem, optimum, show);
  };
  const store = resume ? storeAt(resume) : undefined;
  const optimum = await minimise(context, evaluator, options as AnyOptions, store, finish);
  return optimum as unknown as Optimum<P, V, Q>;
}
