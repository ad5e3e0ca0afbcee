// The optimiser's view of a design: free variables of size one, and constraints of the form c = 0 or c ≤ 0.
import { InputError } from '../../../transforms/errors.js';
import { maxNorm } from '../../linalg/vectors.js';
import type { DesignDefinition, Limit } from '../definition.js';
import type { Evaluation } from '../evaluation.js';
import { flat, labelsOf, spread } from '../flat.js';

/** In the shape of the variables, where a number stands for a whole part and a record may leave parts out. */
export type Spread<V> =
  | number
  | (V extends number
      ? never
      : V extends ArrayLike<infer T>
        ? ArrayLike<Spread<T>>
        : { [K in keyof V]?: Spread<V[K]> });

export interface Bounds<V> {
  lower?: Spread<V>;
  upper?: Spread<V>;
  /** A typical change of each variable. By default the range of its bounds, or else its initial size, or else 1. */
  scale?: Spread<V>;
}

/** z = 1 + (x − x₀) / scale. It starts at 1, as NLopt's tolerance is relative. Equal bounds hold a variable. */
export class Scaling {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  private readonly origin: Float64Array;
  private readonly bounds: Float64Array[];
  private readonly scales: Float64Array;
  private readonly free: number[];

  constructor(variables: unknown, given: Bounds<never>) {
    const origin = flat(variables).slice();
    this.origin = origin;
    const lower = spread(given.lower, variables, -Infinity, 'lower');
    const upper = spread(given.upper, variables, Infinity, 'upper');
    const outside = origin.findIndex((x, j) => !(lower[j] <= x && x <= upper[j]));
    if (outside >= 0)
      throw new InputError(
        `The variable ${labelsOf(variables)[outside]} starts at ${origin[outside]}, outside its bounds ${lower[outside]} to ${upper[outside]}.`,
      );
    this.free = [...origin.keys()].filter((j) => lower[j] < upper[j]);
    if (!this.free.length) throw new InputError('The bounds leave no variable free.');
    this.scales = spread(given.scale, variables, NaN, 'scale').map((scale, j) => {
      if (scale <= 0 || scale === Infinity) throw new InputError(`A scale must be positive and finite, not ${scale}.`);
      return scale || (upper[j] - lower[j] < Infinity ? upper[j] - lower[j] : Math.abs(origin[j]) || 1);
    });
    this.bounds = [lower, upper];
    this.lower = this.scaled(lower);
    this.upper = this.scaled(upper);
  }

  scaled(x: ArrayLike<number>): Float64Array {
    return Float64Array.from(this.free, (j) => 1 + (x[j] - this.origin[j]) / this.scales[j]);
  }

  unscaled(z: Float64Array): Float64Array {
    const x = this.origin.slice();
    const [lower, upper] = this.bounds;
    for (const [k, j] of this.free.entries())
      x[j] = Math.min(upper[j], Math.max(lower[j], x[j] + (z[k] - 1) * this.scales[j]));
    return x;
  }

  gradient(row: Float64Array): Float64Array {
    return Float64Array.from(this.free, (j) => row[j] * this.scales[j]);
  }
}

/** (output − limit) / unit is zero, or at most zero. The unit is negative for a minimum. */
export interface Condition {
  output: number;
  limit: number;
  unit: number;
  equality: boolean;
}

/** A violation is relative to the limit or, where that is zero, to the change over the range of a variable. */
export function conditionsOf(definition: DesignDefinition, initial: Evaluation, rows: Float64Array[]): Condition[] {
  let first = 1;
  return Object.entries(definition.constraints ?? {}).flatMap(([name, constraint]) => {
    const values = initial.constraints[name];
    const at = first;
    first += values.length;
    const kinds = (['equals', 'min', 'max'] as const).filter((kind) => constraint[kind] !== undefined);
    if (!kinds.length || (kinds.length > 1 && kinds.includes('equals')))
      throw new InputError(`The constraint "${name}" needs either "equals", or "min" or "max" or both.`);
    const limitsOf = (limit?: Limit): Float64Array =>
      spread(limit === 'initial' ? values : limit, values, NaN, `The limit of "${name}"`);
    return kinds.flatMap((kind) =>
      Array.from(limitsOf(constraint[kind]), (limit, i) => {
        if (!Number.isFinite(limit)) throw new InputError(`The limit of "${name}" must be finite, not ${limit}.`);
        const slope = maxNorm(rows[at + i]);
        const size = Math.abs(limit) > 1e-6 * slope ? Math.abs(limit) : slope || 1;
        return { output: at + i, limit, unit: kind === 'min' ? -size : size, equality: kind === 'equals' };
      }),
    );
  });
}
