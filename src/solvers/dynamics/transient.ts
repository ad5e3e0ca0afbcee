// A problem in time is an ordinary problem whose known fields hold the past, so `solve` steps it like any other.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { aDefinition, aField, aTerm } from '../../assembly/schemas.js';
import type { Definition, Field, FieldsAt, Place, Point, Prescribed } from '../../assembly/terms.js';
import { type Kinetic, kineticTerm } from './kinetic.js';
import { type Named, type Orders, pastFields, withoutRates, withRates } from './past.js';
import { generalisedAlpha, type Scheme } from './schemes.js';
import { type FieldsInTime, Transient } from './problem.js';
import { type Loose, thetaTerm } from './theta.js';

export interface TransientField<P = never> extends Field<P> {
  /** The highest derivative in time. Without one the field follows the others at once, as a pressure does. */
  order?: 1 | 2;
  /** The initial velocity of a field of order 2. */
  rate?: Field['initial'];
}

/** A `Term` whose functions, except `energy`, may read rates. */
export interface TransientTerm<F, P = object, S = unknown> extends Place {
  name?: string;
  energy?(fields: FieldsAt<F>, at: Point<P, S>): number;
  /** A kinetic energy, which may depend on the configuration. Lagrange's equations are formed from it. */
  kinetic?(velocities: FieldsAt<F>, at: Point<P, S>, fields: FieldsAt<F>): number;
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

export const aScheme = is.made<Scheme>('generalisedAlpha(…), thetaScheme(…) or hybridScheme()', (value) =>
  ['alpha', 'theta', 'hybrid'].includes(value.name as string),
);
const aTransientField = is.recordFor<TransientField>('key of a field', {
  ...aField.shape,
  order: is.optional(is.number),
  rate: aField.shape.initial,
});
const aTransientDefinition = is.record('key of a problem', {
  ...aDefinition.shape,
  fields: is.dictionary(aTransientField),
  terms: is.list(is.record('key of a term', { ...aTerm.shape, kinetic: is.optional(is.callback()) })),
  scheme: is.optional(is.labelled('The scheme', aScheme)),
});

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
export function transient<F extends Record<string, TransientField<P>>, P extends object = object>(
  written: TransientDefinition<F, P>,
): Transient<F, P> {
  is.check(aTransientDefinition, written, 'The definition of a problem in time');
  const { scheme = generalisedAlpha(), ...definition } = written;
  const given = Object.entries(definition.fields as Record<string, TransientField>);
  const orders: Orders = {};
  const fields = given.flatMap(([name, { order, rate, ...field }]): [string, Field][] => {
    checkField(name, { order, rate, ...field }, scheme);
    if (order) orders[name] = order;
    return [[name, field], ...(order ? pastFields(name, { ...field, rate }, order, scheme) : [])];
  });
  if (!Object.keys(orders).length) throw new InputError('A transient problem needs a field with "order": 1 or 2.');
  const uniform = given.every(([, { order, known }]) => order || known);
  const terms = (definition.terms as unknown as (Loose & Partial<Kinetic>)[]).map((term, k) => {
    const kinds = [term.energy, term.kinetic, term.weak, term.strong].filter(Boolean);
    if (kinds.length !== 1)
      throw new InputError(`Term ${term.name ?? k + 1} must have exactly one of energy, kinetic, weak and strong.`);
    if (term.kinetic) return kineticTerm(term as Kinetic, orders, scheme);
    return scheme.name !== 'alpha' && scheme.theta < 1
      ? thetaTerm(term, scheme, orders, uniform)
      : implicitTerm(term, orders, scheme);
  });
  const whole = { ...definition, fields: Object.fromEntries(fields), terms };
  return new Transient(whole as unknown as Definition<F, P>, orders, scheme, definition.terms);
}
