import { InputError } from '../../../transforms/errors.js';
import { memo } from '../../../transforms/memo.js';
import { Problem } from '../../assembly/problem.js';
import type { Definition, Field, FieldsAt, Point, State } from '../../assembly/terms.js';
import { leastSquares } from '../../linalg/least-squares.js';
import { multiply } from '../../linalg/sparse.js';
import { type Named, type Orders, previous, withRates } from './past.js';
import { type Scheme, SETTLING_STEPS } from './schemes.js';

/** A field with an order also has `rate` and `acceleration`, which are fields themselves. */
export type FieldsInTime<F> = {
  [K in keyof F]: FieldsAt<F>[K] &
    (F[K] extends { order: number } ? Record<'rate' | 'acceleration', FieldsAt<F>[K]> : unknown);
};

/** Steps stay within a constrained space, so what lay outside it would stay frozen in the solution. */
function projected({ space: { extraction }, components = 1, known }: Field, values: Float64Array): Float64Array {
  if (!extraction || known) return values;
  const fit = leastSquares(extraction);
  const columns = Array.from({ length: components }, (_, c) =>
    multiply(extraction, fit(values.filter((_, k) => k % components === c))),
  );
  return values.map((_, k) => columns[k % components][Math.floor(k / components)]);
}

/** A problem whose steps are steps in time, under the full load from the start. */
export class Transient<F, P extends object> extends Problem<F, P> {
  override readonly settling: number;
  private readonly wrapped = new WeakMap<object, unknown>();

  /** `written` are the terms as the user gave them. */
  constructor(
    definition: Definition<F, P>,
    private readonly orders: Orders,
    private readonly scheme: Scheme,
    private readonly written: readonly object[],
  ) {
    super(definition);
    this.start.load = 1;
    this.settling = scheme.name === 'alpha' ? SETTLING_STEPS : 0;
  }

  /** The start, in the configuration of a solution of the static problem, whose terms come first among these. */
  startFrom({ fields, points, geometry }: State<object>): State<P> {
    const { start } = this;
    const taken = (own: Float64Array, given: Float64Array | undefined, what: string): Float64Array => {
      if (given && given.length !== own.length)
        throw new InputError(`The state has ${given.length} numbers for ${what}, which needs ${own.length}.`);
      return given ?? own;
    };
    const names = Object.keys(start.fields);
    if (!names.some((name) => name in fields)) throw new InputError("The state has none of this problem's fields.");
    const own = (name: string): Float64Array =>
      projected(this.fields[name], taken(start.fields[name], fields[name], `"${name}"`));
    return {
      ...start,
      geometry: taken(start.geometry, geometry, 'the geometry'),
      fields: Object.fromEntries(names.map((name) => [name, own(name)])),
      points: start.points.map((own, k) => taken(own, points[k]?.length ? points[k] : undefined, `term ${k + 1}`)),
    };
  }

  /** Lets a function for `integrate`, `probe` or `view` read rates. */
  withRates<R, S = unknown>(
    f: (fields: FieldsInTime<F>, at: Point<P, S>) => R,
  ): (fields: FieldsAt<F>, at: Point<P, S>) => R {
    const { orders, scheme, wrapped } = this;
    const quantity = (fields: FieldsAt<F>, at: Point<P, S>): R =>
      f(withRates(fields as Named, at, orders, scheme) as FieldsInTime<F>, at);
    return memo(wrapped, f, () => quantity) as typeof quantity;
  }

  override advance(state: State<P>): State<P> {
    if (state.step > 0) return super.advance(state);
    // The first step leaves from the fields as they are, whatever was put in place of the initial values.
    const pasts = Object.keys(this.orders).map((name) => [previous(name), state.fields[name]]);
    return super.advance({ ...state, fields: { ...state.fields, ...Object.fromEntries(pasts) } });
  }

  override indexOf(term: object): number {
    return Math.max(this.written.indexOf(term), super.indexOf(term));
  }
}
