// The options of `grad` and its kin. The same check serves calls from outside and from differentiated code.
import { InputError } from './errors.js';
import type { DerivativeKind } from './intrinsics.js';
import * as is from './schema.js';
import type { Wrt } from './wrt.js';

/** What `grad` and its kin take after the function. */
export interface DerivativeOptions<W extends Wrt = number> {
  /** The index of the argument to differentiate with respect to; 0 by default. A list gives a list of derivatives. */
  wrt?: W;
  /** Generated code (the default), or dual numbers run on the same source. */
  mode?: 'transform' | 'dual';
  /** Values for the free names of `f`, in place of those that it captures. */
  scope?: object;
}

const isIndex = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;

const areIndices = (value: unknown): boolean =>
  Array.isArray(value) && value.length > 0 && value.every(isIndex) && new Set(value).size === value.length;
const isWrt = (value: unknown): boolean => isIndex(value) || areIndices(value);

const record = is.recordFor<DerivativeOptions>('option', {
  wrt: is.optional(is.labelled('wrt', is.kind('the index of an argument, or a list of different ones', isWrt))),
  mode: is.optional(is.choice('mode', ['transform', 'dual'])),
  scope: is.optional(is.kind('a record of values by name', (value) => Object(value) === value)),
});

/** Other libraries take the index of the argument in the place of our options. */
function hint(value: unknown): string | undefined {
  if (isIndex(value)) return `To differentiate with respect to argument ${value}, write { wrt: ${value} }.`;
  if (areIndices(value))
    return `To differentiate with respect to these arguments, write { wrt: [${(value as number[]).join(', ')}] }.`;
  if (value === 'dual' || value === 'transform') return `Write { mode: '${value}' }.`;
  return undefined;
}

const schema = is.optional({ ...record, hint });

/** What is wrong with the options of a derivative, if anything. */
export function faultInOptions(kind: DerivativeKind, options: unknown): string | undefined {
  try {
    is.check(schema, options, `The options of ${kind}`);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
