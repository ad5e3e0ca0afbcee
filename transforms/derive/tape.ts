// The forward sweep of adjoint mode. Inside loops it pushes every value that the reverse sweep cannot cheaply compute
// again, each on a stack of its own; dead-code removal then drops the stacks that are never read.
import type { Builder } from '../ir/builder.js';
import { isReadOnly, isWrite, type Node, walk } from '../ir/node.js';
import { isCostly } from '../ir/primitives.js';
import { Replay } from '../ir/replay.js';

const isStored = ({ op, args }: Node): boolean =>
  op === 'pop' || isCostly(op) || ((op === 'load' || op === 'size') && !isReadOnly(args[0]));

/** Whether a derivative passes through a statement. */
export function isActive(node: Node, active: Set<Node>): boolean {
  if (node.loop?.carried.some(({ phi }) => active.has(phi))) return true;
  return node.body?.some((inner) => isActive(inner, active)) ?? active.has(isWrite(node) ? node.args[0] : node);
}

export class Tape extends Replay {
  private readonly stacks = new Map<Node, Node>();
  /** The sizes that active buffers have at the end of the function or of the iteration that made them. */
  private readonly sizes = new Map<Node, Node>();
  private taping = false;
  private restoring = false;

  constructor(
    b: Builder,
    private readonly active: Set<Node>,
  ) {
    super(b);
  }

  /** Visits the active buffers and stacks that a body makes outside its loops, each under its own conditions. */
  eachMemory(body: readonly Node[], visit: (memory: Node) => void): void {
    for (const node of body) {
      if (node.op === 'when' && isActive(node, this.active))
        this.b.when(this.get(node.args[0]), () => this.eachMemory(node.body!, visit));
      else if ((node.type === 'buffer' || node.type === 'stack') && this.active.has(node)) visit(node);
    }
  }

  /** Ends the forward sweep of a function or iteration. */
  measure(body: readonly Node[]): void {
    this.eachMemory(body, (memory) => {
      if (memory.op !== 'growable') return;
      const size = this.b.make('size', this.get(memory));
      if (this.taping) this.b.make('push', this.stacks.get(memory)!, size);
      else this.sizes.set(memory, size);
    });
  }

  /** In the reverse sweep, once for each time that the buffer was made. */
  sizeOf(buffer: Node): Node {
    if (buffer.op === 'alloc') return this.get(buffer.args[0]);
    return this.sizes.get(buffer) ?? this.b.make('pop', this.stacks.get(buffer)!);
  }

  /** In the reverse sweep, brings back the values of one iteration. */
  restore(node: Node, index: Node): void {
    this.restoring = true;
    this.copies.set(node.loop!.index, index);
    for (const { phi } of node.loop!.carried) this.pop(phi);
    this.block(node.body!);
    this.restoring = false;
  }

  protected override statement(node: Node): void {
    if (!this.restoring) super.statement(node);
    else if (isStored(node)) this.pop(node);
    else if (node.type === 'number' || node.type === 'boolean') super.statement(node);
    if (this.taping && isStored(node)) this.push(node);
  }

  protected override loop(node: Node): Node[] {
    const { count, carried } = node.loop!;
    const after = [count, ...carried.map(({ exit }) => exit)];
    if (this.restoring) {
      for (const value of after) this.pop(value);
      const limit = this.get(node.args[0]);
      if (this.get(node.loop!.again) === this.b.constant(true) && limit.range && limit.range[0] >= 0)
        this.copies.set(count, limit);
      return [];
    }
    const outer = this.taping;
    this.taping = isActive(node, this.active);
    if (this.taping && !outer) this.makeStacks(node);
    super.loop(node, () => {
      if (this.taping) for (const { phi } of carried) this.push(phi);
      this.block(node.body!);
      if (this.taping) this.measure(node.body!);
      return [];
    });
    this.taping = outer;
    if (outer) for (const value of after) this.push(value);
    return [];
  }

  private makeStacks(loop: Node): void {
    walk([loop], (node) => {
      const values = node.loop ? [node.loop.count, ...node.loop.carried.flatMap(({ phi, exit }) => [phi, exit])] : [];
      if (isStored(node) || node.op === 'growable') values.push(node);
      for (const value of values)
        this.stacks.set(value, Object.assign(this.b.stack(), { name: value.name && `${value.name}_stack` }));
    });
  }

  private push(node: Node): void {
    const value = this.get(node);
    this.b.make('push', this.stacks.get(node)!, node.type === 'boolean' ? this.b.make('select', value, 1, 0) : value);
  }

  private pop(node: Node): void {
    const value = this.b.make('pop', this.stacks.get(node)!);
    value.range = node.range;
    this.define(node, node.type === 'boolean' ? this.b.make('eq', value, 1) : value);
  }
}
