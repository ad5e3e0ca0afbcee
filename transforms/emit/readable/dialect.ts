import type { Node } from '../../ir/node.js';

export type VariableType = 'number' | 'whole' | 'boolean';

/** How one language spells what the printer needs. A dialect serves one routine, and notes the helpers that it uses. */
export interface Dialect {
  literal(node: Node, counting: boolean): string;
  toIndex(text: string): string;
  /** An operand, converted from an integer if `needed`. */
  toReal(text: string, needed: boolean): string;
  widened(variable: string): string;
  isNaN: string;
  /** What follows the first character of the tests for equality. */
  equals: string;
  /** The primitives that are written as operators, beyond the four of arithmetic. */
  operators: object;
  call(primitive: string, args: string[]): string;

  declare(name: string, type: VariableType, value: string, mutable: boolean): string;
  /** The start of a declaration in the head of a loop. */
  counter: string;
  fail(message: string): string;

  table(name: string, values: Float64Array): void;
  /** Declares a buffer or stack ahead of the branch that makes it. */
  foresee(name: string, node: Node): string[];
  allocate(name: string, node: Node, size: string, foreseen: boolean): string;
  reserve(name: string, node: Node, size: string): string;
  elements(name: string, node: Node): string;
  size(name: string, node: Node): string;
  push(name: string, value: string): string;
  pop(name: string): string;
}

/** A list of items, broken into indented lines if it is long. */
export function listed(open: string, items: string[], close: string): string {
  const line = `${open}${items.join(', ')}${close}`;
  if (line.length <= 96 && !line.includes('\n')) return line;
  const rows = items.every((item) => item.length < 26)
    ? items.join(', ').match(/(?=\S).{1,100}(,|$)/g)!
    : items.map((item) => `${item},`);
  return `${open.trim()}\n${indented(rows).join('\n')}\n${close.trim()}`;
}

export const indented = (lines: string[]): string[] => lines.map((text) => text.replace(/^(?=.)/gm, '  '));
