// The driver around NLopt: scaling, stepping back, restarts, progress and resuming.
import { InputError, SolveError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { type Context, runIn } from '../../solvers/context.js';
import type { Numbers } from '../definition.js';
import { type Evaluation, outputsOf } from '../evaluation.js';
import type { Evaluator } from '../evaluator.js';
import { flat } from '../flat.js';
import { type Method, minimiser } from './nlopt.js';
import { Halt, MAX_FAILURES, programOf } from './program.js';
import { type Attempt, resume, save, type Store } from './record.js';
import { restore } from './restore.js';
import { type Bounds, Scaling } from './scaling.js';
import { Search, type Trial } from './search.js';

export interface SearchOptions<V> extends Bounds<V> {
  /** By default SLSQP up to 100 variables; beyond, MMA if there are only inequalities, and otherwise L-BFGS. */
  method?: Method;
  /** The most designs to try after the first; 100 by default. */
  iterations?: number;
  /** The change of the scaled variables at which it has converged; 10⁻⁶ by default. */
  tolerance?: number;
  /** The relative violation of a constraint that counts as none; 10⁻⁶ by default. */
  feasibility?: number;
  /** False solves each design from zero load, for a problem with several equilibria. */
  warm?: boolean;
}

const aTolerance = is.kind<number>('positive', (value) => typeof value === 'number' && value > 0);

/** Bounds and scales are checked against the shape of the variables. */
export const searchShape: is.ShapeFor<SearchOptions<never>> = {
  lower: is.optional(is.anything()),
  upper: is.optional(is.anything()),
  scale: is.optional(is.anything()),
  method: is.optional(is.choice<Method>('method', ['slsqp', 'mma', 'lbfgs'])),
  iterations: is.optional(is.wholeNumber(0)),
  tolerance: is.optional(aTolerance),
  feasibility: is.optional(aTolerance),
  warm: is.optional(is.boolean),
};

/** The best design that was found, and the way to it. */
export interface Optimum<P = object, V = Numbers, Q = object> extends Evaluation<P, V, Q> {
  initial: Evaluation<P, V, Q>;
  /** If no design met the constraints, this is the one that came closest. */
  feasible: boolean;
  reason: 'converged' | 'iterations' | 'stalled' | 'stopped';
  /** The initial design, then each that was tried. */
  history: Attempt[];
}

/** The largest change of a scaled variable in a first step of steepest descent. */
const FIRST_STEP = 0.25;
const MAX_RESTARTS = 4;
/** Beyond this many variables, SLSQP's dense subproblem costs more than most solves. */
const DENSE_LIMIT = 100;

function methodFor({ conditions }: Search, variables: number, chosen?: Method): Method {
  const hasEqualities = conditions.some(({ equality }) => equality);
  if (hasEqualities && chosen === 'mma')
    throw new InputError('MMA takes no equalities. State the limit as "max" or "min", or use \'slsqp\' or \'lbfgs\'.');
  if (chosen) return chosen;
  if (variables <= DENSE_LIMIT) return 'slsqp';
  return conditions.length && !hasEqualities ? 'mma' : 'lbfgs';
}

function keepRecord(context: Context, search: Search, scaling: Scaling, iterations: number, store?: Store): void {
  const { evaluation } = search.initial;
  const variables = flat(evaluation.variables);
  const outputs = outputsOf(evaluation);
  const saved = store && resume(store, variables, outputs);
  if (saved) {
    search.history = saved.history;
    for (const x of [saved.best, saved.latest]) {
      const z = scaling.scaled(x).map((value, k) => Math.min(scaling.upper[k], Math.max(scaling.lower[k], value)));
      if (search.isNew(z)) search.visit(context, z);
    }
  }
  search.onAttempt = () => {
    const { history } = search;
    const [best, latest] = [search.best, search.latest].map((trial) => [...flat(trial.evaluation.variables)]);
    if (store) save(store, { variables: [...variables], outputs: [...outputs], best, latest, history });
    const iteration = history.length - 1;
    context.trial({ ...history[iteration], iteration, fraction: Math.min(1, iteration / iterations) });
  };
}

/** `finish` is given the best design also when an error or Ctrl-C ends the run. */
export async function minimise(
  context: Context,
  evaluator: Evaluator,
  options: SearchOptions<never>,
  store: Store | undefined,
  finish: (optimum: Optimum) => void,
): Promise<Optimum> {
  const { iterations = 100, tolerance = 1e-6, feasibility = 1e-6, warm = true } = options;
  const scaling = new Scaling(evaluator.definition.variables, options);
  const search = new Search(context, evaluator, scaling, { feasibility, warm });
  const method = methodFor(search, scaling.lower.length, options.method);
  keepRecord(context, search, scaling, iterations, store);

  let reason: Optimum['reason'] = 'stopped';
  const promising = (): Trial =>
    search.latest.evaluation.objective < search.best.evaluation.objective ? search.latest : search.best;
  const result = (): Optimum => ({
    ...search.best.evaluation,
    initial: search.initial.evaluation,
    feasible: search.isFeasible(search.best),
    reason,
    history: search.history,
  });
  try {
    for (let restart = 0; reason === 'stopped'; restart++) {
      const run = await minimiser();
      // The whole run is guarded, so that Ctrl-C ends all of it and not one trial.
      const converged = runIn(context, () => {
        const from = search.at(promising().z, true);
        search.failures = 0;
        try {
          const step = FIRST_STEP / 10 ** restart;
          return from && run(method, programOf(search, scaling, from, { step, iterations, tolerance, feasibility }));
        } catch (error) {
          if (error instanceof Halt) return false;
          throw error;
        }
      });
      // Steps also vanish where failed trials bar the way, which is no optimum.
      const barred = search.history.slice(-MAX_FAILURES).some(({ failure }) => failure);
      if (converged && !barred) reason = 'converged';
      else if (search.history.length > iterations) reason = 'iterations';
      else if (restart >= MAX_RESTARTS) reason = 'stalled';
    }
    runIn(context, () => restore(search, scaling, promising()));
  } catch (error) {
    if (error instanceof SolveError || error instanceof InputError) finish({ ...result(), reason: 'stopped' });
    throw error;
  }
  finish(result());
  return result();
}
