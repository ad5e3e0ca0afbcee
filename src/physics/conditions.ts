// The words in which every model takes its supports and loads (docs/models.md). A model builds its own records from
// these parts, so that a key that makes no sense for it is refused by name.
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import type { Instant } from '../assembly/terms.js';

/** A value at load 1, or a function of the undeformed position that gives it. Both are multiplied by the load factor. */
export type Datum<T> = T | ((x: number[]) => T);

/** The same for a model that has a time, which its functions read from `at`. */
export type TimedDatum<T, P = object> = T | ((x: number[], at: Instant<P>) => T);

export const aDatum = <T>(value: is.Schema<T>): is.Schema<Datum<T>> =>
  is.either(value, is.callback<(x: number[]) => T>()) as is.Schema<Datum<T>>;

export const aTimedDatum = <T, P = object>(value: is.Schema<T>): is.Schema<TimedDatum<T, P>> =>
  is.either(value, is.callback<(x: number[], at: Instant<P>) => T>()) as is.Schema<TimedDatum<T, P>>;

/** The value at load 1. */
export const datumAt = <T extends number | readonly number[], P>(
  datum: TimedDatum<T, P>,
  x: number[],
  at: Instant<P>,
): T => (typeof datum === 'function' ? datum(x, at) : datum);

/** The value at the load factor of `at`. */
export const scaledScalar = <P>(datum: TimedDatum<number, P>, x: number[], at: Instant<P>): number =>
  at.load * datumAt(datum, x, at);

/** The vector at the load factor of `at`. */
export const scaledVector = <P>(datum: TimedDatum<readonly number[], P>, x: number[], at: Instant<P>): number[] =>
  datumAt(datum, x, at).map((component) => at.load * component);

export const axes = ['x', 'y', 'z'] as const;
export type Axis = (typeof axes)[number];

/** Where a support or load acts. */
export const placeKeys = {
  /** The name of a group. */
  on: is.optional(is.text),
  /** A position. */
  at: is.optional(is.vector()),
};

/** The keys that hold components of a model's motion at a value. Components that are left out stay free. */
export function componentKeys<T>(value: is.Schema<T>): Record<Axis, is.Optional<T>> {
  const component = is.optional(value);
  return { x: component, y: component, z: component };
}

export const aPoissonRatio = is.labelled(
  "Poisson's ratio",
  is.numberThat('above −1 and at most ½', (nu) => nu > -1 && nu <= 0.5),
);

/** Those of `keys` to which a support or load gives a value, in the order of `keys`. */
export const givenKeys = <K extends string>(condition: Partial<Record<K, unknown>>, keys: readonly K[]): K[] =>
  keys.filter((key) => condition[key] !== undefined);

/** Refuses a record that says one thing in two ways. `owner` begins the message, as in "Support 0". */
export function refuseBoth<K extends string>(
  owner: string,
  condition: Partial<Record<K, unknown>>,
  some: readonly K[],
  others: readonly K[],
): void {
  const [one] = givenKeys(condition, some);
  const [other] = givenKeys(condition, others);
  if (one && other) throw new InputError(`${owner} takes "${one}" or "${other}", not both.`);
}

/** Gives a model that is its own problem the property `problem`, which every model has. It is not enumerable. */
export function withProblem<P extends object>(problem: P): P & { readonly problem: P } {
  return Object.defineProperty(problem, 'problem', { value: problem }) as P & { readonly problem: P };
}
