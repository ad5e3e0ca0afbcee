// A step of a law with history starts on the yield surface, where the Jacobian is the elastic one. Newton's method then
// spends its first iterations finding the plastic zone again. Extrapolating the last step starts it within that zone.
import { numbersOf } from '../assembly/inputs.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { axpy, maxNorm, scale } from '../linalg/vectors.js';
import { Transient } from './dynamics/problem.js';
import type { Converged } from './iteration.js';

/** How the unknowns, and the load and parameters, changed in the step that led to a state. */
interface Trend {
  increment: Float64Array;
  drive: Float64Array;
}

/** It goes with the state, so a solve that starts from the end of another has it too. */
const trends = new WeakMap<State, Trend>();

/** A problem in time has its inertia to go by, and increments of rotations are not kept. */
export function hasHistory(problem: Problem<unknown>): boolean {
  if (problem instanceof Transient || Object.values(problem.fields).some(({ incremental }) => incremental))
    return false;
  return problem.system.terms.some(({ update }) => update);
}

function driveBetween(from: State, to: State): Float64Array {
  const [before, after] = [from, to].map(({ load, parameters }) =>
    numbersOf([load, parameters], [0, from.parameters], 'The parameters'),
  );
  return axpy(-1, before, after);
}

export function noteTrend(problem: Problem<unknown>, from: State, { state: to, iterations }: Converged<object>): void {
  // A step that needed one iteration and no help was linear, and tells nothing that the Jacobian does not.
  if (!hasHistory(problem) || (iterations === 1 && !trends.has(from))) return;
  const increment = axpy(-1, problem.unknowns(from), problem.unknowns(to));
  trends.set(to, { increment, drive: driveBetween(from, to) });
}

/** How many times the last step the next one is; not positive if the loading turns. Without a change, time decides. */
function ratioOf({ drive }: Trend, last: State, start: State): number {
  const next = driveBetween(last, start);
  const ratios = [...next.keys()].filter((k) => next[k] || drive[k]).map((k) => next[k] / drive[k]);
  if (!ratios.length) return start.dt / last.dt;
  return ratios.every((ratio) => Math.abs(ratio / ratios[0] - 1) < 1e-6) ? ratios[0] : 0;
}

/** The start of the step after `last`, moved on as the step before went. Undefined if the loading does not go on alike. */
export function extrapolated<P extends object>(
  problem: Problem<unknown, P>,
  last: State<P>,
  start: State<P>,
): State<P> | undefined {
  const trend = trends.get(last);
  if (trend?.increment.length !== problem.size) return undefined;
  const ratio = ratioOf(trend, last, start);
  if (!(ratio > 0 && ratio < Infinity)) return undefined;
  const increment = scale(ratio, trend.increment.slice());
  const guess = problem.shifted(start, increment);
  const gap = problem.gap(guess);
  // Prescribed values that turn back would be further from the guess than from the start.
  if (maxNorm(gap) > maxNorm(problem.gap(start))) return undefined;
  const isRounding = maxNorm(gap) <= 1e-9 * maxNorm(increment);
  return isRounding ? problem.shifted(guess, gap) : guess;
}
