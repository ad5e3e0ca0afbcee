// What a field with time derivatives remembers of the last step: known fields, which `next` renews.
import { InputError } from '../../../transforms/errors.js';
import type { Field, Instant, VectorAt } from '../../assembly/terms.js';
import { blend } from './blend.js';
import { type Scheme, type Stencil, stencilOf } from './schemes.js';

export type Named = Record<string, VectorAt>;
/** The order in time of each field that has one. */
export type Orders = Record<string, number>;

export const each = (fields: Named, f: (field: VectorAt, name: string) => VectorAt): Named =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, f(field, name)]));

export const previous = (name: string): string => `${name}.previous`;

/** The rates that are stored, each with its place among a stencil's factors. */
function storedOf(scheme: Scheme, order: number): [keyof Stencil, number][] {
  const all: [keyof Stencil, number][] = [
    ['rate', 1],
    ['acceleration', 2],
    ['lag', 3],
  ];
  if (scheme.name !== 'alpha') return all.slice(0, order - 1);
  return all.filter(([kind]) => kind !== 'acceleration' || order === 2);
}

export function pastFields(
  name: string,
  { space, components, initial, rate }: Field & { rate?: Field['initial'] },
  order: number,
  scheme: Scheme,
): [string, Field][] {
  const stored = storedOf(scheme, order);
  const common = { space, components, known: true };
  const rates = stored.map(([kind]): [string, Field] => {
    const next = (values: Record<string, number>, at: Instant): number => {
      const factors = stencilOf(scheme, order, at)[kind];
      const change = factors[0] * (values[name] - values[previous(name)]);
      return stored.reduce((sum, [other, k]) => sum + factors[k] * values[`${name}.${other}`], change);
    };
    return [`${name}.${kind}`, { ...common, initial: kind === 'rate' ? rate : 0, next }];
  });
  return [[previous(name), { ...common, initial, next: (values) => values[name] }], ...rates];
}

/** The fields with their rates. With `before`, those that have an order take their values at the start of the step. */
export function withRates(fields: Named, at: Instant, orders: Orders, scheme: Scheme, before = false): Named {
  const all = { ...fields };
  for (const [name, order] of Object.entries(orders)) {
    const stored = storedOf(scheme, order);
    const derivative = (kind: keyof Stencil): VectorAt => {
      if (at.step > 0 && at.dt === 0) throw new InputError('A step in time needs a duration above zero.');
      if (at.step === 0 && (kind === 'acceleration' || order === 1))
        throw new InputError('The highest time derivative is known only after the first step.');
      const factors = stencilOf(scheme, order, at, before)[kind];
      return blend(
        [factors[0], ...stored.map(([, k]) => factors[k])],
        [
          blend([1, -1], [fields[name], fields[previous(name)]]),
          ...stored.map(([other]) => fields[`${name}.${other}`]),
        ],
      );
    };
    all[name] = blend([1], [fields[before ? previous(name) : name]], {
      rate: () => derivative('rate'),
      acceleration() {
        if (order < 2) throw new InputError('Only a field of order 2 has an acceleration.');
        return derivative('acceleration');
      },
    });
  }
  return all;
}

/** An energy of the rates would be varied through the integrator's formulas, which means nothing. */
export function withoutRates(fields: Named, orders: Orders): Named {
  const refuse = (): never => {
    throw new InputError('An energy cannot read a rate or an acceleration. Write that part as a weak form.');
  };
  const all = { ...fields };
  for (const name of Object.keys(orders))
    all[name] = blend([1], [fields[name]], { rate: refuse, acceleration: refuse });
  return all;
}
