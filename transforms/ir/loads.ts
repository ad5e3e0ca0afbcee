// Fewer reads of memory: loop-invariant code motion, and reuse of what was just loaded or stored. Before an adjoint
// this pays twice, as the cotangent of a load that has left a loop is summed in a variable and not in memory.
import { memo } from '../memo.js';
import type { Builder } from './builder.js';
import { isCheck, mayThrow, obligatoryBranches } from './checks.js';
import { type Fn, isWrite, loopValues, type Node, walk } from './node.js';
import { isPrimitive } from './primitives.js';
import { prune } from './prune.js';
import { Replay } from './replay.js';
import type { Scope } from './scope.js';

/** Each round moves code out of one more level of loops. */
const ROUNDS = 3;
const MAX_NODES = 20_000;
const otherPure = new Set(['lt', 'le', 'eq', 'not', 'and', 'or', 'select', 'stop']);

/** What an element of a buffer is known to hold, within one scope. */
interface Known {
  value: Node;
  scope: Scope;
}

class LoadReduction extends Replay {
  /** By buffer and index. */
  private readonly contents = new Map<Node, Map<Node, Known>>();
  private readonly hoisted = new Set<Node>();

  /** `extended` are the buffers that grow. */
  constructor(
    b: Builder,
    private readonly active: Set<Node>,
    private readonly extended: Set<Node>,
  ) {
    super(b);
  }

  protected override block(body: readonly Node[]): void {
    const obligatory = obligatoryBranches(body);
    for (const node of body) {
      if (this.hoisted.has(node)) continue;
      if (obligatory.has(node)) this.require(this.get(node.args[0]), obligatory.get(node)!);
      super.block([node]);
      if (isCheck(node)) this.b.cursor.scope.assume(this.get(node.args[0]), false);
    }
  }

  /** Fails at once what would fail later. The branch on this condition then vanishes, in the reverse sweep too. */
  private require(condition: Node, { failure, origin }: Node): void {
    const { b } = this;
    b.origin = origin;
    b.when(b.make('not', condition), () => b.fail(failure!));
    b.cursor.scope.assume(condition, true);
  }

  private known(buffer: Node, index: Node): Node | undefined {
    const known = this.contents.get(buffer)?.get(index);
    return known && this.b.cursor.scope.isWithin(known.scope) ? known.value : undefined;
  }

  private remember(buffer: Node, index: Node, value: Node): void {
    memo(this.contents, buffer, () => new Map()).set(index, { value, scope: this.b.cursor.scope });
  }

  protected override statement(node: Node): void {
    const [buffer, index, value] = node.args.map((arg) => this.get(arg));
    if (node.op === 'growable' && !this.extended.has(node))
      return this.define(node, this.b.alloc(this.get(node.args[0]), node.value));
    if (node.op === 'load') {
      const known = this.known(buffer, index);
      if (known) return this.define(node, known);
      super.statement(node);
      return this.remember(buffer, index, this.get(node));
    }
    const increment = node.op === 'store' && this.increment(this.known(buffer, index), value);
    if (increment) this.b.make('accumulate', buffer, index, increment);
    else super.statement(node);
    if (isWrite(node)) this.contents.delete(buffer);
    if (node.op === 'store' && !increment) this.remember(buffer, index, value);
  }

  /** What `value` adds to the old one, as in `y[i] += x`. The adjoint of adding to memory needs no write. */
  private increment(old: Node | undefined, { op, args }: Node): Node | undefined {
    if (old?.op !== 'load') return undefined;
    if (op === 'sub' && args[0] === old) return this.b.make('neg', args[1]);
    return op === 'add' && args.includes(old) ? args[1 - args.indexOf(old)] : undefined;
  }

  protected override loop(node: Node): Node[] {
    const varying = new Set<Node>();
    const written = new Set<Node>();
    walk([node], (inner) => {
      for (const value of inner.loop ? loopValues(inner.loop) : [inner]) varying.add(value);
      if (isWrite(inner)) written.add(inner.args[0]);
    });
    const isEntered = this.b.known(this.b.make('lt', 0, this.get(node.args[0])));
    if (isEntered) this.hoist(node.body!, varying, written);
    for (const buffer of written) this.contents.delete(this.get(buffer));
    this.b.origin = node.origin;
    return super.loop(node);
  }

  /** Emits the statements that are the same in every iteration, and takes them out of `varying`. */
  private hoist(body: readonly Node[], varying: Set<Node>, written: Set<Node>): void {
    for (const node of body) {
      const varies = node.args.some((arg) => varying.has(arg));
      if (mayThrow(node) && (varies || !isCheck(node))) return;
      if (varies) continue;
      this.b.origin = node.origin;
      if (node.op === 'when' && !isCheck(node))
        this.b.when(this.get(node.args[0]), () => this.hoist(node.body!, varying, written));
      else if (this.isMovable(node, written)) {
        this.block([node]);
        this.hoisted.add(node);
        varying.delete(node);
      }
    }
  }

  /** Active arithmetic stays, since outside the loop its adjoint would lose the guards that keep a NaN out. */
  private isMovable(node: Node, written: Set<Node>): boolean {
    const { op } = node;
    if (op === 'load' || op === 'size') return !written.has(node.args[0]);
    return isCheck(node) || ((isPrimitive(op) || otherPure.has(op)) && !this.active.has(node));
  }
}

/** A function that computes the same. One that reads no memory in a loop comes back as it is. */
export function reduceLoads(b: Builder, fn: Fn, activeIn: (fn: Fn) => Set<Node>): Fn {
  let size = 0;
  let loads = false;
  walk(fn.body, ({ op, parent }) => {
    size++;
    loads ||= op === 'load' && parent !== undefined;
  });
  let reduced = fn;
  for (let round = 0; loads && size <= MAX_NODES && round < ROUNDS; round++) {
    const source = reduced;
    const extended = new Set<Node>();
    walk(source.body, ({ op, args }) => {
      if (op === 'reserve') extended.add(args[0]);
    });
    const pass = new LoadReduction(b, activeIn(source), extended);
    reduced = prune(b.fn(fn.params, () => pass.call(source, fn.params)));
  }
  return reduced;
}
