// The derivative of a problem's residual with respect to all of its state.
import { planOf, residualPlan } from '../../assembly/plans.js';
import type { State } from '../../assembly/terms.js';
import { axpy } from '../../linalg/vectors.js';
import { pull, push, type Task } from './kernels.js';
import { type AnyProblem, split, type Variation } from './variation.js';

/** Guides are left out, as they have no residual. */
export function residualTasks({ system }: AnyProblem, state: State): Task[] {
  return system.terms.flatMap(({ term, form, update }, k) => {
    if (term.guide) return [];
    const plan = planOf(form.integrand, 'residual', residualPlan);
    return [{ assembler: system.assembler, form, plan, points: state.points[k], term: update && k }];
  });
}

export function pushResidual(problem: AnyProblem, state: State, direction: Variation): Float64Array {
  const sum = new Float64Array(problem.size);
  for (const task of residualTasks(problem, state))
    axpy(1, problem.system.joined(push(task, state, direction).vectors), sum);
  return sum;
}

export function pullResidual(problem: AnyProblem, state: State, weights: Float64Array, bar: Variation): void {
  const tests = split(problem, weights);
  for (const task of residualTasks(problem, state)) pull(task, state, { tests }, bar);
}
