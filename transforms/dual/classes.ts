// What `new` runs for a captured class: the initialisers of its fields, then its constructor.
import { type ClassExpression, type MethodDefinition, type Node, parseExpressionAt } from 'acorn';
import { hasPrivateMembers } from '../frontend/instances.js';
import { classOf, type Source, sourceOf } from '../frontend/source.js';
import { memo } from '../memo.js';
import type { Apply } from './differentiate.js';
import type { Callable } from './run.js';

export interface Initialisers {
  fields: [name: string, value: Source | undefined][];
  body?: Source;
  /** Whether the class extends another. */
  derived: boolean;
}

const known = new WeakMap<object, Initialisers | undefined>();

function read(type: object): Initialisers | undefined {
  const whole = Function.prototype.toString.call(type);
  const tree = classOf(type);
  if (!tree) return undefined;
  const { superClass, body } = tree;
  const parent = Object.getPrototypeOf(type);
  if (superClass && (hasPrivateMembers(type) || !(initialisersOf(parent) ?? sourceOf(parent)))) return undefined;
  // Each part becomes a method, padded so that its offsets still point into the class.
  const method = ({ start, end }: Node, before: string, after: string): Source => {
    // Only a derived class may call `super`, so the method is parsed as the constructor of one.
    const head = `class extends Base{constructor${before}`;
    const text = `${head}${' '.repeat(start)}${whole.slice(start, end)}${after}}`;
    const options = { ecmaVersion: 'latest', checkPrivateFields: false } as const;
    const [constructor] = (parseExpressionAt(text, 0, options) as ClassExpression).body.body as MethodDefinition[];
    return { fn: type, text, node: constructor.value, prefix: head.length };
  };
  const parts: Initialisers = { fields: [], derived: Boolean(superClass) };
  for (const member of body.body) {
    if (member.type === 'MethodDefinition' && member.kind === 'constructor') parts.body = method(member.value, '', '');
    if (member.type !== 'PropertyDefinition' || member.static) continue;
    if (member.computed || member.key.type !== 'Identifier') return undefined;
    parts.fields.push([member.key.name, member.value ? method(member.value, '(){return(', ')}') : undefined]);
  }
  return parts;
}

/** Undefined unless `type` is a class with plain fields, all of whose constructors can be read. */
export const initialisersOf = (type: object): Initialisers | undefined => memo(known, type, () => read(type));

/** The engine would run a class's own getters and setters on dual numbers, so these stand in front of them. */
export function withAccessors(prototype: object, apply: Apply): object {
  const onDuals = (accessor?: (...args: never[]) => unknown): Callable | undefined =>
    accessor &&
    function (...args) {
      return apply(this, accessor as Callable, args);
    };
  const nearest: PropertyDescriptorMap = {};
  for (let holder = prototype; Object.getPrototypeOf(holder); holder = Object.getPrototypeOf(holder))
    for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(holder)))
      if (!Object.hasOwn(nearest, name)) nearest[name] = property;
  const accessors = Object.entries(nearest)
    .filter(([, { get, set }]) => get ?? set)
    .map(([name, { get, set }]) => [name, { get: onDuals(get), set: onDuals(set) }]);
  return accessors.length ? Object.create(prototype, Object.fromEntries(accessors)) : prototype;
}
