// The message of a `throw`, for code that runs without the original function: element kernels and exported source.
import type { AnyNode, Expression } from 'acorn';
import { Fault, Refusal } from '../values/signals.js';
import { isKnown, MESSAGE, type Scope, type Value } from '../values/value.js';
import type { Context } from './context.js';

/** Stands for a part of a message that only run time knows. */
const GAP = '…';

/** Evaluates an expression, and drops the code that this makes. What cannot be evaluated counts as unknown text. */
function peek(t: Context, node: AnyNode, scope: Scope): Value {
  const { cursor, origin } = t.b;
  let value: Value = MESSAGE;
  try {
    t.b.fn([], () => {
      value = t.attempt(() => t.evaluate(node, scope)).value;
      return [];
    });
  } catch (signal) {
    if (!(signal instanceof Fault || signal instanceof Refusal)) throw signal;
  } finally {
    t.b.cursor = cursor;
    t.b.origin = origin;
  }
  return value;
}

/** An expression as text, with a gap for each part that is not known. */
function textOf(t: Context, node: AnyNode, scope: Scope): string {
  if (node.type === 'TemplateLiteral') {
    const parts = node.expressions.map((part) => textOf(t, part, scope));
    return node.quasis.map(({ value }, k) => value.cooked + (parts[k] ?? '')).join('');
  }
  const value = peek(t, node, scope);
  if (value === MESSAGE && node.type === 'BinaryExpression')
    return textOf(t, node.left, scope) + textOf(t, node.right, scope);
  return isKnown(value) ? String(value) : GAP;
}

export function thrownText(t: Context, thrown: Expression, scope: Scope): string {
  const message = thrown.type === 'NewExpression' || thrown.type === 'CallExpression' ? thrown.arguments[0] : thrown;
  // A helper that makes the error may take anything first, so only written-out text counts as its message.
  const isWrittenOut = message?.type === 'Literal' || message?.type === 'TemplateLiteral';
  const text = message && (isWrittenOut || thrown.type !== 'CallExpression') ? textOf(t, message, scope) : GAP;
  return text === GAP ? 'The function throws an error here.' : text;
}
