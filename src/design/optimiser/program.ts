// A search as NLopt sees it: functions of the scaled variables, each scaled by its first gradient.
import { maxNorm } from '../../linalg/vectors.js';
import type { Program } from './nlopt.js';
import type { Scaling } from './scaling.js';
import type { Search, Trial } from './search.js';

/** After this many failed trials in a row, the method starts again with shorter steps. */
export const MAX_FAILURES = 6;
/** A method that asks this often for the objective of a design that it has seen is going round in circles. */
const MAX_REPEATS = 100;

/** Ends a run of NLopt from within, for which the package has no call. */
export class Halt extends Error {}

export function programOf(
  search: Search,
  { lower, upper }: Scaling,
  from: Trial,
  { step, iterations, tolerance, feasibility }: Record<'step' | 'iterations' | 'tolerance' | 'feasibility', number>,
): Program {
  const slopes = from.rows!.map((row) => maxNorm(row) || 1);
  let repeats = 0;
  const callback =
    (k: number, factor: number, value: (trial: Trial) => number): Program['objective'] =>
    (z, gradient) => {
      const fresh = search.isNew(z);
      repeats = fresh ? 0 : repeats + Number(k === 0);
      const spent = search.history.length > iterations || search.failures >= MAX_FAILURES;
      if ((fresh && spent) || repeats > MAX_REPEATS || !z.every(Number.isFinite)) throw new Halt();
      const trial = search.at(z, !!gradient);
      if (trial) gradient?.set(trial.rows![k].map((slope) => factor * slope));
      else gradient?.fill(0);
      // All three methods shorten their step at infinity. At NaN, MMA repeats it.
      return trial ? factor * value(trial) : Infinity;
    };
  return {
    start: from.z,
    lower,
    upper,
    tolerance,
    objective: callback(0, step / slopes[0], ({ evaluation }) => evaluation.objective - from.evaluation.objective),
    constraints: search.conditions.map(({ equality }, k) => ({
      f: callback(k + 1, 1 / slopes[k + 1], ({ conditions }) => conditions[k]),
      equality,
      tolerance: (0.1 * feasibility) / slopes[k + 1],
    })),
  };
}
