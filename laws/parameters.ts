// What every kind of law has: named parameters with defaults, and optionally their bounds and units.
import { InputError, unknownName } from '../transforms/errors.js';
import * as is from '../transforms/schema.js';

export type Numbers = number | Numbers[];
export type Values = Record<string, Numbers>;

/** `[min, max]` includes its ends, as `min` and `max` do; `above` and `below` leave them out. */
export type Bound = readonly number[] | { min?: number; max?: number; above?: number; below?: number };

export const positive: Bound = { above: 0 };
export const nonNegative: Bound = { min: 0 };

export interface Description<P extends Values> {
  name?: string;
  /** The defaults. */
  parameters: P;
  /** The bound of an array holds for each entry. */
  bounds?: { [K in keyof P]?: Bound };
  /** The unit that each parameter is given in, such as `MPa`, or `1` for a pure number. */
  units?: { [K in keyof P]?: string };
  /** The parameters that a fit leaves alone unless told otherwise. */
  held?: readonly string[];
  /** For conditions that tie parameters together: what is wrong with them, if anything. */
  validate?(p: P): string | undefined;
}

export interface Described<P extends Values = Values> extends Description<P> {
  kind: string;
  name: string;
}

export const numbersOf = (value: Numbers): number[] => (Array.isArray(value) ? value.flatMap(numbersOf) : [value]);

const isNumbers = (value: unknown): value is Numbers =>
  Array.isArray(value) ? value.every(isNumbers) : Number.isFinite(value);

const shapeOf = (value: Numbers): string => (Array.isArray(value) ? `[${value.map(shapeOf).join(', ')}]` : 'number');

const shown = (value: unknown): string => (typeof value === 'number' ? String(value) : JSON.stringify(value));

export function limitsOf(bound: Bound = {}): { min: number; max: number; above: number; below: number } {
  const given = 'length' in bound ? { min: bound[0], max: bound[1] } : bound;
  const {
    min = -Infinity,
    max = Infinity,
    above = -Infinity,
    below = Infinity,
  }: Exclude<Bound, { length: number }> = given;
  return { min, max, above, below };
}

function brokenLimit(x: number, bound?: Bound): string | undefined {
  const { min, max, above, below } = limitsOf(bound);
  if (!(x >= min)) return `at least ${min}`;
  if (!(x <= max)) return `at most ${max}`;
  if (!(x > above)) return `above ${above}`;
  return x < below ? undefined : `below ${below}`;
}

/** What a parameter must be and is not: of the shape of its default, or within its bound. */
function unmetNeed(value: Numbers, usual: Numbers, bound?: Bound): string | undefined {
  if (shapeOf(value) !== shapeOf(usual)) return Array.isArray(usual) ? shapeOf(usual) : 'one number';
  return numbersOf(value)
    .map((x) => brokenLimit(x, bound))
    .find((limit) => limit !== undefined);
}

/** Refuses anything but a record of finite numbers and nested arrays of them. */
export function requireValues(values: unknown, what: string): void {
  if (typeof values !== 'object' || values === null || Array.isArray(values))
    throw new InputError(`${what} must be a record of named numbers, not ${shown(values)}.`);
  for (const [name, value] of Object.entries(values))
    if (!isNumbers(value))
      throw new InputError(`${what}: "${name}" must be a finite number or an array of them, not ${shown(value)}.`);
}

/** The law's defaults with `overrides` applied and checked. */
export function parametersOf<P extends Values>(law: Described<P>, overrides: Partial<P> = {}): P {
  if (typeof overrides !== 'object' || Array.isArray(overrides))
    throw new InputError(`The parameters of ${law.name} must be a record of named numbers, not ${shown(overrides)}.`);
  const given = Object.entries(overrides ?? {}).filter(([, value]) => value !== undefined);
  for (const [name] of given)
    if (!Object.hasOwn(law.parameters, name)) throw unknownName('parameter', name, Object.keys(law.parameters));
  const parameters: P = { ...law.parameters, ...Object.fromEntries(given) };
  requireValues(parameters, `The parameters of ${law.name}`);
  for (const [name, value] of Object.entries(parameters)) {
    const needed = unmetNeed(value, law.parameters[name], law.bounds?.[name]);
    if (needed) throw new InputError(`Parameter ${name} of ${law.name} must be ${needed}, not ${shown(value)}.`);
  }
  const fault = law.validate?.(parameters);
  if (fault) throw new InputError(`The parameters of ${law.name} are not admissible: ${fault}.`);
  return parameters;
}

const aDescribed = is.made<Described>(
  'a law',
  (value) => typeof value.parameters === 'object',
  (value) => (typeof value === 'string' ? 'Import it from pistou/laws.' : undefined),
);

/** The same law with other defaults. It shares the original's compiled code. */
export function withParameters<L extends Described>(law: L, overrides: Partial<L['parameters']>): L {
  is.check(aDescribed, law, 'The first argument of withParameters');
  return { ...law, parameters: parametersOf<Values>(law, overrides) };
}

/** The parameters and their bounds have checks of their own, whose messages name the law. */
const descriptionShape: is.ShapeFor<Description<Values>> = {
  name: is.optional(is.text),
  parameters: is.anything(),
  bounds: is.optional(is.dictionary(is.anything())),
  units: is.optional(is.dictionary(is.optional(is.text))),
  held: is.optional(is.list(is.text)),
  validate: is.optional(is.callback()),
};

/** Checks a user's definition, which must have the function `needs` and may have the `optional` entries. */
export function described<K extends string, P extends Values, D extends Description<P>>(
  kind: K,
  definition: D & Description<P>,
  needs: keyof D & string,
  optional: Record<string, is.Schema<unknown>> = {},
): D & { kind: K; name: string } {
  if (typeof definition?.[needs] !== 'function') throw new InputError(`${kind} needs a function called ${needs}.`);
  // A definition may be spread from a law, which has two keys more.
  const written = Object.entries(definition).filter(([key]) => key !== 'kind' && key !== 'respond');
  const schema = is.record(`${kind} option`, { ...descriptionShape, [needs]: is.callback(), ...optional });
  is.check(schema, Object.fromEntries(written), `The definition of a ${kind} law`);
  const { name = 'the law', parameters, bounds = {}, units = {}, held = [] } = definition;
  requireValues(parameters, `The parameters of ${name}`);
  for (const key of [...Object.keys(bounds), ...Object.keys(units), ...held])
    if (!Object.hasOwn(parameters, key)) throw unknownName('parameter', key, Object.keys(parameters));
  for (const [key, bound] of Object.entries(bounds)) {
    const keys = Object.keys(Object(bound));
    if (keys.join() !== '0,1' && !(keys.length && keys.every((end) => Object.hasOwn(limitsOf(), end))))
      throw new InputError(`The bound of ${key} must be [min, max], or a record of min, max, above and below.`);
  }
  const law = { ...definition, kind, name };
  parametersOf<P>(law);
  return law;
}
