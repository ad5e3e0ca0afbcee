// Schemas that the arguments of meshes and splines share.
import * as is from '../../transforms/schema.js';
import type { PerAxis } from './grid.js';

/** A list whose items are left to its reader, which can say more about a wrong one. */
export const aList = <T>(expected: string): is.Schema<T[]> =>
  is.kind(expected, (value) => Array.isArray(value) || ArrayBuffer.isView(value));

/** `is.list` with the type of a plain array, which the geometry takes throughout. */
export const arrayOf = <T>(item: is.Schema<T>): is.Schema<T[]> => is.list(item) as is.Schema<T[]>;

export const aPoint = (...lengths: number[]): is.Schema<number[]> => is.vector(...lengths) as is.Schema<number[]>;

export const oneOrEach = <T>(item: is.Schema<T>): is.Schema<PerAxis<T>> =>
  is.either(item, arrayOf(item)) as is.Schema<PerAxis<T>>;

/** Infinity is allowed. */
export const aDistance = is.kind<number>('a distance from 0 up', (value) => typeof value === 'number' && value >= 0);

export const aPositionTest = is.callback<(x: number[]) => boolean>();
