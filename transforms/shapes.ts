// The types of derivatives: numbers, nested arrays, Float64Arrays and plain records of these.

/** `T` with each of its numbers replaced by `Leaf`. Entries that are not numeric are left out of records. */
export type Nested<T, Leaf> = T extends number
  ? Leaf
  : T extends Float64Array
    ? [Leaf] extends [number]
      ? Float64Array
      : Leaf[]
    : T extends readonly unknown[]
      ? { -readonly [K in keyof T]: Nested<T[K], Leaf> }
      : {
          -readonly [
            K in keyof T as T[K] extends string | boolean | undefined | ((...args: never[]) => unknown) ? never : K
          ]: Nested<T[K], Leaf>;
        };

/** A value in the shape of `T`. */
export type Like<T> = Nested<T, number>;
