// Turns a function's text into one whose operators, calls and writes go through `$dual`, the runtime of call.ts.
// Statements are left as they are, so control flow, scoping and destructuring remain the engine's own.
// One temporary serves everywhere: each use of `$temp` reads it before any code of the user's can run.
import type { AnyNode, CallExpression, Expression, MemberExpression, Pattern } from 'acorn';
import type { Source } from '../frontend/source.js';
import { refuse } from './run.js';
import { children, declaredIn, isFunction, targets, unsupported } from './syntax.js';

/** How the text of every rewritten function ends, closures and methods included. */
export const signature = '/*dual*/}';

export interface Rewritten {
  /** An expression in `$dual`, `$sites`, `$free`, `$load` and `$temp`. */
  code: string;
  /** The offset in the source of each of `$sites`. */
  offsets: number[];
  /** The name of each of `$free`. */
  free: string[];
}

const terminated = new Set(['ExpressionStatement', 'ReturnStatement', 'ThrowStatement', 'VariableDeclaration']);

class Rewriter {
  readonly offsets: number[] = [];
  readonly free: string[] = [];
  private readonly scopes: string[][] = [['undefined', 'NaN', 'Infinity']];
  private readonly assigned = new Set<AnyNode>();
  /** Nodes whose code their parent has settled. */
  private readonly settled = new Map<AnyNode, string>();

  constructor(private readonly source: Source) {}

  code(node: AnyNode): string {
    const settled = this.settled.get(node);
    if (settled !== undefined) return settled;
    const reason = unsupported(node);
    if (reason) refuse(reason, { source: this.source, offset: node.start });
    this.scopes.push(declaredIn(node));
    const code = isFunction(node) ? this.function(node) : (this.expression(node) ?? this.statement(node));
    this.scopes.pop();
    return code;
  }

  private site(node: AnyNode): string {
    this.offsets.push(node.start);
    return `$sites[${this.offsets.length - 1}]`;
  }

  private isLocal = (name: string): boolean => this.scopes.some((scope) => scope.includes(name));
  private list = (nodes: AnyNode[]): string => nodes.map((node) => this.code(node)).join(', ');
  private test = (node: AnyNode, code = this.code(node)): string => `$dual.truthy(${code}, ${this.site(node)})`;
  private binary = (operator: string, a: string, b: string, node: AnyNode): string =>
    `($dual.binary['${operator}'](${a}, ${b}, ${this.site(node)}))`;

  /** The node's own text around the code of its children. */
  private spliced(node: AnyNode): string {
    let code = '';
    let at = node.start;
    for (const child of children(node)) {
      code += this.source.text.slice(at, child.start) + this.code(child);
      at = child.end;
    }
    return code + this.source.text.slice(at, node.end);
  }

  private function(node: AnyNode): string {
    const { params, body } = node as Source['node'];
    const block = body.type === 'BlockStatement' ? this.code(body).slice(0, -1) : `{ return ${this.code(body)};`;
    if (node.type === 'ArrowFunctionExpression') return `((${this.list(params)}) => ${block}${signature})`;
    this.settled.set(body, block + signature);
    return this.spliced(node);
  }

  private target(pattern: Pattern): string {
    for (const target of targets(pattern)) this.assigned.add(target);
    return this.code(pattern);
  }

  private freeVariable(name: string, node: AnyNode, mayBeMissing = false): string {
    if (!this.free.includes(name)) this.free.push(name);
    const index = this.free.indexOf(name);
    return `($free[${index}] ?? $load(${index}, ${this.site(node)}, ${mayBeMissing}))`;
  }

  private key({ computed, property }: MemberExpression): string {
    return property.type === 'Identifier' && !computed ? JSON.stringify(property.name) : this.code(property);
  }

  private entry(node: MemberExpression): string {
    return `$dual.entry(${this.code(node.object)}, ${this.key(node)}, ${this.site(node)})`;
  }

  private receiver(node: AnyNode): string {
    return this.isLocal('this') ? 'this' : this.freeVariable('this', node);
  }

  /** What stands before the dot. Members of `super` are called on `this`. */
  private object({ object }: MemberExpression): string {
    return object.type === 'Super' ? this.receiver(object) : this.code(object);
  }

  private member(node: MemberExpression, object = this.object(node)): string {
    const key = this.key(node);
    const site = this.site(node);
    if (node.object.type === 'Super') return `($dual.superMember(${object}, ${key}, ${site}))`;
    if (!node.computed && key !== '"length"') return `($dual.field(${object}, ${key}, ${site}))`;
    return `($dual.container(${object}, ${site})[$dual.plain(${key})])`;
  }

  /** Code that evaluates a place once and assigns to it, and code that reads it straight afterwards. */
  private place(node: Pattern | Expression): [string, string] {
    const code = this.target(node as Pattern);
    return code.endsWith(').value') ? [`($temp = ${code.slice(0, -6)}).value`, '$temp.value'] : [code, code];
  }

  private logical(operator: string, left: string, right: string, node: AnyNode): string {
    if (operator === '??') return `(${left} ?? ${right})`;
    const [yes, no] = operator === '&&' ? [right, '$temp'] : ['$temp', right];
    return `(${this.test(node, `$temp = ${left}`)} ? ${yes} : ${no})`;
  }

  private call(node: CallExpression): string {
    const { callee } = node;
    // esbuild's way of keeping the names of functions.
    if (callee.type === 'Identifier' && callee.name === '__name') return `(${this.code(node.arguments[0])})`;
    if (callee.type === 'Super') return `($dual.superCall(this, [${this.list(node.arguments)}], ${this.site(node)}))`;
    const isMethod = callee.type === 'MemberExpression';
    let receiverAndFunction: string;
    if (isMethod && node.optional) receiverAndFunction = '$temp.object, $temp.value';
    else if (isMethod) receiverAndFunction = `$temp = ${this.object(callee)}, ${this.member(callee, '$temp')}`;
    else receiverAndFunction = `undefined, ${this.code(callee)}`;
    const site = this.site(isMethod ? callee.property : node);
    return `($dual.call(${receiverAndFunction}, [${this.list(node.arguments)}], ${site}))`;
  }

  /** Each `?.` becomes a test around the rest of the chain, which goes on from `$temp`. */
  private chain(whole: AnyNode): string {
    const tests = (link: AnyNode): string => {
      if (link.type !== 'MemberExpression' && link.type !== 'CallExpression') return '';
      const inner = link.type === 'MemberExpression' ? link.object : link.callee;
      const before = tests(inner);
      if (!link.optional) return before;
      const isMethod = link.type === 'CallExpression' && inner.type === 'MemberExpression';
      const value = isMethod ? `($temp = ${this.entry(inner)}).value` : `($temp = ${this.code(inner)})`;
      this.settled.set(inner, '$temp');
      return `${before}${value} == null ? undefined : `;
    };
    return `(${tests(whole)}${this.code(whole)})`;
  }

  private expression(node: AnyNode): string | undefined {
    switch (node.type) {
      case 'Identifier': {
        if (this.isLocal(node.name)) return node.name;
        const read = this.freeVariable(node.name, node);
        return this.assigned.has(node)
          ? `$dual.variable('${node.name}', () => ${read}, ${this.site(node)}).value`
          : read;
      }
      case 'ThisExpression':
        return this.receiver(node);
      case 'Super':
        return refuse('super can be called or read from, but not assigned to.', {
          source: this.source,
          offset: node.start,
        });
      case 'MemberExpression':
        return this.assigned.has(node) ? `${this.entry(node)}.value` : this.member(node);
      case 'Property':
        if (node.computed || node.key.type !== 'Identifier') return undefined;
        if (node.shorthand) return `${node.key.name}: ${this.code(node.value)}`;
        this.settled.set(node.key, node.key.name);
        return undefined;
      case 'ChainExpression':
        return this.chain(node.expression);
      case 'CallExpression':
        return this.call(node);
      case 'NewExpression':
        return `($dual.construct(${this.code(node.callee)}, [${this.list(node.arguments)}], ${this.site(node)}))`;
      case 'SequenceExpression':
        return `(${this.list(node.expressions)})`;
      case 'ConditionalExpression':
        return `(${this.test(node.test)} ? ${this.code(node.consequent)} : ${this.code(node.alternate)})`;
      case 'LogicalExpression':
        return this.logical(node.operator, this.code(node.left), this.code(node.right), node);
      case 'BinaryExpression':
        return this.binary(node.operator, this.code(node.left), this.code(node.right), node);
      case 'UnaryExpression': {
        const { operator, argument } = node;
        if (operator === 'delete' && argument.type === 'MemberExpression') return `(${this.entry(argument)}.remove())`;
        const probes = operator === 'typeof' && argument.type === 'Identifier' && !this.isLocal(argument.name);
        const value = probes ? this.freeVariable(argument.name, node, true) : this.code(argument);
        return `($dual.unary['${operator}'](${value}, ${this.site(node)}))`;
      }
      case 'UpdateExpression': {
        const [place, read] = this.place(node.argument);
        const next = this.binary(node.operator[0], read, '1', node);
        return node.prefix ? `(${place} = ${next})` : `($dual.first(${place}, ${read} = ${next}))`;
      }
      case 'AssignmentExpression': {
        const operator = node.operator.slice(0, -1);
        const right = this.code(node.right);
        if (!operator) return `(${this.target(node.left)} = ${right})`;
        const [place, read] = this.place(node.left);
        if (!['&&', '||', '??'].includes(operator)) return `(${place} = ${this.binary(operator, read, right, node)})`;
        const holds = operator === '??' ? `${place} != null` : this.test(node, place);
        return `(${operator === '&&' ? '!' : ''}${holds} ? ${read} : ${read} = ${right})`;
      }
      default:
        return undefined;
    }
  }

  private statement(node: AnyNode): string {
    const settle = (child: AnyNode, code: string): unknown => this.settled.set(child, ` ${code}`);
    if ('label' in node && node.label) settle(node.label, node.label.name);
    // A declaration in the head of a loop takes no semicolon.
    const head = node.type === 'ForStatement' ? node.init : node.type.startsWith('For') && 'left' in node && node.left;
    if (head && head.type === 'VariableDeclaration') settle(head, this.code(head).slice(0, -1));
    else if (head && node.type !== 'ForStatement') settle(head, this.target(head as Pattern));
    if (node.type === 'SwitchStatement') {
      settle(node.discriminant, `$dual.selector(${this.code(node.discriminant)}, ${this.site(node)})`);
    } else if (node.type === 'SwitchCase') {
      if (node.test) settle(node.test, `$dual.plain(${this.code(node.test)})`);
    } else if (node.type === 'VariableDeclarator' && node.init && node.id.type !== 'Identifier') {
      settle(node.init, `$dual.container(${this.code(node.init)}, ${this.site(node)})`);
    } else if (node.type === 'CatchClause') {
      const binding = node.param ? `let ${this.code(node.param)} = $error;` : '';
      return `catch ($error) { $dual.caught($error); ${binding} ${this.code(node.body)} }`;
    } else if ('test' in node && node.test) settle(node.test, this.test(node.test));
    const code = this.spliced(node);
    // Without its semicolon, a statement would run on into a next one that now starts with a parenthesis.
    return terminated.has(node.type) && !code.endsWith(';') ? `${code};` : code;
  }
}

export function rewrite(source: Source): Rewritten {
  const rewriter = new Rewriter(source);
  const code = rewriter.code(source.node as AnyNode);
  return { code: source.prefix ? `function ${code}` : code, offsets: rewriter.offsets, free: rewriter.free };
}
