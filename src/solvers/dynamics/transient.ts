// A problem in time is an ordinary problem whose known fields hold the past, so `solve` steps it like any other.
import { InputError } from '../../../transforms/errors.js';
import { Problem } from '../../assembly/problem.js';
import type { Definition, Field, FieldsAt, Place, Point, Prescribed, State } from '../../assembly/terms.js';
import { type Named, type Orders, pastFields, previous, withoutRates, withRates } from './past.js';
import { generalisedAlpha, type Scheme, SETTLING_STEPS } from './schemes.js';
import { type Loose, thetaTerm } from './theta.js';

export interface TransientField<P = never> extends Field<P> {
  /** The highest derivative in time. Without one the field follows the others at once, as a pressure does. */
  order?: 1 | 2;
  /** The initial velocity of a field of order 2. */
  rate?: Field['initial'];
}

/** A field with an order also has `rate` and `acceleration`, which are fields themselves. */
export type FieldsInTime<F> = {
  [K in keyof F]: FieldsAt<F>[K] &
    (F[K] extends { order: number } ? Record<'rate' | 'acceleration', FieldsAt<F>[K]> : unknown);
};

/** A `Term` whose functions, except `energy`, may read rates. */
export interface TransientTerm<F, P = object, S = unknown> extends Place {
  name?: string;
  energy?(fields: FieldsAt<F>, at: Point<P, S>): number;
  weak?(fields: FieldsInTime<F>, tests: FieldsAt<F>, at: Point<P, S>): number;
  strong?(fields: FieldsInTime<F>, at: Point<P, S>): { [K in keyof F]?: number | readonly number[] };
  symmetric?: boolean;
  state?: S;
  update?(fields: FieldsInTime<F>, at: Point<P, S>): S;
  move?(fields: FieldsInTime<F>, at: Point<P, S>): S;
}

export interface TransientDefinition<F, P> {
  fields: F;
  parameters?: P;
  terms: readonly TransientTerm<NoInfer<F>, NoInfer<P>>[];
  prescribed?: readonly Prescribed<NoInfer<P>>[];
  /** `generalisedAlpha()` by default. */
  scheme?: Scheme;
}

/** A problem whose steps are steps in time, under the full load from the start. */
export class InTime<F, P extends object> extends Problem<F, P> {
  /** `pasts` names, for each field, the known field with its value at the start of the step. */
  constructor(
    definition: Definition<F, P>,
    private readonly pasts: Record<string, string>,
  ) {
    super(definition);
    this.start.load = 1;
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
    return {
      ...start,
      geometry: taken(start.geometry, geometry, 'the geometry'),
      fields: Object.fromEntries(names.map((name) => [name, taken(start.fields[name], fields[name], `"${name}"`)])),
      points: start.points.map((own, k) => taken(own, points[k]?.length ? points[k] : undefined, `term ${k + 1}`)),
    };
  }

  override advance(state: State<P>): State<P> {
    if (state.step > 0) return super.advance(state);
    const pasts = Object.entries(this.pasts).map(([name, past]) => [past, state.fields[name]]);
    return super.advance({ ...state, fields: { ...state.fields, ...Object.fromEntries(pasts) } });
  }
}

export class Transient<F, P extends object> extends InTime<F, P> {
  override readonly settling: number;
  private readonly wrapped = new WeakMap<object, unknown>();

  constructor(
    definition: Definition<F, P>,
    private readonly orders: Orders,
    private readonly scheme: Scheme,
    private readonly written: readonly object[],
  ) {
    super(definition, Object.fromEntries(Object.keys(orders).map((name) => [name, previous(name)])));
    this.settling = scheme.name === 'alpha' ? SETTLING_STEPS : 0;
  }

  override indexOf(term: object): number {
    return Math.max(this.written.indexOf(term), super.indexOf(term));
  }

  /** Lets a function for `integrate`, `probe` or `view` read rates. */
  withRates<R, S = unknown>(
    f: (fields: FieldsInTime<F>, at: Point<P, S>) => R,
  ): (fields: FieldsAt<F>, at: Point<P, S>) => R {
    const { orders, scheme, wrapped } = this;
    const quantity = (fields: FieldsAt<F>, at: Point<P, S>): R =>
      f(withRates(fields as Named, at, orders, scheme) as FieldsInTime<F>, at);
    return (wrapped.get(f) ?? wrapped.set(f, quantity).get(f)) as typeof quantity;
  }
}

/** The term at the end of the step. */
function implicitTerm(term: Loose, orders: Orders, scheme: Scheme): Loose {
  const { energy, weak, strong, update, move } = term;
  const rated = (fields: Named, at: Point): Named => withRates(fields, at, orders, scheme);
  return {
    ...term,
    energy: energy && ((fields, at) => energy(withoutRates(fields, orders), at)),
    weak: weak && ((fields, tests, at) => weak(rated(fields, at), tests, at)),
    strong: strong && ((fields, at) => strong(rated(fields, at), at)),
    update: update && ((fields, at) => update(rated(fields, at), at)),
    move: move && ((fields, at) => move(rated(fields, at), at)),
  };
}

function checkField(name: string, { order, rate, known, incremental }: TransientField, scheme: Scheme): void {
  if (rate !== undefined && order !== 2) throw new InputError(`"${name}" takes an initial rate only with order 2.`);
  if (order === undefined) return;
  if (order !== 1 && order !== 2) throw new InputError(`The order of "${name}" must be 1 or 2, not ${order}.`);
  if (known || incremental) throw new InputError(`"${name}" is known or incremental, and so cannot have an order.`);
  if (order === 2 && scheme.name === 'theta')
    throw new InputError(`The θ-scheme is for first-order equations, but "${name}" has order 2. Use generalisedAlpha.`);
}

/** Compiles a problem whose terms read `u.rate` and `u.acceleration`. `solve` steps it through a `duration`. */
export function transient<F extends Record<string, TransientField<P>>, P extends object = object>({
  scheme = generalisedAlpha(),
  ...definition
}: TransientDefinition<F, P>): Transient<F, P> {
  if (scheme.name !== 'alpha' && scheme.name !== 'theta')
    throw new InputError('The scheme must be generalisedAlpha(…) or thetaScheme(…).');
  const given = Object.entries(definition.fields as Record<string, TransientField>);
  const orders: Orders = {};
  const fields = given.flatMap(([name, { order, rate, ...field }]): [string, Field][] => {
    checkField(name, { order, rate, ...field }, scheme);
    if (order) orders[name] = order;
    return [[name, field], ...(order ? pastFields(name, { ...field, rate }, order, scheme) : [])];
  });
  if (!Object.keys(orders).length) throw new InputError('A transient problem needs a field with "order": 1 or 2.');
  const uniform = given.every(([, { order, known }]) => order || known);
  const terms = (definition.terms as unknown as Loose[]).map((term) =>
    // A term with several kinds, or none, is left for the problem to refuse.
    scheme.name === 'theta' && scheme.theta < 1 && [term.energy, term.weak, term.strong].filter(Boolean).length === 1
      ? thetaTerm(term, scheme.theta, orders, uniform)
      : implicitTerm(term, orders, scheme),
  );
  const whole = { ...definition, fields: Object.fromEntries(fields), terms };
  return new Transient(whole as unknown as Definition<F, P>, orders, scheme, definition.terms);
}
