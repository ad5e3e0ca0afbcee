// The arguments that a derivative is taken with respect to. Several count as one list, in the order given.

export type Wrt = number | readonly number[];

/** The type of the differentiated argument among `A`, or of the list of them. */
export type Chosen<A extends unknown[], W extends Wrt> = W extends number
  ? A[W]
  : { -readonly [K in keyof W]: A[W[K] & number] };

export const indicesOf = (wrt: Wrt): readonly number[] => (typeof wrt === 'number' ? [wrt] : wrt);

/** The differentiated argument, or the list of them. */
export const chosenBy = (wrt: Wrt, args: readonly unknown[]): unknown =>
  typeof wrt === 'number' ? args[wrt] : wrt.map((k) => args[k]);
