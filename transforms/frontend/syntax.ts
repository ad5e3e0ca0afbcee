import type { AnyNode } from 'acorn';

/** Visits a syntax tree from the top, without going below a node for which `enter` returns false. */
export function visit(node: AnyNode, enter: (node: AnyNode, parent?: AnyNode) => unknown, parent?: AnyNode): void {
  if (enter(node, parent) === false) return;
  for (const child of Object.values(node).flat() as (AnyNode | null)[])
    if (typeof child?.type === 'string') visit(child, enter, node);
}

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
