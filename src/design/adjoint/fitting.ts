// The derivative of coefficients that are fitted to a function of position: prescribed values, initial values, motions.
import { jvp, vjp } from '../../../transforms/derivatives.js';
import { thawed } from '../../../transforms/intrinsics.js';
import { filled } from '../../assembly/point.js';
import type { Instant, State } from '../../assembly/terms.js';
import type { Space, Trace } from '../../spaces/space.js';
import { flat } from '../flat.js';
import type { Variation } from './variation.js';

export type OfPosition = (x: number[], at: Instant) => number | readonly number[];
export type Clock = Omit<Instant, 'parameters'>;

/** Coefficients come as one column for each chosen component, over the trace's nodes. */
export interface Fitting {
  push(state: State, direction: Variation): Float64Array[];
  pull(state: State, columns: Float64Array[], bar: Variation): void;
}

export const clockOf = ({ load, time, dt, step }: Instant): Clock => ({ load, time, dt, step });

/** The instant with other numbers for the varied parameters, as a function that the compiler can read. */
export function instantMaker(template: object, varied: readonly number[]) {
  const slots = Array.from(flat(template), (_, place) => varied.indexOf(place));
  return (own: number[], all: number[], clock: Clock): Instant => {
    const numbers = slots.map((slot, place) => (slot < 0 ? all[place] : own[slot]));
    return { ...clock, parameters: filled(template, numbers, { at: 0 }) as object };
  };
}

export function fittingOf(
  space: Space,
  trace: Trace,
  chosen: readonly number[],
  f: OfPosition,
  parameters: { template: object; varied: readonly number[] },
): Fitting {
  const { dimension, geometry } = space.domain;
  const { rational = false } = space;
  const width = geometry.coefficients.length / geometry.space.size;
  const { pattern, values } = trace.sampling;
  const instant = instantMaker(parameters.template, parameters.varied);

  /** Of the homogeneous position and the varied parameters. */
  const sample = ([h, own]: number[][], all: number[], clock: Clock): number[] => {
    const weight = width > dimension ? h[dimension] : 1;
    const x = h.slice(0, dimension).map((coordinate) => coordinate / weight);
    const value = thawed(() => f(x, instant(own, all, clock)));
    const factor = rational ? weight : 1;
    if (typeof value === 'number') return chosen.map(() => factor * value);
    // The function gives either the chosen components or all of them.
    return chosen.map((c, j) => factor * value[value.length === chosen.length ? j : c]);
  };
  const forward = jvp(sample);
  const backward = vjp(sample);

  const sampled = (coefficients: Float64Array, k: number): number[] => {
    const h = new Array<number>(width).fill(0);
    if (!coefficients.length) return h;
    for (let e = pattern.offsets[k]; e < pattern.offsets[k + 1]; e++)
      for (let c = 0; c < width; c++) h[c] += values[e] * coefficients[pattern.indices[e] * width + c];
    return h;
  };
  const argumentsOf = (state: State): ((k: number) => Parameters<typeof sample>) => {
    const all = [...flat(state.parameters)];
    const own = parameters.varied.map((place) => all[place]);
    return (k) => [[sampled(state.geometry, k), own], all, clockOf(state)];
  };

  return {
    push(state, direction) {
      const at = argumentsOf(state);
      const own = [...direction.parameters];
      const rows = Array.from({ length: pattern.rows }, (_, k) =>
        forward([sampled(direction.geometry, k), own], ...at(k)),
      );
      return chosen.map((_, j) => trace.fit(Float64Array.from(rows, (row) => row[j])));
    },
    pull(state, columns, bar) {
      const at = argumentsOf(state);
      const weights = columns.map((column) => trace.fit(column, true));
      for (let k = 0; k < pattern.rows; k++) {
        const row = weights.map((column) => column[k]);
        if (row.every((weight) => weight === 0)) continue;
        const [h, own] = backward(row, ...at(k));
        for (const [j, slope] of own.entries()) bar.parameters[j] += slope;
        if (!bar.varied.geometry) continue;
        for (let e = pattern.offsets[k]; e < pattern.offsets[k + 1]; e++)
          for (let c = 0; c < width; c++) bar.geometry[pattern.indices[e] * width + c] += values[e] * h[c];
      }
    },
  };
}
