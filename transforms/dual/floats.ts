import type { Scalar } from './number.js';
import { refuse } from './run.js';

/** Stands in for every Float64Array made in differentiated code, since a real one cannot hold dual numbers. */
export class Floats extends Array<Scalar> {
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  get buffer(): never {
    return refuse('The bytes of a Float64Array have no derivative. Use subarray for a view of it.');
  }
}

// Calls are dispatched on the identity of the function, so these need only be the same ones.
Object.assign(Floats.prototype, { set: Float64Array.prototype.set, subarray: Float64Array.prototype.subarray });
for (const name of ['set', 'subarray']) Object.defineProperty(Floats.prototype, name, { enumerable: false });

export const isFloats = (x: unknown): x is Floats | Float64Array => x instanceof Floats || x instanceof Float64Array;

export function floats(length: number, entry: (i: number) => Scalar): Floats {
  const array = new Floats(length);
  for (let i = 0; i < length; i++) array[i] = entry(i);
  return array;
}

/** A view that reads and writes the entries of `parent`. */
export function subarray(parent: Floats, begin = 0, end = parent.length): Floats {
  const clamp = (i: number): number =>
    Math.min(Math.max(Math.trunc(i) + (i < 0 ? parent.length : 0), 0), parent.length);
  const offset = clamp(begin);
  const length = Math.max(clamp(end) - offset, 0);
  const inside = (key: string | symbol): boolean => typeof key === 'string' && +key >= 0 && +key < length;
  return new Proxy(
    floats(length, () => 0),
    {
      get: (shape, key) => (inside(key) ? parent[offset + Number(key)] : Reflect.get(shape, key)),
      set: (_, key, value) => inside(key) && Reflect.set(parent, offset + Number(key), value),
    },
  );
}
