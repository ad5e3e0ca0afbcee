// Vectors whose length a structure decides.
import * as is from '../../../transforms/schema.js';

export const zeros = (length: number): number[] => new Array<number>(length).fill(0);

/** A copy of the vector as a plain array. It is refused by `name` unless it has that many finite numbers. */
export function checkedVector(name: string, vector: readonly number[], length: number): number[] {
  const expected = `an array of ${length} finite number${length > 1 ? 's' : ''}`;
  is.check({ ...is.vector(length), expected }, vector, name);
  return [...vector];
}
