// Tensor-product grids. The first index varies fastest.
import { InputError } from '../../transforms/errors.js';

export const range = (n: number): number[] => Array.from({ length: n }, (_, i) => i);

export const product = (sizes: number[]): number => sizes.reduce((all, n) => all * n, 1);

export const flatten = (index: number[], sizes: number[]): number =>
  index.reduceRight((flat, i, axis) => flat * sizes[axis] + i, 0);

export function unflatten(flat: number, sizes: number[]): number[] {
  return sizes.map((n) => {
    const i = flat % n;
    flat = (flat - i) / n;
    return i;
  });
}

/** Every way to take one item from each list. */
export const combinations = <T>(lists: T[][]): T[][] =>
  lists.reduce<T[][]>((all, list) => list.flatMap((last) => all.map((first) => [...first, last])), [[]]);

export const gridIndices = (sizes: number[]): number[][] => combinations(sizes.map(range));

/** One value for every parametric direction, or a list with one for each. */
export type PerAxis<T> = T | T[];

export function perAxis<T>(given: PerAxis<T>, dimension: number, what: string, owner: string): T[] {
  if (!Array.isArray(given) && !ArrayBuffer.isView(given)) return new Array<T>(dimension).fill(given);
  const values = Array.from(given as T[]);
  if (values.length === dimension) return values;
  throw new InputError(`${owner}: "${what}" needs one value or a list of ${dimension}, not of ${values.length}.`);
}

export const axisNames = ['ξ', 'η', 'ζ'];
