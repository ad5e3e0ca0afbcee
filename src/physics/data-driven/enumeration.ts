// The discrete-continuous problem (Gebhardt et al., eq. 14): the fixed-data problem for every choice of pairs.
import { InputError, SolveError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { type Context, contextFor, runIn } from '../../solvers/context.js';
import { NewtonError } from '../../solvers/iteration.js';
import { newtonIn } from '../../solvers/newton.js';
import { StoppedError } from '../../solvers/controller.js';
import { metricOf, pairsOf, rangeOf, secantWeight, type StrainStressData } from './data.js';
import { type Equilibrium, equilibriumOf, type StructureState } from './equilibrium.js';
import { fixedData } from './fixed.js';
import { checkArguments, oneStepOptions, OPTION, weightOption } from './options.js';
import { type Structure } from './structure.js';

const STARTS = ['cold', 'ascending', 'descending'] as const;
const MOST_CHOICES = 1e5;
/** Some choices have no regular solution, and each of them costs all its cuts. */
const MOST_CUTS = 5;

const enumerationOptions = is.record(OPTION, {
  ...oneStepOptions.shape,
  ...weightOption.shape,
  /** Each choice is solved from rest, or from the one before it in either order; all three by default. */
  starts: is.optional(is.list(is.choice('start', STARTS))),
});

export interface Trial {
  start: (typeof STARTS)[number];
  /** The row of the data at each material point. */
  rows: number[];
  /** Infinity, with no iterations counted, where the solve failed. */
  cost: number;
  iterations: number;
}

/** The choice number `k` in a reflected Gray code, so that neighbours differ by one row at one point. */
const choice = (k: number, points: number, rows: number): number[] =>
  Array.from({ length: points }, (_, p) => {
    const digit = Math.floor(k / rows ** p) % rows;
    return Math.floor(k / rows ** (p + 1)) % 2 ? rows - 1 - digit : digit;
  });

/** A warm start stays on the branch of minima that it began on, so by default all three starts are tried. */
export function solveByEnumeration(
  structure: Structure,
  data: StrainStressData,
  options: is.Infer<typeof enumerationOptions> = {},
): Equilibrium & { cost: number; rows: number[]; trials: Trial[] } {
  checkArguments('solveByEnumeration', structure, enumerationOptions, options);
  const pairs = pairsOf(data, structure.strains);
  const points = structure.elements.length;
  const { weight = secantWeight(pairs), starts = STARTS, load = 1, ...settings } = options;
  const count = pairs.length ** points;
  if (count > MOST_CHOICES)
    throw new InputError(
      `${pairs.length} pairs at ${points} points give more than ${MOST_CHOICES} choices. Use solveNearest.`,
    );
  const fixed = fixedData(structure, metricOf(weight, structure.strains));
  const trials: Trial[] = [];
  let best: (Trial & { state: StructureState }) | undefined;
  let failure = 'No start was given.';

  /** Full steps first, as in the paper, and shorter ones if those fail. */
  function attempt(
    context: Context,
    from: StructureState,
    chosen: number[][],
  ): { state: StructureState; iterations: number } {
    try {
      return newtonIn(context, fixed.problem, { ...fixed.given(from, chosen, 1), load }, settings);
    } catch (error) {
      if (!(error instanceof NewtonError)) throw error;
      const { state, iterations } = fixed.follow(context, from, chosen, { ...settings, load, maxCuts: MOST_CUTS });
      return { state, iterations: iterations + Math.max(0, error.residuals.length - 1) };
    }
  }
  function sweep(context: Context, start: Trial['start']): void {
    let from = fixed.problem.start;
    for (let k = 0; k < count; k++) {
      const rows = choice(start === 'descending' ? count - 1 - k : k, points, pairs.length);
      try {
        const chosen = rows.map((row) => pairs[row]);
        const { state, iterations } = attempt(context, from, chosen);
        const trial = { start, rows, cost: fixed.cost(state), iterations };
        trials.push(trial);
        if (!best || trial.cost < best.cost) best = { ...trial, state };
        if (start !== 'cold') from = state;
      } catch (error) {
        if (!(error instanceof StoppedError)) throw error;
        trials.push({ start, rows, cost: Infinity, iterations: 0 });
        failure = error.message;
      }
    }
  }
  return runIn(contextFor(options), (context) => {
    for (const start of starts) sweep(context, start);
    if (!best) throw new SolveError(`No choice of pairs could be solved. ${failure}`);
    const iterations = trials.reduce((sum, trial) => sum + trial.iterations, 0);
    const { state, cost, rows } = best;
    return { ...equilibriumOf(context, structure, fixed, { state, iterations }, rangeOf(pairs)), cost, rows, trials };
  });
}
