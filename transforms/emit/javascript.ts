// IR to a JavaScript function, for V8 to optimise.
import { type Fn, loopValues, type Node, walk } from '../ir/node.js';
import { isPrimitive, type Operator, operators } from '../ir/primitives.js';

/** Scalars come in through `numbers`, at the given positions, and buffers in order. Results are in order too. */
export type Program = (numbers: Float64Array, buffers: Float64Array[]) => (number | Float64Array)[];

/** Thrown by a program at a `fail` node. */
export class Failed {
  constructor(readonly node: Node) {}
}

const infix: Record<string, string> = { lt: '<', le: '<=', eq: '===', and: '&&', or: '||' };

export function literal({ type, value }: Node): string {
  if (type === 'boolean') return String(value === 1);
  if (Object.is(value, -0)) return '(-0)';
  return value < 0 ? `(${value})` : String(value);
}

const initialValues: Record<string, string> = { buffer: 'EMPTY', boolean: 'false', number: '0' };

function grown(old: Float64Array, used: number, size: number, fill: number): Float64Array {
  const buffer = new Float64Array(Math.max(size, 2 * old.length, 16));
  buffer.set(old.subarray(0, used));
  return fill ? buffer.fill(fill, used) : buffer;
}

class Emitter {
  readonly lines: string[] = [];
  /** Constant buffers and failures, which the code refers to by position. */
  readonly outside: unknown[] = [];
  /** Stacks keep their storage from call to call. */
  readonly kept: string[] = [];
  private readonly tables = new Map<Node, string>();

  name = (node: Node): string => {
    if (node.op === 'const') return literal(node);
    if (!node.data) return `v${node.id}`;
    if (!this.tables.has(node)) {
      this.tables.set(node, `v${node.id}`);
      this.kept.push(`const v${node.id} = outside[${this.outside.push(node.data) - 1}];`);
    }
    return this.tables.get(node)!;
  };

  private expression(node: Node): string {
    const { op } = node;
    const args = node.args.map(this.name);
    const symbol = infix[op] ?? operators[op as Operator]?.[0];
    if (symbol) return `${args[0]} ${symbol} ${args[1]}`;
    const [a, b, c] = args;
    if (op === 'neg' || op === 'not') return `${op === 'neg' ? '-' : '!'}${a}`;
    if (op === 'sech') return `1 / Math.cosh(${a})`;
    if (isPrimitive(op)) return `Math.${op}(${args.join(', ')})`;
    if (op === 'select') return `${a} ? ${b} : ${c}`;
    if (op === 'load') return `${a}[${b}]`;
    if (op === 'pop') return `${a}[--${a}n]`;
    if (op === 'size') return node.args[0].op === 'growable' ? `${a}n` : `${a}.length`;
    return `new Float64Array(${a})${node.value ? `.fill(${node.value})` : ''}`;
  }

  /** What a branch defines is visible after it, so that is declared before the outermost branch. */
  private declare(body: readonly Node[]): void {
    for (const node of body) {
      if (node.op === 'when') this.declare(node.body!);
      const values = node.loop ? loopValues(node.loop).filter(({ op }) => op === 'exit' || op === 'count') : [node];
      for (const { type, id, op } of values) {
        if (type === 'none') continue;
        if (op === 'stack' || op === 'growable') this.lines.push(`let v${id}n = 0;`);
        if (op !== 'stack') this.lines.push(`let v${id} = ${initialValues[type]};`);
      }
    }
  }

  block(body: readonly Node[], declared = false): void {
    for (const node of body) {
      const plain = node.type === 'number' || node.type === 'boolean' || node.op === 'alloc';
      if (!declared && !plain) this.declare([node]);
      if (plain) this.lines.push(`${declared ? '' : 'const '}v${node.id} = ${this.expression(node)};`);
      else this.statement(node);
    }
  }

  private statement(node: Node): void {
    const { lines } = this;
    const own = `v${node.id}`;
    const [a, b, c] = node.args.map(this.name);
    switch (node.op) {
      case 'when':
        lines.push(`if (${a}) {`);
        this.block(node.body!, true);
        lines.push('}');
        return;
      case 'loop':
        return this.loop(node);
      case 'growable':
        lines.push(`${own} = ${this.expression(node)}; ${own}n = ${a};`);
        return;
      case 'reserve':
        if (node.args[0].op !== 'growable') return;
        lines.push(
          `if (${b} > ${a}.length) ${a} = grown(${a}, ${a}n, ${b}, ${node.args[0].value}); if (${b} > ${a}n) ${a}n = ${b};`,
        );
        return;
      case 'stack':
        this.kept.push(`let ${own}s = EMPTY;`);
        lines.push(`var ${own} = ${own}s; ${own}n = 0;`);
        return;
      case 'push':
        lines.push(`if (${a}n === ${a}.length) ${a} = ${a}s = grown(${a}, ${a}n, 0, 0); ${a}[${a}n++] = ${b};`);
        return;
      case 'fail':
        lines.push(`throw outside[${this.outside.length}];`);
        this.outside.push(new Failed(node));
        return;
      default:
        lines.push(`${a}[${b}] ${node.op === 'store' ? '=' : '+='} ${c};`);
    }
  }

  private loop(node: Node): void {
    const { lines, name } = this;
    const { index, count, again, carried } = node.loop!;
    const i = name(index);
    lines.push(`{ let ${i} = 0;`, ...carried.map(({ phi, init }) => `let ${name(phi)} = ${name(init)};`));
    lines.push(`while (${i} < ${name(node.args[0])}) {`);
    this.block(node.body!);
    lines.push(`const again = ${name(again)};`, ...carried.map(({ next }, k) => `const next${k} = ${name(next)};`));
    lines.push(...carried.map(({ phi }, k) => `${name(phi)} = next${k};`), `${i}++;`, 'if (!again) break; }');
    lines.push(`${name(count)} = ${i};`, ...carried.map(({ phi, exit }) => `${name(exit)} = ${name(phi)};`), '}');
  }
}

/** `positions[k]` is where the k-th parameter is in `numbers`, or in `buffers`. */
export function toJavaScript(fn: Fn, positions: readonly number[] = fn.params.map((_, k) => k)): Program {
  const emitter = new Emitter();
  const used = new Set(fn.results);
  walk(fn.body, ({ args, loop }) => {
    for (const arg of args) if (arg.op === 'param') used.add(arg);
    loop?.carried.forEach(({ init, next }) => used.add(init).add(next));
  });
  fn.params.forEach((param, k) => {
    if (used.has(param))
      emitter.lines.push(`const v${param.id} = ${param.type === 'buffer' ? 'buffers' : 'numbers'}[${positions[k]}];`);
  });
  emitter.block(fn.body);
  const results = fn.results.map(emitter.name).join(', ');
  const source = `'use strict'; ${emitter.kept.join('\n')} return (numbers, buffers) => {\n${emitter.lines.join('\n')}\nreturn [${results}]; };`;
  return new Function('outside', 'grown', 'EMPTY', source)(emitter.outside, grown, new Float64Array(0));
}
