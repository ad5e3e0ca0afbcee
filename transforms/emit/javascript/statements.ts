// The statements of one JavaScript function. Value 7 is the variable `v7`. If it is a buffer or stack, `v7n` of its
// numbers are in use, and `v7s` and `v7c` hold its storage and that count between functions.
import { enclosingLoops, isConst, isReadOnly, type Node, runsFully, walk } from '../../ir/node.js';
import { isPrimitive, type Operator, operators } from '../../ir/primitives.js';
import { isInt32 } from '../../ir/range.js';
import type { Storage } from './storage.js';

/** Thrown by a program at a `fail` node. */
export class Failed {
  constructor(readonly node: Node) {}
}

const infix: Record<string, string> = { lt: '<', le: '<=', eq: '===', and: '&&', or: '||' };
/** Up to this size, a loop sets a buffer more quickly than a call of `fill`. */
const MAX_FILLED_INLINE = 48;

export function literal({ type, value }: Node): string {
  if (type === 'boolean') return String(value === 1);
  if (Object.is(value, -0)) return '(-0)';
  return value < 0 ? `(${value})` : String(value);
}

export const nameOf = (node: Node): string => (node.op === 'const' ? literal(node) : `v${node.id}`);

/** Tells V8 that a value is an integer, which spares it conversions and checks for overflow. */
export const asWhole = (node: Node, text: string): string => (isInt32(node) ? `(${text}) | 0` : text);

function expression(node: Node): string {
  const { op } = node;
  const args = node.args.map(nameOf);
  const [a, b, c] = args;
  const onIntegers = isInt32(node) && node.args.every(isInt32);
  // A product with a negative factor may be −0, which no integer is.
  if (op === 'mul')
    return onIntegers && node.args.every(({ range }) => range![0] >= 0) ? `Math.imul(${a}, ${b})` : `${a} * ${b}`;
  const symbol = infix[op] ?? operators[op as Operator]?.[0];
  if (symbol) return onIntegers ? asWhole(node, `${a} ${symbol} ${b}`) : `${a} ${symbol} ${b}`;
  if (op === 'neg') return `-${a}`;
  if (op === 'not') return `!${a}`;
  if (op === 'sech') return `1 / Math.cosh(${a})`;
  if (isPrimitive(op)) return asWhole(node, `Math.${op}(${args.join(', ')})`);
  if (op === 'foreign') return `${a}(${args.slice(1).join(', ')})`;
  if (op === 'select') return `${a} ? ${b} : ${c}`;
  if (op === 'load') return asWhole(node, `${a}[${b}]`);
  if (op === 'pop') return asWhole(node, `${a}[--${a}n]`);
  return isReadOnly(node.args[0]) ? `${a}.length` : `${a}n`;
}

export const isScalar = ({ type }: Node): boolean => type === 'number' || type === 'boolean';

export class Statements {
  readonly lines: string[] = [];
  /** The pushes that have room, as it was made before their loop. */
  private readonly roomy = new Set<Node>();

  /** `outside` gathers the objects that the code refers to by position. */
  constructor(
    private readonly storage: Storage,
    private readonly outside: unknown[],
  ) {}

  /** `declared` says that the variables exist already. */
  block(body: readonly Node[], declared = false): void {
    for (const node of body) {
      if (isScalar(node)) {
        this.lines.push(`${declared ? '' : 'const '}v${node.id} = ${expression(node)};`);
        continue;
      }
      if (!declared) this.declare([node]);
      this.statement(node);
    }
  }

  /** What a branch defines is visible after it, so that is declared before the outermost branch. */
  private declare(body: readonly Node[]): void {
    for (const node of body) {
      if (node.op === 'when') this.declare(node.body!);
      const values = node.loop ? [node.loop.count, ...node.loop.carried.map(({ exit }) => exit)] : [node];
      for (const { type, id } of values.filter(isScalar))
        this.lines.push(`let v${id} = ${type === 'boolean' ? 'false' : '0'};`);
    }
  }

  private statement(node: Node): void {
    const { lines } = this;
    const [a, b, c] = node.args.map(nameOf);
    switch (node.op) {
      case 'when':
        lines.push(`if (${a}) {`);
        this.block(node.body!, true);
        lines.push('}');
        return;
      case 'loop':
        return this.loop(node);
      case 'alloc':
      case 'growable':
        return this.allocate(node);
      case 'reserve':
        if (node.args[0].op !== 'growable') return;
        this.makeRoom(node.args[0], b);
        lines.push(`while (${a}n < ${b}) ${a}[${a}n++] = ${node.args[0].value};`);
        return;
      case 'stack':
        lines.push(`v${node.id}n = 0;`);
        return;
      case 'push':
        if (!this.roomy.has(node)) this.makeRoom(node.args[0], `${a}n + 1`);
        lines.push(`${a}[${a}n++] = ${b};`);
        return;
      case 'fail':
        lines.push(`throw outside[${this.outside.length}];`);
        this.outside.push(new Failed(node));
        return;
      default:
        lines.push(`${a}[${b}] ${node.op === 'store' ? '=' : '+='} ${c};`);
    }
  }

  private makeRoom(memory: Node, size: string): void {
    const own = nameOf(memory);
    if (this.storage.capacityOf(memory) === undefined)
      this.lines.push(`if (${size} > ${own}.length) ${own} = ${own}s = grown(${own}, ${own}n, ${size});`);
  }

  private allocate(buffer: Node): void {
    const { lines, storage } = this;
    const own = nameOf(buffer);
    const size = nameOf(buffer.args[0]);
    lines.push(`${own}n = 0;`);
    if (storage.isFresh(buffer)) lines.push(`${own} = ${own}s = allocate(${size});`);
    else this.makeRoom(buffer, size);
    lines.push(`${own}n = ${size};`);
    if (storage.needsNoFill(buffer) || (storage.isFresh(buffer) && buffer.value === 0)) return;
    const byCall = `${own}.fill(${buffer.value}, 0, ${size});`;
    const byLoop = `for (let k = 0; k < ${size}; k++) ${own}[k] = ${buffer.value};`;
    lines.push(`if (${size} > ${MAX_FILLED_INLINE}) ${byCall} else ${byLoop}`);
  }

  /** Grows the stacks that a loop of known length pushes on, so that the loop itself need not. */
  private makeRoomForPushes(loop: Node): void {
    if (!runsFully(loop) || !loop.args[0].range) return;
    walk(loop.body!, (node) => {
      if (node.op !== 'push' || enclosingLoops(node).at(-1) !== loop) return;
      const [stack] = node.args;
      if (enclosingLoops(stack).includes(loop)) return;
      this.makeRoom(stack, `${nameOf(stack)}n + ${nameOf(loop.args[0])}`);
      this.roomy.add(node);
    });
  }

  private loop(node: Node): void {
    const { lines } = this;
    const { index, count, again, carried } = node.loop!;
    const i = nameOf(index);
    this.makeRoomForPushes(node);
    lines.push(`{ let ${i} = 0;`);
    for (const { phi, init } of carried) lines.push(`let ${nameOf(phi)} = ${nameOf(init)};`);
    lines.push(`while (${i} < ${nameOf(node.args[0])}) {`);
    this.block(node.body!);
    if (!isConst(again, 1)) lines.push(`const again = ${nameOf(again)};`);
    carried.forEach(({ next }, k) => lines.push(`const next${k} = ${nameOf(next)};`));
    carried.forEach(({ phi }, k) => lines.push(`${nameOf(phi)} = next${k};`));
    lines.push(`${i}++;`, isConst(again, 1) ? '}' : 'if (!again) break; }', `${nameOf(count)} = ${i};`);
    for (const { phi, exit } of carried) lines.push(`${nameOf(exit)} = ${nameOf(phi)};`);
    lines.push('}');
  }
}
