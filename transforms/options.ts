// The options of `grad` and its kin. The same check serves calls from outside and from differentiated code.
import { InputError } from './errors.js';
import type { DerivativeKind } from './intrinsics.js';
import * as is from './schema.js';

/** What `grad` and its kin take after the function. */
export interface DerivativeOptions<W extends number = number> {
  /** The index of the argument to differentiate with respect to; 0 by default. */
  wrt?: W;
  /** Generated code (the default), or dual numbers run on the same source. */
  mode?: 'transform' | 'dual';
  /** Values for the free names of `f`, in place of those that it captures. */
  scope?: object;
}

const isIndex = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

const record = is.recordFor<DerivativeOptions>('option', {
  wrt: is.optional(is.labelled('wrt', is.kind('the index of an argument', isIndex))),
  mode: is.optional(is.choice('mode', ['transform', 'dual'])),
  scope: is.optional(is.kind('a record of values by name', (value) => Object(value) === value)),
});

/** Other libraries take the index of the argument in the place of our options. */
function hint(value: unknown): string | undefined {
  if (isIndex(value)) return `To differentiate with respect to argument ${value}, write { wrt: ${value} }.`;
  if (value === 'dual' || value === 'transform') return `Write { mode: '${value}' }.`;
  return undefined;
}

/** What is wrong with the options of a derivative, if anything. */
export function faultInOptions(kind: DerivativeKind, options: unknown): string | undefined {
  try {
    is.check(is.optional({ ...record, hint }), options, `The options of ${kind}`);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
