import type { AnyNode } from 'acorn';
import { memo } from '../memo.js';

/** Visits a syntax tree from the top, without going below a node for which `enter` returns false. */
export function visit(node: AnyNode, enter: (node: AnyNode, parent?: AnyNode) => unknown, parent?: AnyNode): void {
  if (enter(node, parent) === false) return;
  for (const key in node) {
    const child = node[key as keyof AnyNode] as AnyNode | (AnyNode | null)[] | null;
    if (Array.isArray(child)) {
      for (const item of child) if (item) visit(item, enter, node);
    } else if (typeof child?.type === 'string') visit(child, enter, node);
  }
}

/** Asks a question about a piece of syntax only once. */
export function remembered<S extends object, T>(ask: (syntax: S) => T): (syntax: S) => T {
  const answers = new WeakMap<S, T>();
  return (syntax) => memo(answers, syntax, () => ask(syntax));
}

/** The variables that a statement declares with `let` or `const`. */
export const lexicalNames = remembered((node: AnyNode): string[] =>
  node.type === 'VariableDeclaration' && node.kind !== 'var'
    ? node.declarations.flatMap(({ id }) => boundNames(id))
    : [],
);

/** The variables that a pattern binds or assigns. */
export function boundNames(pattern: AnyNode | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ArrayPattern':
      return pattern.elements.flatMap(boundNames);
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) =>
        boundNames(property.type === 'Property' ? property.value : property),
      );
    case 'AssignmentPattern':
      return boundNames(pattern.left);
    case 'RestElement':
      return boundNames(pattern.argument);
    default:
      return [];
  }
}
