// What tells one step of one problem from another. It is made of sizes and forces, compared up to rounding, and not of
// source text or bits: so a checkpoint outlives a reformatted law, another number of ranks and a later release.
import { EvaluationError } from '../assembly/diagnosis.js';
import { instantOf, numbersOf } from '../assembly/inputs.js';
import { partOf } from '../assembly/pattern.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { axpy, norm } from '../linalg/vectors.js';

export type Fingerprint = Record<string, Float64Array>;

const TOLERANCE = 1e-9;

/** The norm, and a sum with irregular weights that notices a permutation. Stored files depend on this formula. */
function sketch(values: Float64Array): number[] {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k] * ((((k + 1) * 0.6180339887498949) % 1) - 0.5);
  return [norm(values), sum];
}

const byField = ({ spans }: Problem<unknown>, values: Float64Array): Float64Array[] =>
  spans.map((span) => partOf(values, span));

/** For each field, a sketch of the residual with its reactions, and the norm of its free part. */
function forcesOf(problem: Problem<unknown>, state: State): number[][] {
  try {
    const { reduction } = problem;
    const residual = problem.residual(state);
    const free = byField(problem, reduction.expand(reduction.restrict(residual)));
    return byField(problem, residual).map((part, f) => [...sketch(part), norm(free[f])]);
  } catch (error) {
    if (error instanceof EvaluationError) return problem.spans.map(() => [0, 0, 0]);
    throw error;
  }
}

/** Of what a step starts from. Each part is a list of pairs: a size, and a number to be compared against that. */
export function startPrint(problem: Problem<unknown>, state: State): Fingerprint {
  const pairs = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from(Array.from(values).flatMap((x) => [Math.abs(x), x]));
  const sketches = (arrays: Float64Array[]): Float64Array => Float64Array.from(arrays.flatMap(sketch));
  const { parameters, ...instant } = instantOf(state);
  const targets = axpy(1, problem.unknowns(state), problem.gap(state));
  return {
    mesh: sketches([state.geometry]),
    'set of fields': pairs(problem.spans.flatMap(({ nodes, components }) => [nodes, components])),
    'set of supports': pairs([problem.reduction.size]),
    'law or set of parameters': pairs(numbersOf(parameters, parameters, 'The parameters')),
    'load or time step': pairs([instant.load, instant.time, instant.dt]),
    'start or prescribed value': sketches(byField(problem, targets)),
  };
}

/** The first part in which two differ. */
export const differenceOf = (now: Fingerprint, stored: Fingerprint): string | undefined =>
  Object.keys(now).find(
    (part) =>
      now[part].length !== stored[part]?.length ||
      now[part].some(
        (x, k) => !(x === stored[part][k] || Math.abs(x - stored[part][k]) <= TOLERANCE * now[part][k - (k % 2)]),
      ),
  );

/** Of the equations: for each field, its forces before the step and after it. */
export function forcePrint(problem: Problem<unknown>, from: State, to: State): Float64Array {
  const after = forcesOf(problem, to);
  return Float64Array.from(forcesOf(problem, from).flatMap((before, f) => [...before, ...after[f]]));
}

/** What was left of the residual shows how far rounding can move the forces. */
export const sameForces = (now: Float64Array, stored: Float64Array): boolean =>
  now.every((x, k) => {
    const [before, , , after, , left] = stored.subarray(k - (k % 6));
    return Math.abs(x - stored[k]) <= 10 * (TOLERANCE * Math.max(before, after) + left);
  });
