// What every kind of law has: named parameters with defaults, and optionally their bounds and units.
import { InputError, unknownName } from '../transforms/errors.js';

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
  const given = Object.entries(overrides ?? {}).filter(([, value]) => value !== undefined);
  for (const [name] of given)
    if (!Object.hasOwn(law.parameters, name)) throw unknownName('parameter', name, Object.keys(law.parameters));
  const parameters: P = { ...law.parameters, ...Object.fromEntries(given) };
  requireValues(parameters, `The parameters of ${law.name}`);
  for (const [name, value] of Object.entries(parameters)) {
    const shape = shapeOf(law.parameters[name]);
    const needed =
      shapeOf(value) === shape
        ? numbersOf(value).reduce<string | undefined>(
            (found, x) => found ?? brokenLimit(x, law.bounds?.[name]),
            undefined,
          )
        : shape.replace(/^number$/, 'one number');
    if (needed) throw new InputError(`Parameter ${name} of ${law.name} must be ${needed}, not ${shown(value)}.`);
  }
  const fault = law.validate?.(parameters);
  if (fault) throw new InputError(`The parameters of ${law.name} are not admissible: ${fault}.`);
  return parameters;
}

/** The same law with other defaults. It shares the original's compiled code. */
export const withParameters = <L extends Described>(law: L, overrides: Partial<L['parameters']>): L => ({
  ...law,
  parameters: parametersOf<Values>(law, overrides),
});

/** Checks a user's definition, which must have the function `needs` and may have the `optional` entries. */
export function described<K extends string, P extends Values, D extends Description<P>>(
  kind: K,
  definition: D & Description<P>,
  needs: keyof D & string,
  optional: string[] = [],
): D & { kind: K; name: string } {
  if (typeof definition?.[needs] !== 'function') throw new InputError(`${kind} needs a function called ${needs}.`);
  const known = ['name', 'parameters', 'bounds', 'units', 'held', 'validate', needs, ...optional];
  for (const key of Object.keys(definition))
    if (!known.includes(key) && key !== 'kind' && key !== 'respond') throw unknownName(`${kind} option`, key, known);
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
