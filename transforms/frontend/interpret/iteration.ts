// The five loop statements, each as a test, a body and an update.
import type * as ast from 'acorn';
import { lexicalNames, remembered, visit } from '../syntax.js';
import { lengthOf } from '../values/arrays.js';
import { keysOf } from '../values/members.js';
import { truth } from '../values/operators.js';
import { type Cell, type Condition, type Scalar, Scope, type Value } from '../values/value.js';
import { type Context, RUNNING } from './context.js';
import { arrive } from './flow.js';
import { bind, iterable, UNDECLARED } from './variables.js';

/** A variable that steps from its present value towards a bound. */
export interface Counter {
  cell: Cell;
  step: number;
  inclusive: boolean;
  /** Whether the variable can be read after the loop. */
  outlives: boolean;
  bound(): Value;
  /** Whether the bound and the step are still what they were. */
  isSteady(bound: Value): boolean;
}

export interface LoopParts {
  labels: string[];
  /** Whether the first iteration runs without a test. */
  eager?: boolean;
  counter?: Counter;
  test(): Condition;
  body(): void;
  /** `fresh` asks for new cells for the loop's own variables, which closures may have captured. */
  update(fresh: boolean): void;
}

/** Evaluates a loop's body once, up to where `continue` leads. */
export function iterate(t: Context, loop: LoopParts): void {
  loop.body();
  if (t.frame.flow.value !== RUNNING) arrive(t, ['continue', ...loop.labels.map((label) => `continue ${label}`)]);
}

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

const cellOf = (scope: Scope | undefined, name: string): Cell | undefined =>
  scope && (scope.cells.get(name) ?? cellOf(scope.outer, name));

/** What an update adds to its variable or takes from it, if that is written as a number or is held by a variable. */
function strideOf(t: Context, update: ast.UpdateExpression | ast.AssignmentExpression, scope: Scope): Value {
  if (update.type === 'UpdateExpression') return 1;
  const { right } = update;
  if (right.type === 'Literal') return right.value;
  const isNamed = right.type === 'Identifier' && right.name !== (update.left as ast.Identifier).name;
  return isNamed && t.limits.compact ? t.evaluate(right, scope) : undefined;
}

/** Recognises `for (let i = …; i < bound; i += step)` and its mirror image. */
function counterOf(t: Context, { test, update }: ast.ForStatement, scope: Scope): Counter | undefined {
  if (test?.type !== 'BinaryExpression' || test.left.type !== 'Identifier' || !update || !isPure(test.right))
    return undefined;
  const outlives = !scope.cells.has(test.left.name);
  const cell = outlives && !t.limits.compact ? undefined : cellOf(scope, test.left.name);
  const target =
    update.type === 'UpdateExpression' ? update.argument : update.type === 'AssignmentExpression' && update.left;
  if (!cell || !target || target.type !== 'Identifier' || target.name !== test.left.name) return undefined;
  const stepping = update as ast.UpdateExpression | ast.AssignmentExpression;
  const sign = stepping.operator[0];
  const stride = strideOf(t, stepping, scope);
  if (typeof stride !== 'number' || (sign !== '+' && sign !== '-')) return undefined;
  const step = sign === '+' ? stride : -stride;
  if (!Number.isInteger(step) || !step || !(step > 0 ? ['<', '<='] : ['>', '>=']).includes(test.operator))
    return undefined;
  const bound = (): Value => t.evaluate(test.right, scope);
  const isSteady = (first: Value): boolean => bound() === first && strideOf(t, stepping, scope) === stride;
  return { cell, step, inclusive: test.operator.endsWith('='), outlives, bound, isSteady };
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
  const length = (): Scalar => lengthOf(t, array);
  return {
    counter: {
      cell,
      step: 1,
      inclusive: false,
      outlives: false,
      bound: length,
      isSteady: (bound) => length() === bound,
    },
    test: () => t.op('lt', index(), length()),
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
