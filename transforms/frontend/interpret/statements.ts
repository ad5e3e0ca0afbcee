import type * as ast from 'acorn';
import { lexicalNames, remembered } from '../syntax.js';
import { equal, truth } from '../values/operators.js';
import { type Condition, Scope } from '../values/value.js';
import type { Context } from './context.js';
import { arrive, sequence } from './flow.js';
import { loopParts } from './iteration.js';
import { runLoop } from './loops.js';
import { thrownText } from './thrown.js';
import { bind, UNDECLARED } from './variables.js';

const declarationsIn = remembered((statements: readonly ast.Statement[]) => ({
  functions: statements.filter((node) => node.type === 'FunctionDeclaration'),
  names: statements.flatMap(lexicalNames),
}));

function blockScope(t: Context, statements: readonly ast.Statement[], outer: Scope): Scope {
  const { functions, names } = declarationsIn(statements);
  if (!functions.length && !names.length) return outer;
  const scope = new Scope(outer);
  functions.forEach((node) => scope.cells.set(node.id.name, t.cell(t.evaluate(node, scope))));
  names.forEach((name) => scope.cells.set(name, t.cell(UNDECLARED)));
  return scope;
}

const run = (t: Context, statements: readonly ast.Statement[], scope: Scope): void =>
  sequence(t, statements.length, (k) => t.execute(statements[k], scope));

function switchStatement(t: Context, { discriminant, cases }: ast.SwitchStatement, outer: Scope): void {
  const value = t.evaluate(discriminant, outer);
  const all = cases.flatMap(({ consequent }) => consequent);
  const enter = (k: number): void => {
    if (k < 0) return;
    const statements = cases.slice(k).flatMap(({ consequent }) => consequent);
    run(t, statements, blockScope(t, all, outer));
  };
  const from = (k: number): void => {
    if (k === cases.length) return enter(cases.findIndex(({ test }) => !test));
    const { test } = cases[k];
    const matches: Condition = test ? equal(t, value, t.evaluate(test, outer)) : false;
    t.branchStatements(
      matches,
      () => enter(k),
      () => from(k + 1),
    );
  };
  from(0);
  arrive(t, ['break']);
}

export function execute(t: Context, node: ast.AnyNode, scope: Scope, labels: string[] = []): void {
  const place = t.at(node);
  switch (node.type) {
    case 'ExpressionStatement':
      t.evaluate(node.expression, scope);
      return;
    case 'VariableDeclaration':
      for (const { id, init } of node.declarations)
        if (init || node.kind !== 'var') bind(t, id, init ? t.evaluate(init, scope) : undefined, scope);
      return;
    case 'BlockStatement':
      return run(t, node.body, blockScope(t, node.body, scope));
    case 'IfStatement': {
      const test = truth(t, t.evaluate(node.test, scope));
      const side = (body?: ast.Statement | null) => (): void => {
        if (body) t.execute(body, scope);
      };
      t.at(node);
      return t.branchStatements(test, side(node.consequent), side(node.alternate));
    }
    case 'ReturnStatement':
      t.write(t.frame.result, node.argument ? t.evaluate(node.argument, scope) : undefined);
      return t.write(t.frame.flow, 'return');
    case 'BreakStatement':
    case 'ContinueStatement':
      return t.write(
        t.frame.flow,
        `${node.type === 'BreakStatement' ? 'break' : 'continue'}${node.label ? ` ${node.label.name}` : ''}`,
      );
    case 'ForStatement':
    case 'ForOfStatement':
    case 'ForInStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return runLoop(t, Object.assign(loopParts(t, node, scope), { labels }), place);
    case 'LabeledStatement':
      t.execute(node.body, scope, [...labels, node.label.name]);
      return arrive(t, [`break ${node.label.name}`]);
    case 'SwitchStatement':
      return switchStatement(t, node, scope);
    case 'ThrowStatement':
      return t.fault(thrownText(t, node.argument, scope), true);
    case 'FunctionDeclaration':
    case 'EmptyStatement':
    case 'DebuggerStatement':
      return;
    case 'TryStatement':
      return t.refuse('`try` is not supported. Test for the bad case with `if`.');
    default:
      t.refuse(`This syntax (${node.type}) is not supported. Move it out of the differentiated function.`);
  }
}
