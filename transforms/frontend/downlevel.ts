// For older targets, TypeScript, esbuild, Babel and SWC compile spread, rest and class fields to calls of helpers. These
// are written with reflection and iterators, so both modes run a plain function of the same meaning in their place.
import { remembered } from './syntax.js';

type Fields = Record<string, unknown>;

const joinTwo = (first: unknown[], second: unknown[]): unknown[] => [...first, ...Array.from(second)];
const joinAll = (...parts: unknown[][]): unknown[] => parts.reduce(joinTwo, []);
const toArray = (items: unknown[]): unknown[] => (Array.isArray(items) ? items : [...(items as Iterable<unknown>)]);
const copyArray = (items: unknown[]): unknown[] => [...items];
const assign = (target: Fields, ...sources: Fields[]): Fields => Object.assign(target, ...sources);

function without(source: Fields, excluded: unknown[]): Fields {
  const names = excluded.map(String);
  const rest: Fields = {};
  for (const key of Object.keys(source ?? {})) if (!names.includes(key)) rest[key] = source[key];
  return rest;
}

function define(target: Fields, key: string, value: unknown): Fields {
  target[key] = value;
  return target;
}

/**
 * A helper is known by its name together with a piece of its text, so that a user's function of that name is left
 * alone. TypeScript's helpers are anonymous, unless they come from tslib.
 */
const helpers: [name: RegExp, text: RegExp, standIn: object][] = [
  // TypeScript
  [/^(spreadarray)?$/, /\bpack \|\| arguments\.length === 2\b/, joinTwo],
  [/^(spreadarrays)?$/, /\bs \+= arguments\[i\]\.length\b/, joinAll],
  [/^(spread)?$/, /\bar\.concat\(__read\(arguments\[i\]\)\)/, joinAll],
  [/^(read)?$/, /typeof Symbol === "function" && o\[Symbol\.iterator\];\s*if \(!m\) return o;/, toArray],
  [/^(assign)?$/, /\b__assign\d* = Object\.assign \|\| function/, assign],
  [/^(rest)?$/, /hasOwnProperty\.call\(s, p\) && e\.indexOf\(p\) < 0/, without],
  // esbuild
  [/^spreadvalues$/, /__defNormalProp/, assign],
  [/^spreadprops$/, /__getOwnPropDescs/, assign],
  [/^objrest$/, /__getOwnPropSymbols/, without],
  [/^publicfield$/, /__defNormalProp/, define],
  // Babel and SWC
  [/^toconsumablearray$/, /non_?iterable_?spread/i, copyArray],
  [/^(sliced)?toarray$/, /non_?iterable_?rest/i, toArray],
  [/^objectspread(props)?$/, /getOwnPropertyDescriptor|getOwnPropertySymbols/, assign],
  [/^extends$/, /Object\.assign[^]*\.apply\((null|this), arguments\)/, assign],
  [/^objectwithoutproperties(loose)?$/, /\.indexOf\(/, without],
  [/^defineproperty$/, /\bin \w+\)? [?{]\s*Object\.defineProperty\([^]*writable: (!0|true)/, define],
];

/** The function to run in place of a compiler's helper, or undefined for any other function. */
export const standInFor = remembered((fn: object): object | undefined => {
  const own = String(Reflect.get(fn, 'name') ?? '');
  if (own && !own.startsWith('_')) return undefined;
  const name = own.replace(/_|[$\d]+$/g, '').toLowerCase();
  const text = Function.prototype.toString.call(fn);
  return helpers.find(([names, piece]) => names.test(name) && piece.test(text))?.[2];
});
