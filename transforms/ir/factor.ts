// Preaccumulation (Griewank and Walther 2008, chapter 10). Tangent mode takes each direction through the same chain of
// partial derivatives: a (b ẋ) − c ẋ for every ẋ. This forms s = a b − c once, and leaves s ẋ for each direction.
import { memo } from '../memo.js';
import { Builder } from './builder.js';
import { type Fn, isConst, type Node, walk } from './node.js';
import { liveNodes, prune } from './prune.js';
import { Replay } from './replay.js';

/** A scale is formed only if it serves so many values. */
const MIN_SHARED = 3;
const MAX_OPERATIONS = 16;

/** An expression in values of the function. Equal ones are the same object. */
interface Scale {
  id: number;
  /** A value, or an operation on smaller scales. */
  of: Node | { op: 'add' | 'sub' | 'mul' | 'neg'; args: Scale[] };
  operations: number;
  /** Whether it has a factor that may well be huge or tiny. */
  extreme: boolean;
  /** How many values are this scale times something. */
  users: number;
}

/** A value as `scale · base`. The operations between the two serve nothing else. */
interface Form {
  scale: Scale;
  base: Node;
}

const exponentials = new Set(['exp', 'expm1', 'sinh', 'cosh', 'sech']);
const bounded = new Set(['log', 'log1p', 'log2', 'log10', 'sin', 'cos', 'tanh', 'atan', 'sign', 'lt', 'le', 'eq']);
const multiplicative = new Set(['mul', 'neg', 'select', 'sqrt', 'abs']);

class Analysis {
  readonly forms = new Map<Node, Form[]>();
  private readonly uses = new Map<Node, number>();
  private readonly scales = new Map<string | Node, Scale>();
  private readonly one: Scale;
  /** What an exponential has gone into. */
  private readonly exponential = new Set<Node>();
  /** Those, and the products with a quotient or a power. Two such factors never meet in a scale, which could overflow. */
  private readonly extreme = new Set<Node>();
  /** What a comparison depends on keeps its rounding, so that all kernels of a term take the same branches. */
  private readonly compared: Set<Node>;

  constructor({ body, results }: Fn, one: Node) {
    this.one = this.leaf(one);
    const nodes: Node[] = [];
    const use = (node: Node): unknown => this.uses.set(node, (this.uses.get(node) ?? 0) + 1);
    walk(body, (node) => {
      nodes.push(node);
      node.args.forEach(use);
      for (const { init, next } of node.loop?.carried ?? []) [init, next].forEach(use);
    });
    results.forEach(use);
    this.compared = liveNodes({ params: [], body, results: nodes.filter(({ type }) => type === 'boolean') });
    for (const node of nodes) {
      this.classify(node);
      const forms = this.compared.has(node) || node.range ? [] : this.formsOf(node);
      for (const { scale } of forms) scale.users++;
      if (forms.length) this.forms.set(node, forms);
    }
  }

  private classify(node: Node): void {
    const { op, args } = node;
    if (exponentials.has(op) || (!bounded.has(op) && args.some((arg) => this.exponential.has(arg))))
      this.exponential.add(node);
    const inherits = multiplicative.has(op) && args.some((arg) => this.extreme.has(arg));
    if (op === 'div' || op === 'pow' || inherits || this.exponential.has(node)) this.extreme.add(node);
  }

  private leaf(node: Node): Scale {
    return memo(this.scales, node, () => ({
      id: this.scales.size,
      of: node,
      operations: 0,
      extreme: this.extreme.has(node),
      users: 0,
    }));
  }

  private combined(op: 'add' | 'sub' | 'mul' | 'neg', ...args: Scale[]): Scale {
    return memo(this.scales, `${op} ${args[0].id} ${args[1]?.id}`, () => ({
      id: this.scales.size,
      of: { op, args },
      operations: args.reduce((sum, arg) => sum + arg.operations, 1),
      extreme: args.some((arg) => arg.extreme),
      users: 0,
    }));
  }

  /** The forms of an operand of `user`, starting with the operand itself. */
  private operandForms(operand: Node, user: Node): Form[] {
    const isPrivate = this.uses.get(operand) === 1 && operand.parent === user.parent;
    const deeper = isPrivate ? (this.forms.get(operand) ?? []) : [];
    return [{ scale: this.one, base: operand }, ...deeper.filter(({ scale }) => scale.operations < MAX_OPERATIONS)];
  }

  private products(factor: Node, operand: Node, user: Node): Form[] {
    if (!isConst(factor) && this.uses.get(factor)! < MIN_SHARED) return [];
    const own = this.leaf(factor);
    return this.operandForms(operand, user)
      .filter(({ scale, base }) => !isConst(base) && !(scale.extreme && own.extreme))
      .map(({ scale, base }) => ({ base, scale: scale === this.one ? own : this.combined('mul', own, scale) }));
  }

  private formsOf(node: Node): Form[] {
    const { op } = node;
    const [a, b] = node.args;
    if (op === 'mul') return a === b ? [] : [...this.products(a, b, node), ...this.products(b, a, node)];
    if (op === 'neg')
      return this.operandForms(a, node).map(({ scale, base }) => ({ base, scale: this.combined(op, scale) }));
    if (op !== 'add' && op !== 'sub') return [];
    const right = this.operandForms(b, node);
    return this.operandForms(a, node).flatMap(({ scale, base }) => {
      const other = right.find((form) => form.base === base);
      return other ? [{ base, scale: this.combined(op, scale, other.scale) }] : [];
    });
  }
}

class Factoring extends Replay {
  constructor(
    b: Builder,
    private readonly forms: Map<Node, Form[]>,
  ) {
    super(b);
  }

  private build({ of }: Scale): Node {
    return 'id' in of ? this.get(of) : this.b.make(of.op, ...of.args.map((arg) => this.build(arg)));
  }

  protected override statement(node: Node): void {
    let best: Form | undefined;
    for (const form of this.forms.get(node) ?? [])
      if (form.scale.users >= MIN_SHARED && form.scale.operations > (best?.scale.operations ?? 0)) best = form;
    if (best) this.define(node, this.b.make('mul', this.build(best.scale), this.get(best.base)));
    else super.statement(node);
  }
}

/** A finished function with fewer operations, and the same results up to rounding. */
export function factored(fn: Fn): Fn {
  const b = new Builder();
  const { forms } = new Analysis(fn, b.constant(1));
  return prune(b.fn(fn.params, () => new Factoring(b, forms).call(fn, fn.params)));
}
