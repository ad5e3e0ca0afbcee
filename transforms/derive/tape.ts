// The forward sweep of adjoint mode. Inside loops it pushes every value that the reverse sweep can neither cheaply
// compute nor load again, each on a stack of its own; dead-code removal then drops the stacks that are never read.
import type { Builder } from '../ir/builder.js';
import { type Fn, isReadOnly, isWrite, type Node, walk } from '../ir/node.js';
import { isCostly } from '../ir/primitives.js';
import { Replay } from '../ir/replay.js';
import { type Recording, recordingOf } from './recording.js';

const isMemory = ({ type }: Node): boolean => type === 'buffer' || type === 'stack';

export class Tape extends Replay {
  private readonly recording: Recording;
  /** The statements that the reverse sweep visits, with the branches and loops around them. */
  private readonly reversed = new Set<Node>();
  private readonly stacks = new Map<Node, Node>();
  /** For each saved buffer, the stacks of its numbers and of its sizes. */
  private readonly archives = new Map<Node, { numbers: Node; sizes: Node }>();
  /** Outside loops, variables stand in for stacks: the last size of a buffer, and what a write overwrote. */
  private readonly kept = new Map<Node, Node>();
  private taping = false;
  private restoring = false;

  constructor(
    b: Builder,
    fn: Fn,
    private readonly active: Set<Node>,
  ) {
    super(b);
    this.recording = recordingOf(fn, active);
    const { undone, saved } = this.recording;
    walk(fn.body, (node) => {
      const carries = node.loop?.carried.some(({ phi }) => active.has(phi));
      if (!carries && !active.has(isWrite(node) ? node.args[0] : node) && !undone.has(node) && !saved.has(node)) return;
      for (let at: Node | undefined = node; at && !this.reversed.has(at); at = at.parent) this.reversed.add(at);
    });
  }

  /** Whether the reverse sweep has work to do at a statement. */
  isReversed(node: Node): boolean {
    return this.reversed.has(node);
  }

  /** Visits the buffers and stacks that a body makes outside its loops, each under its own conditions. */
  eachMemory(body: readonly Node[], visit: (memory: Node) => void): void {
    for (const node of body) {
      if (!this.isReversed(node)) continue;
      if (node.op === 'when') this.b.when(this.get(node.args[0]), () => this.eachMemory(node.body!, visit));
      else if (isMemory(node)) visit(node);
    }
  }

  /** Ends the forward sweep of a function or iteration. */
  measure(body: readonly Node[]): void {
    this.eachMemory(body, (memory) => {
      if (this.recording.saved.has(memory)) this.save(memory);
      if (memory.op === 'growable' && this.active.has(memory)) this.keep(memory, this.b.make('size', this.get(memory)));
    });
  }

  /** In the reverse sweep, once for each time that the buffer was made. */
  sizeOf(buffer: Node): Node {
    return buffer.op === 'alloc' ? this.get(buffer.args[0]) : this.takeBack(buffer);
  }

  /** In the reverse sweep, brings back the values of one iteration. */
  restore(node: Node, index: Node): void {
    this.restoring = true;
    this.copies.set(node.loop!.index, index);
    for (const { phi } of node.loop!.carried) this.pop(phi);
    this.block(node.body!);
    this.restoring = false;
  }

  /** In the reverse sweep, puts back what a write overwrote, if a load is going to need that. */
  undo(node: Node): void {
    if (this.recording.undone.has(node))
      this.b.make('store', this.get(node.args[0]), this.get(node.args[1]), this.takeBack(node));
  }

  private isStored(node: Node): boolean {
    const { op, args } = node;
    if (op === 'load' || op === 'size') return !isReadOnly(args[0]) && !this.recording.reloaded.has(node);
    return op === 'pop' || isCostly(op);
  }

  protected override statement(node: Node): void {
    if (this.restoring) {
      if (this.isStored(node)) this.pop(node);
      else if (this.recording.saved.has(node)) this.unsave(node);
      else if (node.type === 'number' || node.type === 'boolean') super.statement(node);
      return;
    }
    if (this.recording.undone.has(node))
      this.keep(node, this.b.make('load', this.get(node.args[0]), this.get(node.args[1])));
    super.statement(node);
    if (this.taping && this.isStored(node)) this.push(node);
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
    this.taping = this.isReversed(node);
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
    const { undone, saved } = this.recording;
    const stackFor = ({ name }: Node): Node => Object.assign(this.b.stack(), { name: name && `${name}_stack` });
    walk([loop], (node) => {
      const values = node.loop ? [node.loop.count, ...node.loop.carried.flatMap(({ phi, exit }) => [phi, exit])] : [];
      if (this.isStored(node) || node.op === 'growable' || undone.has(node)) values.push(node);
      for (const value of values) this.stacks.set(value, stackFor(value));
      if (saved.has(node)) this.archives.set(node, { numbers: stackFor(node), sizes: this.b.stack() });
    });
  }

  /** Holds a number on behalf of a statement, until the reverse sweep takes it back. */
  private keep(statement: Node, value: Node): void {
    if (this.taping) this.b.make('push', this.stacks.get(statement)!, value);
    else this.kept.set(statement, value);
  }

  private takeBack(statement: Node): Node {
    return this.kept.get(statement) ?? this.b.make('pop', this.stacks.get(statement)!);
  }

  private save(buffer: Node): void {
    const { b } = this;
    const { numbers, sizes } = this.archives.get(buffer)!;
    const size = b.make('size', this.get(buffer));
    b.make('push', sizes, size);
    b.loop(size, (i) => {
      b.make('push', numbers, b.make('load', this.get(buffer), b.make('sub', b.make('sub', size, 1), i)));
      return { next: [] };
    });
  }

  private unsave(buffer: Node): void {
    const { b } = this;
    const { numbers, sizes } = this.archives.get(buffer)!;
    const size = buffer.op === 'alloc' ? this.get(buffer.args[0]) : b.make('pop', sizes);
    const copy = b.alloc(size);
    b.loop(size, (i) => {
      b.make('store', copy, i, b.make('pop', numbers));
      return { next: [] };
    });
    this.define(buffer, copy);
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
