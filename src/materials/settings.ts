import { type Described, type Numbers, numbersOf, type Values } from '../../laws/parameters.js';
import { InputError, unknownName } from '../../transforms/errors.js';
import { parseQuantity } from './units.js';

/** `model` with its numbers replaced in order. */
export const filled = (model: Numbers, next: () => number): Numbers =>
  Array.isArray(model) ? model.map((item) => filled(item, next)) : next();

/** The values that texts such as `210 GPa` give to a law's parameters, in `units` or else the system of `stressUnit`. */
export function parametersFrom(
  law: Described,
  settings: Record<string, string>,
  units: Record<string, string | undefined> = law.units ?? {},
  stressUnit?: string,
): Values {
  const entries = Object.entries(settings).map(([name, text]) => {
    if (!Object.hasOwn(law.parameters, name)) throw unknownName('parameter', name, Object.keys(law.parameters));
    const numbers = numbersOf(parseQuantity(name, text, units[name], stressUnit));
    const { length } = numbersOf(law.parameters[name]);
    const needed = length === 1 ? 'one number, with a point for decimals' : `${length} numbers between commas`;
    if (numbers.length !== length) throw new InputError(`${name} must be ${needed}, not "${text}".`);
    return [name, filled(law.parameters[name], () => numbers.shift()!)];
  });
  return Object.fromEntries(entries);
}
