// Bounds on fields, as bounds on the free unknowns.
import { InputError, unknownName } from '../../transforms/errors.js';
import { samplesOf } from './fitting.js';
import { entryAt } from './inputs.js';
import { partOf, type Span } from './pattern.js';
import { forEachUnknown } from './prescribed.js';
import type { Problem } from './problem.js';
import type { Bound, State } from './terms.js';

type AnyProblem = Problem<unknown>;

/** The least and the greatest increment of each free unknown. */
export type Room = Record<'down' | 'up', Float64Array>;

export const hasBounds = ({ spans, fields }: AnyProblem): boolean => spans.some(({ name }) => fields[name].bounds);

/** Refuses a problem with bounds, for a method that would ignore them. */
export function refuseBounds({ spans, fields }: AnyProblem, what: string): void {
  const bounded = spans.find(({ name }) => fields[name].bounds);
  if (bounded) throw new InputError(`The field "${bounded.name}" has bounds, which ${what} cannot take into account.`);
}

/** Bounds minimise an energy, whereas it is greatest in a multiplier. */
function refuseEnergy({ system }: AnyProblem, name: string): void {
  const isInEnergy = system.terms.some(({ form: { integrand } }) => {
    const { kind, live, inputs } = integrand;
    return kind === 'energy' && live.some((input) => inputs.slots[entryAt(inputs, input)?.slot ?? -1]?.field === name);
  });
  if (isInEnergy)
    throw new InputError(
      `The multiplier "${name}" has bounds, so its terms must be weak forms: its equation is the gap, which is positive where it is on its lower bound.`,
    );
}

function knownCoefficients({ fields }: AnyProblem, state: State, span: Span, name: string): Float64Array {
  const known = Object.keys(fields).filter((other) => fields[other].known);
  if (!known.includes(name)) throw unknownName('known field', name, known);
  if (fields[name].space !== fields[span.name].space || state.fields[name].length !== span.nodes * span.components)
    throw new InputError(`The bound "${name}" must have the space and the components of "${span.name}".`);
  return state.fields[name];
}

function coefficientsOf(problem: AnyProblem, state: State, span: Span, bound: Bound): Float64Array {
  if (typeof bound === 'string') return knownCoefficients(problem, state, span, bound);
  const { name, nodes, components } = span;
  const { space } = problem.fields[name];
  const coefficients = new Float64Array(nodes * components);
  if (typeof bound === 'number' && !space.rational) return coefficients.fill(bound);

  const trace = space.trace();
  const samples = samplesOf(space, trace, state.geometry);
  const values = samples.map(({ x }) => {
    const value = typeof bound === 'function' ? bound(x) : bound;
    const list = typeof value === 'number' ? new Array<number>(components).fill(value) : value;
    if (list?.length === components && list.every((one) => one >= -Infinity)) return list;
    throw new InputError(
      `A bound of "${name}" must be a number, or one for each component, but is ${value} at (${x}).`,
    );
  });
  for (let c = 0; c < components; c++) {
    const column = Float64Array.from(samples, ({ factor }, k) => factor * values[k][c]);
    // No function interpolates an infinite value, so each coefficient then takes that of its own point.
    const fitted = column.every(Number.isFinite) ? trace.fit(column) : column;
    if (fitted.length !== trace.nodes.length) throw new InputError(`In the space of "${name}", bounds must be finite.`);
    for (let k = 0; k < fitted.length; k++) coefficients[trace.nodes[k] * components + c] = fitted[k];
  }
  return coefficients;
}

/** The bounds of one step. They hold for the coefficients, which for nodal elements are the values at the nodes. */
export class Bounds {
  /** Over all coefficients. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    private readonly problem: AnyProblem,
    state: State,
  ) {
    this.lower = new Float64Array(problem.size).fill(-Infinity);
    this.upper = new Float64Array(problem.size).fill(Infinity);
    for (const span of problem.spans) {
      const { bounds, space, incremental } = problem.fields[span.name];
      if (!bounds) continue;
      if (space.extraction || incremental)
        throw new InputError(`"${span.name}" is incremental or has a constrained space, so it cannot have bounds.`);
      if (problem.fields[span.name].multiplier) refuseEnergy(problem, span.name);
      for (const side of ['lower', 'upper'] as const)
        if (bounds[side] !== undefined) this[side].set(coefficientsOf(problem, state, span, bounds[side]), span.start);
    }
    this.checkRoom(state);
  }

  private checkRoom(state: State): void {
    const { problem, lower, upper } = this;
    const crossed = lower.findIndex((low, i) => low > upper[i]);
    if (crossed >= 0) throw new InputError(`The lower bound of ${problem.describe(crossed)} is above the upper one.`);
    // On the way to the full load, a prescribed value rises from zero, which the bounds need not allow.
    if (Math.abs(state.load) < 1) return;
    const gap = problem.gap(state);
    const targets = problem.unknowns(state).map((value, i) => value + gap[i]);
    const slack = 1e-12 * targets.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
    for (const support of problem.supports)
      forEachUnknown(support, (i) => {
        if (targets[i] < lower[i] - slack || targets[i] > upper[i] + slack)
          throw new InputError(
            `The value ${targets[i]} that is prescribed for ${problem.describe(i)} is out of bounds.`,
          );
      });
  }

  /** How far each free unknown may move down and up. */
  room(state: State): Room {
    const { leading } = this.problem.reduction;
    const unknowns = this.problem.unknowns(state);
    return {
      down: Float64Array.from(leading, (i) => this.lower[i] - unknowns[i]),
      up: Float64Array.from(leading, (i) => this.upper[i] - unknowns[i]),
    };
  }

  /** The state with each free unknown on its bound, if it is beyond that or within the rounding of an increment. */
  clamp<P extends object>(state: State<P>, increment?: Float64Array): State<P> {
    const { problem, lower, upper } = this;
    const unknowns = problem.unknowns(state);
    for (const i of problem.reduction.leading) {
      const rounding = 4 * Number.EPSILON * (Math.abs(unknowns[i]) + Math.abs(increment?.[i] ?? 0));
      if (unknowns[i] <= lower[i] + rounding) unknowns[i] = lower[i];
      else if (unknowns[i] >= upper[i] - rounding) unknowns[i] = upper[i];
    }
    const fields = { ...state.fields };
    for (const span of problem.spans) fields[span.name] = partOf(unknowns, span).slice();
    return { ...state, fields };
  }

  /** A residual of the free unknowns, without the forces that the bounds carry. */
  project(state: State, residual: Float64Array): Float64Array {
    const { down, up } = this.room(state);
    return residual.map((r, j) => ((r > 0 ? down[j] : up[j]) === 0 ? 0 : r));
  }
}
