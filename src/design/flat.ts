// Between the user's arrays and records, and flat vectors.
import { InputError, unknownName } from '../../transforms/errors.js';
import { layoutOf, unflatten } from '../../transforms/frontend/values/layout.js';

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || value instanceof Float64Array;

/** All the numbers of a value, in order. */
export function flat(value: unknown): Float64Array {
  if (value instanceof Float64Array) return value;
  const numbers: number[] = [];
  const visit = (item: unknown): void => {
    if (typeof item === 'number') numbers.push(item);
    else if (isList(item)) for (let k = 0; k < item.length; k++) visit(item[k]);
    else if (typeof item === 'object' && item) Object.values(item).forEach(visit);
  };
  visit(value);
  return Float64Array.from(numbers);
}

/** Returns the inverse of `flat` for values like the template. */
export function shaper<T>(template: T): (numbers: ArrayLike<number>) => T {
  const layout = layoutOf(template);
  return (numbers) => unflatten(layout, (k) => numbers[k]) as T;
}

/** The name of each number, as `radius[2]`. */
export function labelsOf(value: unknown, name = ''): string[] {
  if (typeof value === 'number') return [name];
  if (isList(value)) return Array.from(value, (item, k) => labelsOf(item, `${name}[${k}]`)).flat();
  return Object.entries(value ?? {}).flatMap(([key, item]) => labelsOf(item, name ? `${name}.${key}` : key));
}

/** One number for each of the template's. A number stands for a whole part, and a missing part takes `absent`. */
export function spread(given: unknown, template: unknown, absent: number, what: string): Float64Array {
  const visit = (own: unknown, part: unknown, path: string): unknown => {
    if (own === undefined || typeof own === 'number') return new Float64Array(flat(part).length).fill(own ?? absent);
    const fits = isList(part) ? isList(own) && own.length === part.length : typeof part === 'object' && !isList(own);
    if (!fits || typeof own !== 'object' || !own)
      throw new InputError(`${path} must be a number or have the shape of what it is for.`);
    if (isList(part)) return Array.from(part, (item, k) => visit((own as unknown[])[k], item, `${path}[${k}]`));
    const keys = Object.keys(part as object);
    const stray = Object.keys(own).find((key) => !keys.includes(key));
    if (stray !== undefined) throw unknownName(`key of ${path}`, stray, keys);
    return keys.map((key) => visit(Reflect.get(own, key), Reflect.get(part as object, key), `${path}.${key}`));
  };
  return flat(visit(given, template, what));
}
