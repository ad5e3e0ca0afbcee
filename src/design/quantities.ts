// What a design measures in one state, with the products with its derivative.
import { InputError, unknownName } from '../../transforms/errors.js';
import { isFinite } from '../assembly/assembler.js';
import { fitted, samplesOf } from '../assembly/fitting.js';
import type { Form } from '../assembly/form.js';
import { isCurrent } from '../assembly/integrand.js';
import { planOf, valuePlan } from '../assembly/plans.js';
import { filled } from '../assembly/point.js';
import { pointAt, reaction } from '../assembly/results.js';
import type { Place, State, Term } from '../assembly/terms.js';
import { fittingOf } from './adjoint/fitting.js';
import { pull, push, type Task } from './adjoint/kernels.js';
import { pullResidual, pushResidual } from './adjoint/residual.js';
import type { AnyProblem, Varied } from './adjoint/variation.js';
import { eigenvalue } from './eigenvalue.js';
import type { AnyQuantity, Measure } from './measure.js';
import { checkedKind } from './schemas.js';

export function pointwise(problem: AnyProblem, kind: 'integral' | 'sum' | 'samples', quantity: AnyQuantity): Measure {
  const index = quantity.term ? problem.indexOf(quantity.term) : -1;
  if (quantity.term && index < 0) throw new InputError("The term of a quantity is not one of the problem's.");
  if (problem.system.terms[index]?.move)
    throw new InputError("The term of a quantity has variables that follow Newton's path, and so have no gradient.");
  const place: Place & Pick<Term, 'state' | 'update'> = problem.system.terms[index]?.term ?? quantity;
  let form: Form | undefined;
  const taskAt = (state: State): Task => {
    const { assembler } = problem.system;
    if (form?.arena !== assembler.arena || !isCurrent(form.integrand))
      form = assembler.form('value', quantity[kind]!, place, place.state);
    const weighted = kind === 'integral';
    const plan = planOf(form.integrand, `values ${weighted}`, (integrand) => valuePlan(integrand, weighted));
    return { assembler, form, plan, points: state.points[index], term: place.update && index };
  };
  const summed = ({ plan }: Task, values: Float64Array): Float64Array => {
    if (kind === 'samples') return values;
    const sums = new Float64Array(plan.pointwise.length);
    for (let k = 0; k < values.length; k++) sums[k % sums.length] += values[k];
    return sums;
  };
  return {
    value(state) {
      const task = taskAt(state);
      const [values] = task.assembler.run(state, [task]).pointwise;
      if (!isFinite(values)) throw task.assembler.failure(state, [task], {});
      const numbers = summed(task, values);
      const cursor = { at: 0 };
      const one = (): unknown => filled(task.form.integrand.template, numbers, cursor);
      return kind === 'samples' ? Array.from({ length: task.form.points }, one) : one();
    },
    push(state, directions) {
      const task = taskAt(state);
      return directions.map((direction) => summed(task, push(task, state, direction).pointwise[0]));
    },
    pull(state, given, bar) {
      const task = taskAt(state);
      const weights = new Float64Array(task.form.points * task.plan.pointwise.length);
      for (let k = 0; k < weights.length; k++) weights[k] = given[k % given.length];
      pull(task, state, { weights }, bar);
    },
  };
}

/** Σₖ mₖ Rₖ for each component, where both the motion's coefficients m and the residual R vary. */
function resultant(
  problem: AnyProblem,
  { reaction: field, on, motion = () => 1 }: AnyQuantity,
  varied: Varied,
): Measure {
  const span = problem.spans.find(({ name }) => name === field);
  const unknownFields = problem.spans.map(({ name }) => name);
  if (!span) throw unknownName('field', field!, unknownFields);
  if (typeof on !== 'string') throw new InputError('A reaction needs the name of a group, in "on".');
  const { space } = problem.fields[span.name];
  const trace = space.trace(on);
  const chosen = Array.from({ length: span.components }, (_, c) => c);
  const parameters = { template: problem.start.parameters, varied: varied.parameters };
  const fitting = varied.geometry ? fittingOf(space, trace, chosen, motion, parameters) : undefined;
  const unknown = (k: number, c: number): number => span.start + trace.nodes[k] * span.components + c;
  const motionAt = ({ geometry }: State): Float64Array[] =>
    fitted(trace, samplesOf(space, trace, geometry), { chosen, of: chosen.length, name: 'the motion' }, motion);
  const work = (columns: Float64Array[], residual: Float64Array, c: number): number =>
    columns[c].reduce((sum, m, k) => sum + m * residual[unknown(k, c)], 0);
  return {
    value: (state) => reaction(problem, state, { field: span.name as never, on, motion }),
    push(state, directions) {
      const columns = motionAt(state);
      const residual = problem.residual(state);
      return directions.map((direction) => {
        const moved = fitting?.push(state, direction);
        const change = pushResidual(problem, state, direction);
        return Float64Array.from(chosen, (c) => work(columns, change, c) + (moved ? work(moved, residual, c) : 0));
      });
    },
    pull(state, weights, bar) {
      const columns = motionAt(state);
      const tests = new Float64Array(problem.size);
      for (const c of chosen)
        for (let k = 0; k < columns[c].length; k++) tests[unknown(k, c)] = weights[c] * columns[c][k];
      pullResidual(problem, state, tests, bar);
      if (!fitting) return;
      const residual = problem.residual(state);
      const forces = columns.map((column, c) => column.map((_, k) => weights[c] * residual[unknown(k, c)]));
      fitting.pull(state, forces, bar);
    },
  };
}

export function measureOf(problem: AnyProblem, name: string, quantity: AnyQuantity, varied: Varied): Measure {
  const kind = checkedKind(name, quantity);
  if (kind === 'reaction') return resultant(problem, quantity, varied);
  if (kind === 'eigenvalue') return eigenvalue(problem, quantity, varied);
  if (kind !== 'value') return pointwise(problem, kind, quantity);
  if (!quantity.at) throw new InputError(`The quantity "${name}" needs a position, in "at".`);
  return pointwise(problem, 'sum', { sum: quantity.value, ...pointAt(problem, quantity.at) });
}
