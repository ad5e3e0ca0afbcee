// Telling the functions that differentiated code has made from the user's own.
import { signature } from './rewrite.js';
import type { Callable } from './run.js';

export const inside = Symbol('made in differentiated code');
export type Marked = Callable & { [inside]?: true };

/** Whether `fn` was made by rewritten code, and so takes dual numbers as it is. */
export function isRewritten(fn: object): boolean {
  if ((fn as Marked)[inside]) return true;
  if (!Function.prototype.toString.call(fn).endsWith(signature)) return false;
  // The mark saves reading the text again.
  return Reflect.set(fn, inside, true);
}
