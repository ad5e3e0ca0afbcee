// The numbers that a pointwise function is given, in one flat list.
import { InputError } from '../../transforms/errors.js';
import { flatten, layoutOf } from '../../transforms/frontend/values/layout.js';
import type { Domain } from '../spaces/space.js';
import { type JetTables, jetTables, MAX_ORDER } from './jets.js';
import type { Fields, Instant } from './terms.js';

/** A field's jets on one side: the derivative d of component c is input `at + d * components + c`. */
export interface Slot {
  role: 'geometry' | 'field' | 'test';
  field: string;
  side: number;
  components: number;
  scalar: boolean;
  rational: boolean;
  at: number;
}

/** A stretch of inputs, with a value of their shape. */
export interface Stretch {
  at: number;
  size: number;
  template: unknown;
}

export interface Inputs {
  jets: JetTables;
  dimension: number;
  slots: Slot[];
  held: readonly string[];
  /** Whether the points have a quadrature weight, and a normal. */
  weighted: boolean;
  oriented: boolean;
  weight: Stretch;
  normal: Stretch;
  state: Stretch;
  /** The same at all points: an `Instant`. */
  uniform: Stretch;
  count: number;
}

export interface Setting {
  domain: Domain;
  fields: Fields;
  parameters: object;
  /** Known fields that the terms take for unknown ones. Their test functions are zero. */
  held?: readonly string[];
}

export const instantOf = <P>({ parameters, load, time, dt, step }: Instant<P>): Instant<P> => ({
  parameters,
  load,
  time,
  dt,
  step,
});

/** The numbers of a value, which must have the shape of the template. */
export function numbersOf(value: unknown, template: unknown, what: string): Float64Array {
  const layout = layoutOf(template);
  const numbers = new Float64Array(layout.size);
  if (!flatten(layout, value, numbers))
    throw new InputError(`${what} must keep the shape ${JSON.stringify(template)}, but is ${JSON.stringify(value)}.`);
  return numbers;
}

export function inputsFor(
  { domain, fields, parameters, held = [] }: Setting,
  points: { sides: number; weighted: boolean; oriented: boolean; state: unknown },
): Inputs {
  const jets = jetTables(domain.cellDimension);
  let count = 0;
  const take = (size: number): number => {
    const first = count;
    count += size;
    return first;
  };
  const stretch = (template: unknown, { size } = layoutOf(template)): Stretch => ({ at: take(size), size, template });
  const slots: Slot[] = [];
  for (let side = 0; side < points.sides; side++) {
    const add = (role: Slot['role'], field: string, size: number | undefined, rational = false): void => {
      const components = size ?? 1;
      slots.push({
        role,
        field,
        side,
        components,
        scalar: !size,
        rational,
        at: take(components * jets.lengths[MAX_ORDER]),
      });
    };
    const { rational } = domain.geometry.space;
    add('geometry', 'geometry', domain.dimension + (rational ? 1 : 0), rational);
    for (const [name, { space, components, known }] of Object.entries(fields))
      for (const role of known ? (['field'] as const) : (['field', 'test'] as const))
        add(role, name, components, space.rational);
  }
  return {
    jets,
    dimension: domain.dimension,
    slots,
    held,
    weighted: points.weighted,
    oriented: points.oriented,
    weight: stretch(1),
    normal: stretch(new Array(domain.cellDimension).fill(0)),
    state: stretch(points.state),
    uniform: stretch({ parameters, load: 0, time: 0, dt: 0, step: 0 }),
    count,
  };
}

/** The parameters come first of the uniform inputs, and then the load, the time, dt and the step. */
export const loadInput = ({ uniform }: Inputs): number => uniform.at + uniform.size - 4;

/** An input that belongs to a slot, by its index in `Inputs.slots`. */
export interface Entry {
  slot: number;
  derivative: number;
  component: number;
}

export function entryAt({ slots, weight }: Inputs, input: number): Entry | undefined {
  if (input >= weight.at) return undefined;
  const slot = slots.findLastIndex(({ at }) => at <= input);
  const { at, components } = slots[slot];
  return { slot, derivative: Math.floor((input - at) / components), component: (input - at) % components };
}
