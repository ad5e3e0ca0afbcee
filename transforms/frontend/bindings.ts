// Whether a captured variable can ever take a second value, from the source around it. Doubt counts as yes.
import { type AnyNode, parse, type Program } from 'acorn';
import { memo } from '../memo.js';
import { definitionOf, loadedScripts, type Script } from './inspector.js';
import { boundNames, visit } from './syntax.js';

const trees = new WeakMap<Script, Program | undefined>();

function parsed(text: string): Program | undefined {
  if (/\beval\s*\(|\barguments\s*\[/.test(text)) return undefined;
  for (const sourceType of ['module', 'script'] as const) {
    try {
      return parse(text, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: true, allowHashBang: true });
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  return undefined;
}

const treeOf = (script: Script): Program | undefined => memo(trees, script, () => parsed(script.text));

/** Whether a block, loop or function has its own `name`, as a parameter or by `let` or `const`. */
function declares(node: AnyNode, name: string): boolean {
  if ('params' in node) return node.params.flatMap(boundNames).includes(name);
  const head = node.type === 'ForStatement' ? node.init : node.type === 'ForOfStatement' && node.left;
  return (node.type === 'BlockStatement' ? node.body : [head]).some(
    (own) =>
      own &&
      own.type === 'VariableDeclaration' &&
      own.kind !== 'var' &&
      own.declarations.some(({ id }) => boundNames(id).includes(name)),
  );
}

function isAssigned(scope: AnyNode, name: string): boolean {
  let values = Number(declares(scope, name));
  const binds = (target: AnyNode): boolean => boundNames(target).includes(name);
  let loopEnd = -1;
  visit(scope, (node) => {
    if (node.type === 'FunctionDeclaration' && node.id?.name === name) values++;
    if (node !== scope && declares(node, name)) return false;
    if (/^(For|While|DoWhile).*Statement$/.test(node.type)) loopEnd = Math.max(loopEnd, node.end);
    if (node.type === 'UpdateExpression' && binds(node.argument)) values += 2;
    if (/^(AssignmentExpression|For(In|Of)Statement)$/.test(node.type) && 'left' in node && binds(node.left))
      values += 2;
    if (node.type === 'VariableDeclaration' && node.kind === 'var')
      values += node.declarations.filter(({ id }) => binds(id)).length * (node.start < loopEnd ? 2 : 1);
    return true;
  });
  return values > 1;
}

const nameOf = (node: AnyNode): unknown => ('name' in node ? node.name : 'value' in node && node.value);
/** A loader may have read `law.ts` for `law.js`. */
const stem = (url: string): string => url.replace(/(\.[mc]?[jt]s)?(\?.*)?$/, '');

function importChanges(from: Script, specifier: string, name: unknown, seen: Set<string>): boolean {
  if (/^pistou(\/|$)/.test(specifier)) return false;
  if (!/^(\.*\/|file:)/.test(specifier) || !from.url.startsWith('file:')) return true;
  const target = stem(new URL(specifier, from.url).href);
  const key = `${target} ${name}`;
  if (seen.has(key)) return false;
  seen.add(key);
  const found = loadedScripts((url) => stem(url) === target);
  return !found.length || found.some((script) => exportChanges(script, name, seen));
}

function exportChanges(script: Script, name: unknown, seen: Set<string>): boolean {
  const tree = treeOf(script);
  const changes = (node: AnyNode): boolean => {
    if (node.type === 'ExportAllDeclaration') return importChanges(script, String(node.source.value), name, seen);
    if (node.type === 'ExportDefaultDeclaration' && name === 'default' && 'id' in node.declaration)
      return Boolean(node.declaration.id && isAssigned(tree!, node.declaration.id.name));
    if (node.type !== 'ExportNamedDeclaration') return false;
    const { declaration, source } = node;
    if (declaration) {
      const ids = declaration.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
      return ids.some(({ id }) => boundNames(id).includes(name as string)) && isAssigned(tree!, name as string);
    }
    const local = node.specifiers.find(({ exported }) => nameOf(exported) === name)?.local;
    if (!local) return false;
    return source
      ? importChanges(script, String(source.value), nameOf(local), seen)
      : topLevelChanges(script, nameOf(local) as string, seen);
  };
  return !tree || tree.body.some(changes);
}

function topLevelChanges(script: Script, name: string, seen: Set<string>): boolean {
  const tree = treeOf(script)!;
  for (const node of tree.body) {
    if (node.type !== 'ImportDeclaration') continue;
    const own = node.specifiers.find(({ local }) => local.name === name);
    if (!own) continue;
    if (own.type === 'ImportNamespaceSpecifier') return false;
    return importChanges(script, String(node.source.value), 'imported' in own ? nameOf(own.imported) : 'default', seen);
  }
  return isAssigned(tree, name);
}

/** Whether any of these variables, which `fn` captures, may change. */
export function mayChange(fn: object, values: Map<string, unknown>): boolean {
  const definition = definitionOf(fn);
  const tree = definition && treeOf(definition.script);
  // Code made by `eval` has no address, and sees variables that its own text does not show.
  if (!tree || !definition.script.url) return true;
  const { script, offset } = definition;
  const around: AnyNode[] = [];
  visit(tree, (node) => {
    const encloses = node.start <= offset && offset < node.end;
    if (encloses) around.unshift(node);
    return encloses;
  });
  return [...values].some(([name, value]) => {
    // A variable is undefined until its declaration has run.
    if (value === undefined) return true;
    const scope = around.find((node) => declares(node, name));
    if (scope) return isAssigned(scope, name);
    // An import of this name may be hidden by a `var`, a function or the like, which `declares` does not see.
    return isAssigned(tree, name) || topLevelChanges(script, name, new Set());
  });
}
