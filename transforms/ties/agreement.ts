// What `grad` and its kin return at a tie, in either mode. The derivative is taken on several sides. For each output
// on which they all agree, the function is smooth and theirs is the true one. At a real kink the conventions stand.
import { leaves, plainCopy } from '../dual/trees.js';
import type { DerivativeKind } from '../intrinsics.js';
import { directionEntry, type Side } from './direction.js';

export interface Outcome {
  /** What is one order below the derivative: the function's result, or its first derivative. */
  value: unknown;
  derivative: unknown;
}

/** The derivative on one side. With `generic`, a product takes the vector of `genericEntry` for the user's. */
export type Attempt = (side: Side, generic: boolean) => Outcome | undefined;

const towards = (stream: number, sign: number): Side => ({ stream, outer: sign, inner: sign });

/** Two opposite sides tell most kinks. The rest are for those that look alike from both, such as |x y| or a median. */
const OTHER_SIDES = [towards(0, -1), ...[1, 2, 3, 4, 5, 6].map((stream) => towards(stream, 1))];

export const genericEntry = (k: number): number => directionEntry(50, k);

const numbersOf = (value: unknown): ArrayLike<number> =>
  value instanceof Float64Array ? value : (leaves(value) as number[]);

const finiteSize = (x: number): number => (Number.isFinite(x) ? Math.abs(x) : 0);

/** For each of `count` equal parts, whether two lists differ by rounding alone, in each entry or in the largest. */
function alike(first: ArrayLike<number>, second: ArrayLike<number>, count: number, floor = first): boolean[] {
  const size = first.length / count;
  return Array.from({ length: count }, (_, part) => {
    if (first.length !== second.length) return false;
    let largest = 0;
    for (let i = part * size; i < (part + 1) * size; i++)
      largest = Math.max(largest, finiteSize(first[i]), finiteSize(floor[i]));
    for (let i = part * size; i < (part + 1) * size; i++) {
      const gap = first[i] === second[i] ? 0 : Math.abs(first[i] - second[i]);
      if (!(gap <= 1e-10 * Math.min(Math.abs(first[i]), largest) + 1e-13 * largest)) return false;
    }
    return true;
  });
}

/** How many outputs of the function have a derivative of their own in the result. */
function outputCount(kind: DerivativeKind, values: number, derivatives: number): number {
  if (kind === 'hessian') return values ** 2 / derivatives;
  return kind === 'jacobian' || kind === 'jvp' ? values : 1;
}

/** Clears `smooth` for each output on which some side disagrees with the first. */
function compareSides(
  kind: DerivativeKind,
  first: Outcome,
  written: ArrayLike<number>,
  smooth: boolean[],
  attempt: Attempt,
): void {
  // A product with the user's vector may be blind to a kink, as that of max(x) with a unit vector is.
  const generic = kind === 'jvp' || kind === 'hvp';
  const reference = generic ? attempt(towards(0, 1), true) : first;
  const confirm = (other: Outcome | undefined, part: keyof Outcome, floor?: ArrayLike<number>): void => {
    const holds =
      reference && other ? alike(numbersOf(reference[part]), numbersOf(other[part]), smooth.length, floor) : [];
    for (let i = 0; i < smooth.length; i++) smooth[i] &&= holds[i] ?? false;
  };
  for (const side of OTHER_SIDES) {
    if (!smooth.includes(true)) return;
    const other = attempt(side, generic);
    confirm(other, 'derivative', generic ? undefined : written);
    // An output that jumps may have no weight in a product.
    if (kind !== 'vjp') confirm(other, 'value');
  }
  // The point itself must lie on the same piece. Inner derivatives move even here, as their ties belong to the value.
  const isFirstOrder = kind !== 'hessian' && kind !== 'hvp' && kind !== 'vjp';
  if (isFirstOrder && smooth.includes(true)) confirm(attempt({ stream: 0, outer: 0, inner: 1 }, false), 'value');
}

/** `asWritten` is the derivative by the conventions, from a run that met a tie. */
export function settleTies(kind: DerivativeKind, asWritten: unknown, onSide: Attempt): unknown {
  const attempt: Attempt = (side, generic) => {
    try {
      return onSide(side, generic);
    } catch {
      // The function need not be defined on every side of the point.
      return undefined;
    }
  };
  const first = attempt(towards(0, 1), false);
  if (!first) return asWritten;
  const written = numbersOf(asWritten);
  const ahead = numbersOf(first.derivative);
  if (!written.length || written.length !== ahead.length) return asWritten;
  const count = outputCount(kind, numbersOf(first.value).length, ahead.length);
  // An output that the first side leaves unchanged is right, whether it is smooth or not.
  const smooth = alike(ahead, written, count).map((same) => !same);
  if (smooth.includes(true)) compareSides(kind, first, written, smooth, attempt);
  if (!smooth.includes(true)) return asWritten;
  const size = written.length / count;
  let k = -1;
  return plainCopy(asWritten, () => {
    k++;
    const isChanged = smooth[Math.floor(k / size)] && Math.abs(ahead[k] - written[k]) > 1e-14 * Math.abs(ahead[k]);
    return isChanged ? ahead[k] + 0 : written[k];
  });
}
