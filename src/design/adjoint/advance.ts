// The derivative of `Problem.advance`: from a converged state to the start of the next step.
import { jvp, vjp } from '../../../transforms/derivatives.js';
import { thawed } from '../../../transforms/intrinsics.js';
import { planOf } from '../../assembly/plans.js';
import { hookPlan } from '../../assembly/system.js';
import type { State } from '../../assembly/terms.js';
import { axpy } from '../../linalg/vectors.js';
import { flat } from '../flat.js';
import { type Clock, clockOf, instantMaker } from './fitting.js';
import { pull, push, type Task } from './kernels.js';
import type { AnyProblem, Variation, Varied } from './variation.js';

interface Sources {
  fields: Float64Array[];
  own: number[];
}

/** The products with the derivative of a field's `next`, over all its coefficients. */
function renewal({ fields, start }: AnyProblem, name: string, varied: Varied) {
  const { next, space } = fields[name];
  const { length } = start.fields[name];
  const alike = Object.keys(fields).filter((one) => fields[one].space === space && start.fields[one].length === length);
  const instant = instantMaker(start.parameters, varied.parameters);
  const renewed = (sources: Sources, all: number[], clock: Clock): Float64Array => {
    const at = instant(sources.own, all, clock) as never;
    const result = new Float64Array(length);
    for (let k = 0; k < length; k++) {
      const values = Object.fromEntries(alike.map((one, j) => [one, sources.fields[j][k]]));
      result[k] = thawed(() => next!(values, at));
    }
    return result;
  };
  const forward = jvp(renewed);
  const backward = vjp(renewed);
  const argumentsOf = (state: State): Parameters<typeof renewed> => {
    const all = [...flat(state.parameters)];
    const own = varied.parameters.map((place) => all[place]);
    return [{ fields: alike.map((one) => state.fields[one]), own }, all, clockOf(state)];
  };
  return {
    name,
    push(state: State, direction: Variation): Float64Array {
      const changes = alike.map((one) => direction.fields[one] ?? new Float64Array(length));
      return flat(forward({ fields: changes, own: [...direction.parameters] }, ...argumentsOf(state)));
    },
    pull(state: State, weights: Float64Array, bar: Variation): void {
      const slopes = backward(weights, ...argumentsOf(state));
      for (const [j, one] of alike.entries()) if (bar.fields[one]) axpy(1, slopes.fields[j], bar.fields[one]);
      for (const [j, slope] of slopes.own.entries()) bar.parameters[j] += slope;
    },
  };
}

export class Advance {
  private readonly renewals: ReturnType<typeof renewal>[];

  constructor(
    private readonly problem: AnyProblem,
    varied: Varied,
  ) {
    const names = Object.keys(problem.fields).filter((name) => problem.fields[name].next);
    this.renewals = names.map((name) => renewal(problem, name, varied));
  }

  private updates(state: State): (Task & { term: number })[] {
    const { terms, assembler } = this.problem.system;
    return terms.flatMap(({ update: form }, term) => {
      if (!form) return [];
      const plan = planOf(form.integrand, 'hook', () => hookPlan(form, 'update'));
      return [{ assembler, form, plan, points: state.points[term], term }];
    });
  }

  /** Before the first step a problem in time only hands its fields to their pasts, which share the arrays. */
  private copies(start: State): [to: string, from: string][] {
    const names = Object.keys(start.fields);
    const { fields } = this.problem.advance(start);
    return names.flatMap((to) =>
      fields[to] === start.fields[to] ? [] : [[to, names.find((from) => start.fields[from] === fields[to])!]],
    );
  }

  push(state: State, direction: Variation): void {
    if (state.step === 0) {
      for (const [to, from] of this.copies(state)) direction.fields[to] = direction.fields[from].slice();
      return;
    }
    const fields = this.renewals.map((one) => [one.name, one.push(state, direction)]);
    for (const task of this.updates(state)) direction.points[task.term] = push(task, state, direction).pointwise[0];
    Object.assign(direction.fields, Object.fromEntries(fields));
  }

  pull(state: State, bar: Variation): void {
    const taken = (values: Float64Array): Float64Array => {
      const copy = values.slice();
      values.fill(0);
      return copy;
    };
    if (state.step === 0) {
      for (const [to, from] of this.copies(state)) axpy(1, taken(bar.fields[to]), bar.fields[from]);
      return;
    }
    const weights = this.renewals.map(({ name }) => taken(bar.fields[name]));
    this.renewals.forEach((one, k) => one.pull(state, weights[k], bar));
    for (const task of this.updates(state)) pull(task, state, { weights: taken(bar.points[task.term]) }, bar);
  }
}
