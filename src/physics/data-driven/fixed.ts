// The fixed-data problem: the compatible, balanced state nearest to one given pair at each material point.
import { InputError } from '../../../transforms/errors.js';
import { add, scale } from '../../../transforms/math/tensor.js';
import { Problem } from '../../assembly/problem.js';
import { integrate } from '../../assembly/results.js';
import { type Context, contextFor, runIn } from '../../solvers/context.js';
import { type Solution, solveIn } from '../../solvers/stepping.js';
import { type Metric, metricOf, pairsOf, secantWeight, type StrainStressData } from './data.js';
import { type Equilibrium, equilibriumOf, type Formulation, type StructureState } from './equilibrium.js';
import { hasOnePointEach, lagrangianOf, type Pair } from './lagrangian.js';
import { checkArguments, type Stepping, type WeightedOptions, weightedOptions } from './options.js';
import { type At, energyTerms, type Local, type StructureTerm, supportsOf } from './statics.js';
import type { Structure } from './structure.js';
import { zeros } from './vectors.js';

export interface FixedData extends Formulation {
  /** The state with these pairs at its points. `blend` leads to them from those that it had. */
  given(state: StructureState, pairs: number[][], blend: number): StructureState;
  /** Solves for new pairs. The pairs change along with the load, so that a shorter step is an easier one. */
  follow(context: Context, from: StructureState, pairs: number[][], options: Stepping): Solution<At['parameters']>;
  cost(state: StructureState): number;
}

export function fixedData(structure: Structure, metric: Metric, condensed = !hasOnePointEach(structure)): FixedData {
  const { strains: n, points } = structure;
  const { fields, external, pair, cost, density } = lagrangianOf(structure, metric, condensed);
  // Each point's variables are its last pair and its new one.
  function dataAt({ state, parameters: { blend } }: At): Pair {
    const both = add(scale(1 - blend, state.slice(0, 2 * n)), scale(blend, state.slice(2 * n)));
    return { strain: both.slice(0, n), stress: both.slice(n) };
  }
  const distance = (own: Local, at: At): number => cost(own, dataAt(at));
  const problem: Formulation['problem'] = new Problem({
    fields,
    parameters: { blend: 1 },
    terms: energyTerms([
      { on: points, state: zeros(4 * n), density: (own, m, at) => density(own, m, dataAt(at)) },
      ...external,
    ]),
    prescribed: supportsOf(structure, 'm'),
  });
  const given: FixedData['given'] = (state, pairs, blend) => {
    const old = state.points[0];
    const both = new Float64Array(state.points[0].length);
    pairs.forEach((own, k) => {
      both.set(old.subarray((4 * k + 2) * n, (4 * k + 4) * n), 4 * k * n);
      both.set(own, (4 * k + 2) * n);
    });
    return { ...state, parameters: { blend }, points: state.points.with(0, both) };
  };
  return {
    problem,
    pair: (own, at) => pair(own, dataAt(at)),
    given,
    follow: (context, from, pairs, options) =>
      solveIn(context, problem, { ...options, from: given(from, pairs, 0), parameters: { blend: 1 } }),
    cost: (state) => integrate(problem, state, distance, { term: problem.definition.terms[0] as StructureTerm }),
  };
}

/** `data` has one row for each material point. */
export function solveFixedData(
  structure: Structure,
  data: StrainStressData,
  options: WeightedOptions = {},
): Equilibrium & { cost: number } {
  checkArguments('solveFixedData', structure, weightedOptions, options);
  const pairs = pairsOf(data, structure.strains);
  const count = structure.elements.length;
  if (pairs.length !== count)
    throw new InputError(`Fixed data need one row for each of the ${count} material points, not ${pairs.length}.`);
  const { weight = secantWeight(pairs), ...steps } = options;
  const fixed = fixedData(structure, metricOf(weight, structure.strains));
  return runIn(contextFor(options), (context) => {
    const solution = fixed.follow(context, fixed.problem.start, pairs, steps);
    return { ...equilibriumOf(context, structure, fixed, solution), cost: fixed.cost(solution.state) };
  });
}
