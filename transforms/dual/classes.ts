// What `new` runs for a captured class: the initialisers of its fields, then its constructor.
import { type ClassExpression, type Node, type ObjectExpression, parseExpressionAt, type Property } from 'acorn';
import type { Source } from '../frontend/source.js';
import { memo } from '../memo.js';

export interface Initialisers {
  fields: [name: string, value: Source | undefined][];
  body?: Source;
}

const known = new WeakMap<object, Initialisers | undefined>();

function read(type: object): Initialisers | undefined {
  const whole = Function.prototype.toString.call(type);
  if (!whole.startsWith('class')) return undefined;
  const { superClass, body } = parseExpressionAt(whole, 0, { ecmaVersion: 'latest' }) as ClassExpression;
  if (superClass) return undefined;
  // Each part becomes a method, padded so that its offsets still point into the class.
  const method = ({ start, end }: Node, before: string, after: string): Source => {
    const text = `{m${before}${' '.repeat(start)}${whole.slice(start, end)}${after}}`;
    const tree = parseExpressionAt(text, 0, { ecmaVersion: 'latest', checkPrivateFields: false }) as ObjectExpression;
    return {
      fn: type,
      text,
      node: (tree.properties[0] as Property).value as Source['node'],
      prefix: 2 + before.length,
    };
  };
  const parts: Initialisers = { fields: [] };
  for (const member of body.body) {
    if (member.type === 'MethodDefinition' && member.kind === 'constructor') parts.body = method(member.value, '', '');
    if (member.type !== 'PropertyDefinition' || member.static) continue;
    if (member.computed || member.key.type !== 'Identifier') return undefined;
    parts.fields.push([member.key.name, member.value ? method(member.value, '(){return(', ')}') : undefined]);
  }
  return parts;
}

/** Undefined unless `type` is a class that extends nothing and has plain fields. */
export const initialisersOf = (type: object): Initialisers | undefined => memo(known, type, () => read(type));
