// Raw data for many elements: each point takes the pair nearest to its state, the fixed-data problem gives new states,
// and so on until no point changes. This is the method of Kirchdoerfer and Ortiz, here with nonlinear kinematics.
import { createHash } from 'node:crypto';
import { InputError, SolveError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { type Context, contextFor, runIn } from '../../solvers/context.js';
import { metricOf, pairsOf, rangeOf, secantWeight, type StrainStressData } from './data.js';
import { type Equilibrium, equilibriumOf, pairsAt } from './equilibrium.js';
import { fixedData } from './fixed.js';
import { kdTree } from '../../geometry/kd-tree.js';
import { checkArguments, OPTION, weightedOptions } from './options.js';
import { type Structure } from './structure.js';

const nearestOptions = is.record(OPTION, {
  ...weightedOptions.shape,
  /** How many of the nearest pairs to average, which noisy data need; 1 by default. */
  neighbours: is.optional(is.wholeNumber(1)),
  /** The most alternations in a load step; 1,000 by default. */
  maxSweeps: is.optional(is.wholeNumber(1)),
});
export type NearestOptions = is.Infer<typeof nearestOptions>;

/** Alternates between equilibrium and the nearest data, until no material point changes its pair. */
export function solveNearest(
  structure: Structure,
  data: StrainStressData,
  options: NearestOptions = {},
): Equilibrium & { cost: number; sweeps: number } {
  checkArguments('solveNearest', structure, nearestOptions, options);
  const pairs = pairsOf(data, structure.strains);
  const { weight = secantWeight(pairs), neighbours = 1, maxSweeps = 1000, steps = 1, load = 1, ...settings } = options;
  if (neighbours > pairs.length)
    throw new InputError(`${pairs.length} pairs are too few for ${neighbours} neighbours.`);
  const metric = metricOf(weight, structure.strains);
  const search = kdTree(pairs.map(metric.whitened));
  const fixed = fixedData(structure, metric, true);
  let state = fixed.problem.start;
  let iterations = 0;
  let sweeps = 0;

  const nearest = (): number[][] =>
    pairsAt(fixed, state).map(({ strain, stress }) => {
      // In ascending order, the same rows give the same mean to the last bit.
      const rows = Int32Array.from(search(metric.whitened([...strain, ...stress]), neighbours)).sort();
      return pairs[0].map((_, i) => rows.reduce((sum, row) => sum + pairs[row][i], 0) / neighbours);
    });

  function alternate(context: Context, load: number): void {
    // Ties between equally near pairs can make the choices cycle at no change of the cost, so any repeat ends it.
    const seen = new Set<string>();
    for (;;) {
      const chosen = nearest();
      const key = keyOf(chosen);
      if (seen.has(key)) return;
      seen.add(key);
      if (seen.size > maxSweeps)
        throw new SolveError(
          `Points still change their pairs after ${maxSweeps} sweeps. Give a weight nearer to the material's stiffness, or raise maxSweeps.`,
        );
      const solution = fixed.follow(context, state, chosen, { ...settings, load });
      state = solution.state;
      iterations += solution.iterations;
      sweeps++;
    }
  }
  return runIn(contextFor(options), (context) => {
    for (let step = 1; step <= steps; step++) alternate(context, (load * step) / steps);
    const equilibrium = equilibriumOf(context, structure, fixed, { state, iterations }, rangeOf(pairs));
    return { ...equilibrium, cost: fixed.cost(state), sweeps };
  });
}

const keyOf = (chosen: number[][]): string => createHash('sha1').update(Float64Array.from(chosen.flat())).digest('hex');
