// A schema describes an option or an argument once, and gives both its type and its check at run time. Import it as
// `is`, and write `is.record('option', { steps: is.optional(is.wholeNumber(1)) })`.
import { InputError, unknownName } from './errors.js';

export interface Schema<T> {
  /** Completes the sentence "… must be …". */
  expected: string;
  /** Whether the value is of the right kind. The parts of a list or record are left to `checkParts`. */
  accepts(value: unknown): value is T;
  checkParts?(value: unknown, path: string): void;
  /** What to do about a value that was refused, as a sentence. */
  hint?(value: unknown): string | undefined;
  /** What messages call the value, in place of its key. */
  label?: string;
}

export type Optional<T> = Schema<T | undefined> & { optional: true };

/** The type of the values that a schema accepts. */
export type Infer<S> = S extends Schema<infer T> ? T : never;

type Shape = Record<string, Schema<unknown>>;
type Flattened<T> = { [K in keyof T]: T[K] };
type RecordOf<S extends Shape> = Flattened<
  { [K in keyof S as S[K] extends { optional: true } ? never : K]: Infer<S[K]> } & {
    [K in keyof S as S[K] extends { optional: true } ? K : never]?: Infer<S[K]>;
  }
>;

/** A value as a message shows it. */
function shown(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (isList(value)) return value.length <= 6 ? `[${Array.from(value, shown).join(', ')}]` : `${value.length} values`;
  if (value instanceof Promise) return 'a promise (is an "await" missing?)';
  const keys = Object.keys(value);
  if (!keys.length) return 'an empty record';
  return `a record of ${keys.slice(0, 4).join(', ')}${keys.length > 4 ? ', …' : ''}`;
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !isList(value) && !(value instanceof Promise);

function checkAt(schema: Schema<unknown>, value: unknown, path: string, name = `"${path}"`): void {
  if (schema.accepts(value)) {
    schema.checkParts?.(value, path);
    return;
  }
  const subject = schema.label ?? name;
  if (value === undefined) throw new InputError(`${subject} is missing: it must be ${schema.expected}.`);
  const hint = schema.hint?.(value);
  throw new InputError(`${subject} must be ${schema.expected}, not ${shown(value)}.${hint ? ` ${hint}` : ''}`);
}

/** Throws an `InputError` unless the value fits. `name` begins the message, as in "The options of solve". */
export function check(schema: Schema<unknown>, value: unknown, name: string): void {
  checkAt(schema, value, '', name);
}

/** Values that pass a test. */
export function kind<T>(expected: string, test: (value: unknown) => boolean, hint?: Schema<T>['hint']): Schema<T> {
  return { expected, accepts: (value): value is T => test(value), hint };
}

/** An object that the library made, such as a mesh. If the value holds one, the message names that property. */
export function made<T>(
  expected: string,
  test: (value: Record<string, unknown>) => boolean,
  hint?: Schema<T>['hint'],
): Schema<T> {
  const accepts = (value: unknown): boolean => isRecord(value) && test(value);
  return kind(expected, accepts, (value) => {
    const holder = isRecord(value) ? Object.keys(value).find((key) => accepts(value[key])) : undefined;
    return hint?.(value) ?? (holder && `Give its .${holder}.`);
  });
}

/** A finite number that passes a test. */
export const numberThat = (expected: string, test: (value: number) => boolean): Schema<number> =>
  kind(expected, (value) => Number.isFinite(value) && test(value as number));

export const number = numberThat('a finite number', () => true);
export const positive = numberThat('positive and finite', (value) => value > 0);
export const nonNegative = numberThat('a finite number from 0 up', (value) => value >= 0);
/** An upper limit, which may be Infinity. */
export const limit = kind<number>('a number from 0 up', (value) => typeof value === 'number' && value >= 0);
export const boolean = kind<boolean>('true or false', (value) => typeof value === 'boolean');
export const text = kind<string>('a string', (value) => typeof value === 'string');

export function wholeNumber(least: number, most = Infinity): Schema<number> {
  const expected = `a whole number from ${least} ${most === Infinity ? 'up' : `to ${most}`}`;
  return numberThat(expected, (value) => Number.isInteger(value) && value >= least && value <= most);
}

/** A vector of finite numbers, of one of the given lengths if there are any. */
export function vector(...lengths: number[]): Schema<readonly number[]> {
  const expected = lengths.length ? `${lengths.join(' or ')} finite numbers` : 'a list of finite numbers';
  const fits = (length: number): boolean => !lengths.length || lengths.includes(length);
  return kind(expected, (value) => isList(value) && fits(value.length) && Array.from(value).every(Number.isFinite));
}

/** One of some names. `noun` says what they name: "Unknown method". */
export function choice<const T extends string>(noun: string, names: readonly T[]): Schema<T> {
  return {
    ...kind<T>(`one of ${names.join(', ')}`, (value) => typeof value === 'string'),
    checkParts(value) {
      if (!names.includes(value as T)) throw unknownName(noun, String(value), names);
    },
  };
}

export const callback = <F>(): Schema<F> => kind('a function', (value) => typeof value === 'function');

/** A value that only its reader can check. */
export const anything = <T>(): Schema<T> => kind('given', (value) => value !== undefined);

export function optional<T>(schema: Schema<T>): Optional<T> {
  return {
    ...schema,
    optional: true,
    accepts: (value): value is T | undefined => value === undefined || schema.accepts(value),
    checkParts(value, path) {
      if (value !== undefined) schema.checkParts?.(value, path);
    },
  };
}

export const labelled = <T>(label: string, schema: Schema<T>): Schema<T> => ({ ...schema, label });

/** The first schema that accepts the value checks its parts. */
export function either<S extends Schema<unknown>[]>(...schemas: S): Schema<Infer<S[number]>> {
  const matching = (value: unknown): Schema<unknown> | undefined => schemas.find((schema) => schema.accepts(value));
  return {
    ...kind(schemas.map(({ expected }) => expected).join(' or '), (value) => !!matching(value)),
    checkParts: (value, path) => matching(value)!.checkParts?.(value, path),
    hint: (value) => schemas.map((schema) => schema.hint?.(value)).find(Boolean),
  };
}

export function list<T>(item: Schema<T>): Schema<readonly T[]> {
  return {
    ...kind<readonly T[]>('a list', isList),
    checkParts(value, path) {
      Array.from(value as ArrayLike<unknown>).forEach((one, k) => checkAt(item, one, `${path}[${k}]`));
    },
  };
}

const within = (path: string, key: string): string => (path ? `${path}.${key}` : key);

/** A record whose keys the user chooses. */
export function dictionary<T>(item: Schema<T>): Schema<Record<string, T>> {
  return {
    ...kind<Record<string, T>>('a record by name', isRecord),
    checkParts(value, path) {
      for (const [key, one] of Object.entries(value as object)) checkAt(item, one, within(path, key));
    },
  };
}

/** A record of these keys and no others. `noun` says what a key is: "Unknown key of a support". */
export function record<S extends Shape>(noun: string, shape: S): Schema<RecordOf<S>> & { shape: S } {
  const keys = Object.keys(shape);
  return {
    ...kind<RecordOf<S>>(`a record, { ${keys.join(', ')} }`, isRecord),
    shape,
    checkParts(value, path) {
      const given = value as Record<string, unknown>;
      const unknown = Object.keys(given).find((key) => !keys.includes(key));
      if (unknown !== undefined) throw unknownName(noun, unknown, keys);
      for (const key of keys) checkAt(shape[key], given[key], within(path, key));
    },
  };
}

/** A schema for each key of `T`, optional exactly where the key is. */
export type ShapeFor<T> = {
  [K in keyof Required<T>]: object extends Pick<T, K> ? Optional<unknown> : Schema<unknown> & { optional?: never };
};

/**
 * The record for an interface with type parameters, which no value can carry. The type checker then refuses a shape
 * that lacks a key of the interface or has one more.
 */
export function recordFor<T>(noun: string, shape: ShapeFor<T>): Schema<T> & { shape: ShapeFor<T> } {
  return record(noun, shape as Shape) as Schema<unknown> as Schema<T> & { shape: ShapeFor<T> };
}
