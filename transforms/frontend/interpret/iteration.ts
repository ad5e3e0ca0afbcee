// The five loop statements, each as a test, a body and an update.
import type * as ast from 'acorn';
import { lexicalNames, remembered, visit } from '../syntax.js';
import { lengthOf } from '../values/arrays.js';
import { keysOf } from '../values/members.js';
import { truth } from '../values/operators.js';
import { type Scalar, Scope } from '../values/value.js';
import type { Context } from './context.js';
import type { Counter, LoopParts } from './loops.js';
import { bind, iterable, UNDECLARED } from './variables.js';

function withVariables(t: Context, head: ast.AnyNode | null | undefined, outer: Scope): Scope {
  const scope = new Scope(outer);
  if (head) lexicalNames(head).forEach((name) => scope.cells.set(name, t.cell(UNDECLARED)));
  return scope;
}

/** Whether evaluating an expression once more changes nothing. */
const isPure = remembered((expression: ast.AnyNode): boolean => {
  let pure = true;
  visit(expression, (node) => {
    const callee = node.type === 'CallExpression' && node.callee.type === 'MemberExpression' && node.callee.object;
    const isMath = callee && callee.type === 'Identifier' && callee.name === 'Math';
    pure &&=
      isMath || /^(Identifier|Literal|(This|Member|Binary|Unary|Conditional|Logical)Expression)$/.test(node.type);
  });
  return pure;
});

const makesClosures = remembered((loop: ast.AnyNode): boolean => {
  let found = false;
  visit(loop, (node) => {
    found ||= node.type.includes('Function');
    return !found;
  });
  return found;
});

/** Recognises `for (let i = …; i < bound; i += step)` and its mirror image. */
function counterOf(t: Context, { test, update }: ast.ForStatement, scope: Scope): Counter | undefined {
  if (test?.type !== 'BinaryExpression' || test.left.type !== 'Identifier' || !update || !isPure(test.right))
    return undefined;
  const cell = scope.cells.get(test.left.name);
  const target =
    update.type === 'UpdateExpression' ? update.argument : update.type === 'AssignmentExpression' && update.left;
  if (!cell || !target || target.type !== 'Identifier' || target.name !== test.left.name) return undefined;
  const { operator } = update as ast.UpdateExpression | ast.AssignmentExpression;
  const size = update.type !== 'AssignmentExpression' ? 1 : update.right.type === 'Literal' && update.right.value;
  if (operator[0] !== '+' && operator[0] !== '-') return undefined;
  const step = operator[0] === '+' ? Number(size) : -Number(size);
  if (!Number.isInteger(step) || !step || !(step > 0 ? ['<', '<='] : ['>', '>=']).includes(test.operator))
    return undefined;
  return { cell, step, inclusive: test.operator.endsWith('='), bound: () => t.evaluate(test.right, scope) };
}

function forParts(t: Context, node: ast.ForStatement, outer: Scope): Omit<LoopParts, 'labels'> {
  let scope = withVariables(t, node.init, outer);
  if (node.init?.type === 'VariableDeclaration') t.execute(node.init, scope);
  else if (node.init) t.evaluate(node.init, scope);
  return {
    counter: counterOf(t, node, scope),
    test: () => !node.test || truth(t, t.evaluate(node.test, scope)),
    body: () => t.execute(node.body, scope),
    update(fresh) {
      if (fresh && makesClosures(node)) {
        const { cells } = scope;
        scope = new Scope(outer);
        for (const [name, cell] of cells) scope.cells.set(name, t.cell(t.read(cell)));
      }
      if (node.update) t.evaluate(node.update, scope);
    },
  };
}

function eachParts(t: Context, node: ast.ForOfStatement | ast.ForInStatement, outer: Scope): Omit<LoopParts, 'labels'> {
  const source = t.evaluate(node.right, outer);
  const array = node.type === 'ForOfStatement' ? iterable(t, source) : keysOf(t, source);
  const cell = t.cell(0);
  const index = (): Scalar => t.read(cell) as Scalar;
  return {
    counter: { cell, step: 1, inclusive: false, bound: () => lengthOf(t, array) },
    test: () => t.op('lt', index(), lengthOf(t, array)),
    body() {
      const scope = withVariables(t, node.left, outer);
      t.at(node.left);
      bind(
        t,
        node.left.type === 'VariableDeclaration' ? node.left.declarations[0].id : node.left,
        t.get(array, index()),
        scope,
      );
      t.execute(node.body, scope);
    },
    update: () => t.write(cell, t.op('add', index(), 1)),
  };
}

export type LoopStatement =
  ast.ForStatement | ast.ForOfStatement | ast.ForInStatement | ast.WhileStatement | ast.DoWhileStatement;

export function loopParts(t: Context, node: LoopStatement, scope: Scope): Omit<LoopParts, 'labels'> {
  if (node.type === 'ForStatement') return forParts(t, node, scope);
  if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') return eachParts(t, node, scope);
  return {
    eager: node.type === 'DoWhileStatement',
    test: () => truth(t, t.evaluate(node.test, scope)),
    body: () => t.execute(node.body, scope),
    update() {},
  };
}
