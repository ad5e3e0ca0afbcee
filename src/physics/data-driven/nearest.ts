// Raw data for many elements: each point takes the pair nearest to its state, the fixed-data problem gives new states,
// and so on until no point changes. This is the method of Kirchdoerfer and Ortiz, here with nonlinear kinematics.
import { createHash } from 'node:crypto';
import { InputError, requireKeys, SolveError } from '../../../transforms/errors.js';
import { withFixedCaptures } from '../../assembly/integrand.js';
import { defaultContext } from '../../solvers/context.js';
import { metricOf, pairsOf, rangeOf, secantWeight, type StrainStressData, type Weight } from './data.js';
import { type Equilibrium, equilibriumOf, pairsAt } from './equilibrium.js';
import { fixedData } from './fixed.js';
import { kdTree } from '../../geometry/kd-tree.js';
import { type Stepping, stepping } from './smooth.js';
import { type Structure } from './structure.js';

export interface NearestOptions extends Stepping {
  /** By default the data's own ratio of stress to strain, for each component. */
  weight?: Weight;
  /** How many of the nearest pairs to average, which noisy data need; 1 by default. */
  neighbours?: number;
  /** The most alternations in a load step; 1,000 by default. */
  maxSweeps?: number;
}

/** Alternates between equilibrium and the nearest data, until no material point changes its pair. */
export function solveNearest(
  structure: Structure,
  data: StrainStressData,
  options: NearestOptions = {},
): Equilibrium & { cost: number; sweeps: number } {
  requireKeys('key of the options', options, [...stepping, 'weight', 'neighbours', 'maxSweeps']);
  const pairs = pairsOf(data, structure.strains);
  const { weight = secantWeight(pairs), neighbours = 1, maxSweeps = 1000, steps = 1, load = 1, ...settings } = options;
  for (const [name, value] of Object.entries({ neighbours, maxSweeps, steps }))
    if (!Number.isInteger(value) || value < 1)
      throw new InputError(`"${name}" must be a whole number from 1 up, not ${value}.`);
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

  function alternate(load: number): void {
    // Ties between equally near pairs can make the choice go round, at no change of the cost.
    const seen = new Set<string>();
    for (let chosen = nearest(), key = keyOf(chosen); !seen.has(key); chosen = nearest(), key = keyOf(chosen)) {
      if (seen.add(key).size > maxSweeps)
        throw new SolveError(
          `Points still change their pairs after ${maxSweeps} sweeps. Give a weight nearer to the material's stiffness, or raise maxSweeps.`,
        );
      const solution = fixed.follow(state, chosen, { ...settings, load });
      state = solution.state;
      iterations = iterations + solution.iterations;
      sweeps = sweeps + 1;
    }
  }
  defaultContext().guard(() =>
    withFixedCaptures(() => {
      for (let step = 1; step <= steps; step++) alternate((load * step) / steps);
    }),
  );
  return { ...equilibriumOf(structure, fixed, { state, iterations }, rangeOf(pairs)), cost: fixed.cost(state), sweeps };
}

const keyOf = (chosen: number[][]): string => createHash('sha1').update(Float64Array.from(chosen.flat())).digest('hex');
