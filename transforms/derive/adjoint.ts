// Adjoint mode: a forward sweep that keeps what is needed, then the statements backwards.
import type { Builder } from '../ir/builder.js';
import { reduceLoads } from '../ir/loads.js';
import { type Fn, loopValues, nameDerivative, type Node, walk } from '../ir/node.js';
import type { Primitive } from '../ir/primitives.js';
import { activity } from './activity.js';
import { Cotangents } from './cotangents.js';
import { chained, partial, type Slope } from './rules.js';
import type { Direction } from './tangent.js';
import { Tape } from './tape.js';

/** The active scalars that a loop reads from outside. Their cotangents are summed over its iterations. */
function activeInputs(loop: Node, active: Set<Node>): Node[] {
  const defined = new Set<Node>();
  const read = new Set<Node>();
  walk([loop], (node) => {
    for (const value of node.loop ? loopValues(node.loop) : [node]) defined.add(value);
    for (const arg of node.args) read.add(arg);
    for (const { init, next } of node.loop?.carried ?? []) read.add(next).add(node === loop ? next : init);
  });
  return [...read].filter((node) => node.type === 'number' && active.has(node) && !defined.has(node));
}

class ReverseSweep {
  /** The cotangents of buffers and stacks. */
  readonly shadows = new Map<Node, Node>();

  constructor(
    private readonly b: Builder,
    private readonly tape: Tape,
    private readonly active: Set<Node>,
  ) {}

  makeShadows(body: readonly Node[]): void {
    this.tape.eachMemory(body, (memory) => {
      if (!this.active.has(memory)) return;
      const shadow = memory.type === 'stack' ? this.b.stack() : this.b.alloc(this.tape.sizeOf(memory));
      this.shadows.set(memory, this.named(shadow, memory));
    });
  }

  block(body: readonly Node[], bars: Cotangents, path: readonly Node[]): void {
    for (const node of body.toReversed()) {
      if (!this.tape.isReversed(node)) continue;
      this.b.origin = node.origin;
      if (node.op === 'when') {
        const condition = this.tape.get(node.args[0]);
        this.b.when(condition, () => this.block(node.body!, bars, [...path, condition]));
      } else if (node.op === 'loop') this.loop(node, bars, path);
      else this.statement(node, bars, path);
    }
  }

  named(bar: Node, node: Node): Node {
    if (node.name) nameDerivative(bar, `${node.name}_b`);
    return bar;
  }

  private statement(node: Node, bars: Cotangents, path: readonly Node[]): void {
    const { b, tape, active } = this;
    const args = node.args.map((arg) => tape.get(arg));
    const give = (k: number, value: () => Node, guards = path): void => {
      if (active.has(node.args[k])) bars.add(node.args[k], { value: value(), guards });
    };
    if (node.type !== 'number' || node.op === 'load' || node.op === 'pop') {
      tape.undo(node);
      const shadow = this.shadows.get(node.args[0]);
      if (!shadow) return;
      if (node.op === 'load') b.make('accumulate', shadow, args[1], bars.total(node));
      if (node.op === 'pop') b.make('push', shadow, bars.total(node));
      if (node.op === 'push') give(1, () => b.make('pop', shadow));
      if (node.op === 'store' || node.op === 'accumulate') give(2, () => b.make('load', shadow, args[1]));
      if (node.op === 'store') b.make('store', shadow, args[1], 0);
      return;
    }
    const share = bars.take(node);
    if (!share) return;
    const bar = this.named(share.value, node);
    const guards = [...new Set([...path, ...share.guards])];
    if (node.op === 'select') {
      give(1, () => bar, [...guards, args[0]]);
      give(2, () => bar, [...guards, b.make('not', args[0])]);
    } else {
      const slope = (k: number): Slope => partial(b, node.op as Primitive, args, tape.get(node), k);
      args.forEach((_, k) => give(k, () => chained(b, slope(k), bar), guards));
    }
  }

  private loop(node: Node, bars: Cotangents, guards: readonly Node[]): void {
    const { b, tape, active } = this;
    const carried = node.loop!.carried.filter(({ phi }) => active.has(phi));
    const inputs = activeInputs(node, active);
    const starts = carried.map(({ exit }) => bars.total(exit));
    const count = tape.get(node.loop!.count);
    const last = b.make('sub', count, 1);

    const { exits } = b.loop(count, (step, carry) => {
      const inner = new Cotangents(b);
      carried.forEach(({ next }, k) => inner.add(next, { value: this.named(carry(starts[k]), next), guards: [] }));
      const sums = inputs.map((input) => this.named(carry(b.constant(0)), input));
      tape.restore(node, b.make('sub', last, step));
      this.makeShadows(node.body!);
      this.block(node.body!, inner, []);
      const added = inputs.map((input, k) => b.make('add', sums[k], inner.total(input)));
      return { next: [...carried.map(({ phi }) => inner.total(phi)), ...added] };
    })!;
    [...carried.map(({ init }) => init), ...inputs].forEach((target, k) => {
      if (active.has(target)) bars.add(target, { value: exits[k], guards });
    });
  }
}

/**
 * Emits `given(args)`, and the cotangents of its parameters for the given ones of its results. A buffer's cotangent is a
 * buffer that may be longer than the part in use, and `weights` fills it.
 */
export function adjoint(
  b: Builder,
  given: Fn,
  args: readonly Node[],
  weights: (values: Node[]) => (Node | ((shadow: Node) => void) | undefined)[],
): { values: Node[]; cotangents: Direction } {
  const { origin } = b;
  const activeIn = (each: Fn): Set<Node> => activity(each)(each.params);
  const fn = reduceLoads(b, given, activeIn);
  const active = activeIn(fn);
  const tape = new Tape(b, fn, active);
  const values = tape.call(fn, args);
  tape.measure(fn.body);

  const sweep = new ReverseSweep(b, tape, active);
  const bars = new Cotangents(b);
  fn.params.forEach((param, k) => {
    if (param.type !== 'buffer') return;
    const size = param.value || b.make('size', args[k]);
    sweep.shadows.set(param, sweep.named(b.alloc(size), param));
  });
  sweep.makeShadows(fn.body);
  weights(values).forEach((weight, k) => {
    const result = fn.results[k];
    if (!weight || !active.has(result)) return;
    if (typeof weight !== 'function') bars.add(result, { value: weight, guards: [] });
    else if (sweep.shadows.has(result)) weight(sweep.shadows.get(result)!);
  });
  sweep.block(fn.body, bars, []);
  b.origin = origin;
  return { values, cotangents: fn.params.map((param) => sweep.shadows.get(param) ?? bars.total(param)) };
}
