// Questions about syntax trees: a node's children, and the names that it declares.
import type { AnyNode, Pattern } from 'acorn';

const isNode = (x: unknown): x is AnyNode => typeof (x as AnyNode | null)?.type === 'string';

export const children = (node: AnyNode): AnyNode[] =>
  (Object.values(node).flat() as unknown[]).filter(isNode).sort((a, b) => a.start - b.start);

export const isFunction = (node: AnyNode): boolean =>
  node.type === 'FunctionDeclaration' || node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression';

/** The variables and entries that a pattern assigns to. */
export function targets(pattern: Pattern): Pattern[] {
  switch (pattern.type) {
    case 'ArrayPattern':
      return pattern.elements.flatMap((element) => (element ? targets(element) : []));
    case 'ObjectPattern':
      return pattern.properties.flatMap((entry) => targets(entry.type === 'Property' ? entry.value : entry));
    case 'AssignmentPattern':
      return targets(pattern.left);
    case 'RestElement':
      return targets(pattern.argument);
    default:
      return [pattern];
  }
}

const names = (pattern: Pattern | null | undefined): string[] =>
  pattern ? targets(pattern).flatMap((target) => (target.type === 'Identifier' ? [target.name] : [])) : [];

function declaredBy(statement: AnyNode): string[] {
  if (statement.type === 'VariableDeclaration') return statement.declarations.flatMap(({ id }) => names(id));
  if (statement.type === 'SwitchCase') return statement.consequent.flatMap(declaredBy);
  return statement.type === 'FunctionDeclaration' ? names(statement.id) : [];
}

function hoisted(node: AnyNode): string[] {
  if (isFunction(node)) return [];
  return node.type === 'VariableDeclaration' && node.kind === 'var'
    ? declaredBy(node)
    : children(node).flatMap(hoisted);
}

/** The names that come into scope inside `node`. Those of an ordinary function include `this`. */
export function declaredIn(node: AnyNode): string[] {
  switch (node.type) {
    case 'ArrowFunctionExpression':
      return [...node.params.flatMap(names), ...hoisted(node.body)];
    case 'FunctionDeclaration':
    case 'FunctionExpression':
      return ['this', 'arguments', ...names(node.id), ...node.params.flatMap(names), ...hoisted(node.body)];
    case 'CatchClause':
      return names(node.param);
    default:
      return children(node).flatMap(declaredBy);
  }
}

/** Why the node cannot be differentiated, and the way out. */
export function unsupported(node: AnyNode): string | undefined {
  if ('async' in node && node.async) return 'An async function cannot be differentiated. Await its data outside.';
  if ('generator' in node && node.generator) return 'A generator cannot be differentiated. Return an array instead.';
  switch (node.type) {
    case 'ClassDeclaration':
    case 'ClassExpression':
      return 'A class cannot be declared in differentiated code. Use a record and functions.';
    case 'PrivateIdentifier':
      return '#private members cannot be reached from differentiated code. Use public fields and methods.';
    case 'TaggedTemplateExpression':
    case 'ImportExpression':
    case 'MetaProperty':
    case 'WithStatement':
      return 'This syntax is not supported in differentiated code. Move it outside the function.';
    default:
      return undefined;
  }
}
