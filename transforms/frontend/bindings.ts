// Which variables of a script can ever take a second value. Going by name alone errs on the safe side.
import { type AnyNode, parse } from 'acorn';
import { definitionOf, type Script } from './inspector.js';
import { boundNames, visit } from './syntax.js';

interface Names {
  assigned: Set<string>;
  imported: Set<string>;
}

const analysed = new WeakMap<Script, Names | undefined>();

function treeOf(text: string): AnyNode | undefined {
  for (const sourceType of ['module', 'script'] as const) {
    try {
      return parse(text, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: true, allowHashBang: true });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  return undefined;
}

function analyse({ text }: Script): Names | undefined {
  const tree = /\beval\s*\(/.test(text) ? undefined : treeOf(text);
  if (!tree) return undefined;
  const names: Names = { assigned: new Set(), imported: new Set() };
  const assign = (target: AnyNode): void => boundNames(target).forEach((name) => names.assigned.add(name));
  visit(tree, (node, parent) => {
    if (node.type === 'AssignmentExpression') assign(node.left);
    if (node.type === 'UpdateExpression') assign(node.argument);
    if ((node.type === 'ForInStatement' || node.type === 'ForOfStatement') && node.left.type !== 'VariableDeclaration')
      assign(node.left);
    // A `var` may be declared again, or in a loop; tsx declares its own helpers so, with two underscores.
    if (node.type === 'VariableDeclarator' && parent?.type === 'VariableDeclaration' && parent.kind === 'var')
      if (!boundNames(node.id)[0]?.startsWith('__')) assign(node.id);
    if (node.type === 'ImportDeclaration') for (const { local } of node.specifiers) names.imported.add(local.name);
  });
  return names;
}

/** Whether any of these variables, which `fn` captures, may change. An imported function is taken as final. */
export function mayChange(fn: object, values: Map<string, unknown>): boolean {
  const script = definitionOf(fn)?.script;
  if (script && !analysed.has(script)) analysed.set(script, analyse(script));
  const names = script && analysed.get(script);
  return [...values].some(
    ([name, value]) => !names || names.assigned.has(name) || (names.imported.has(name) && typeof value !== 'function'),
  );
}
