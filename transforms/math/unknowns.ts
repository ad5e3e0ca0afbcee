// The unknowns and residuals of a local solve, which may be records and tensors, as flat lists of numbers.
import { InputError } from '../errors.js';
import { describeShape, type Vector, vectorOf } from './shape.js';

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

function gather(value: unknown, role: string, numbers: Vector): void {
  if (typeof value === 'number') numbers.push(value);
  else if (isList(value)) for (let i = 0; i < value.length; i++) gather(value[i], role, numbers);
  else if (typeof value === 'object' && value !== null)
    for (const part of Object.values(value)) gather(part, role, numbers);
  else
    throw new InputError(`solveLocal needs numbers in arrays and records as its ${role}, not ${describeShape(value)}.`);
}

/** The numbers of a value in order. `role` names it in an error. */
export function flattened(value: unknown, role: string): Vector {
  const numbers: Vector = [];
  gather(value, role, numbers);
  return numbers;
}

/** Plain arrays and records in the shape of `model`, filled with the numbers in order. */
export function shapedLike(model: unknown, numbers: Vector): unknown {
  let count = 0;
  const build = (part: unknown): unknown => {
    if (typeof part === 'number') return numbers[count++];
    if (isList(part)) return vectorOf(part.length, (i) => build(part[i]));
    return Object.fromEntries(Object.entries(part as object).map(([key, item]) => [key, build(item)]));
  };
  return build(model);
}
