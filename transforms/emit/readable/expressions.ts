import { isConst, type Node } from '../../ir/node.js';
import type { Dialect } from './dialect.js';
import { isWhole } from './plan.js';

/** How tightly an expression binds. */
const CHOICE = 0;
const OR = 1;
const AND = 2;
const COMPARISON = 3;
const SUM = 4;
const PRODUCT = 5;
const UNARY = 6;
const ATOM = 7;
type Text = [text: string, binding: number];

const infix: Record<string, Text> = { add: ['+', SUM], sub: ['-', SUM], mul: ['*', PRODUCT], div: ['/', PRODUCT] };

/** Prints values with the operations in exactly the order of the IR, so that they round as generated code does. */
export class Expressions {
  private readonly whole = new Map<Node, boolean>();
  private readonly compared = new Map<string, number>();

  /** `variable` gives nothing for a value that is folded. */
  constructor(
    private readonly dialect: Dialect,
    private readonly variable: (node: Node) => string | undefined,
  ) {}

  isWhole(node: Node): boolean {
    return isWhole(node, this.whole);
  }

  /** A value where it is used. A constant is written as an integer only if `counting`. */
  read(node: Node, least = CHOICE, counting = false): string {
    const name = isConst(node) ? this.dialect.literal(node, counting) : this.variable(node);
    const [text, binding] = name === undefined ? this.text(node) : [name, name[0] === '-' ? UNARY : ATOM];
    return binding < least ? `(${text})` : text;
  }

  /** A value where it is defined. */
  define(node: Node): string {
    return this.text(node)[0];
  }

  index(node: Node): string {
    return this.isWhole(node) ? this.read(node, CHOICE, true) : this.dialect.toIndex(this.read(node));
  }

  negation(node: Node): string {
    return node.op === 'not' && !this.variable(node) ? this.read(node.args[0]) : this.opposite(node)[0];
  }

  private opposite(node: Node): Text {
    if (node.op !== 'eq' || this.variable(node)) return [`!${this.read(node, ATOM)}`, UNARY];
    return this.equality(node, false);
  }

  private equality({ args: [a, b] }: Node, equal: boolean): Text {
    if (a === b)
      return [`${equal ? '!' : ''}${this.dialect.isNaN}(${this.dialect.toReal(this.read(a), this.isWhole(a))})`, UNARY];
    const [x, y] = isConst(a) ? [b, a] : [a, b];
    const left = this.read(x, SUM);
    // TypeScript narrows a variable to the constant that it equals, and then objects to a test for another.
    const narrowed = isConst(y) && (this.compared.get(left) ?? y.value) !== y.value;
    if (isConst(y)) this.compared.set(left, narrowed ? NaN : y.value);
    const subject = narrowed && /^[\w.[\]]+$/.test(left) ? this.dialect.widened(left) : left;
    return [`${subject} ${equal ? '=' : '!'}${this.dialect.equals} ${this.read(y, SUM, this.isWhole(x))}`, COMPARISON];
  }

  private text(node: Node): Text {
    const { dialect } = this;
    const { op, args } = node;
    const [a, b, c] = args;
    const counting = this.isWhole(node);
    /** Two integers must not meet in an operation whose result is real. */
    const first = (x: Node, y: Node, least: number): string => {
      const cast = !counting && [x, y].every((one) => !isConst(one) && this.isWhole(one));
      return dialect.toReal(this.read(x, cast ? UNARY : least, counting), cast);
    };
    if (op === 'add' && isConst(a) && a.value < 0)
      return [`${this.read(b, SUM)} - ${this.read(a, CHOICE, counting).slice(1)}`, SUM];
    if (op in infix) {
      const [symbol, binding] = infix[op];
      return [`${first(a, b, binding)} ${symbol} ${this.read(b, binding + 1, counting)}`, binding];
    }
    switch (op) {
      case 'neg':
        return [`-${this.read(a, PRODUCT).replace(/^-.*/, '($&)')}`, PRODUCT];
      case 'lt':
      case 'le': {
        const [x, y, symbol] = isConst(a) ? [b, a, '>'] : [a, b, '<'];
        const bound = this.read(y, SUM, this.isWhole(x));
        return [`${this.read(x, SUM)} ${symbol}${op === 'le' ? '=' : ''} ${bound}`, COMPARISON];
      }
      case 'eq':
        return this.equality(node, true);
      case 'not':
        return this.opposite(a);
      case 'and':
        return [`${this.read(a, AND)} && ${this.read(b, AND)}`, AND];
      case 'or':
        return [args.map((arg) => this.read(arg, arg.op === 'or' ? OR : COMPARISON)).join(' || '), OR];
      case 'select':
        return [`${this.read(a, OR)} ? ${first(b, c, OR)} : ${this.read(c, OR)}`, CHOICE];
      case 'load':
        return [`${dialect.elements(this.read(a), a)}[${this.index(b)}]`, ATOM];
      case 'size':
        return [dialect.size(this.read(a), a), UNARY];
      case 'pop':
        return [dialect.pop(this.read(a)), ATOM];
      case 'sech':
        return [`1 / ${dialect.call('cosh', [this.read(a)])}`, PRODUCT];
      default: {
        const texts = args.map((arg) => this.read(arg, op in dialect.operators ? UNARY : CHOICE));
        return [dialect.call(op, texts), UNARY];
      }
    }
  }
}
