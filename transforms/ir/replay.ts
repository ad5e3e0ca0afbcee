import { type Builder, data } from './builder.js';
import { type Fn, loopValues, nameDerivative, nameValue, type Node, walk } from './node.js';

/** Copies IR into a builder, which simplifies it again. Transforms extend this to emit more as they copy. */
export class Replay {
  protected readonly copies = new Map<Node, Node>();

  constructor(protected readonly b: Builder) {}

  /** A node's copy. Nodes from around the function stand for themselves. */
  get(node: Node): Node {
    if (node.op === 'const') return this.b.constant(node.type === 'boolean' ? node.value === 1 : node.value);
    return this.copies.get(node) ?? node;
  }

  call(fn: Fn, args: readonly Node[]): Node[] {
    const { origin } = this.b;
    fn.params.forEach((param, k) => this.copies.set(param, args[k]));
    this.block(fn.body);
    this.b.origin = origin;
    return fn.results.map((result) => this.get(result));
  }

  protected block(body: readonly Node[]): void {
    for (let k = 0; k < body.length; k++) {
      const node = body[k];
      this.b.origin = node.origin;
      if (node.op === 'loop') this.loop(node);
      else if (node.op !== 'when') this.statement(node);
      else {
        const mayRun = this.b.when(this.get(node.args[0]), () => this.block(node.body!));
        if (!mayRun) this.skip(node.body!);
      }
    }
  }

  /** What a branch that never runs would define is garbage, so anything of the right type will do. */
  protected skip(body: readonly Node[]): void {
    walk(body, (node) => {
      for (const value of node.loop ? loopValues(node.loop) : [node]) {
        if (value.type === 'buffer') this.copies.set(value, data(new Float64Array(0)));
        else this.copies.set(value, this.b.constant(value.type === 'boolean' ? false : 0));
      }
    });
  }

  protected statement(node: Node): void {
    const { b } = this;
    const args = node.args.map((arg) => this.get(arg));
    if (node.failure) return b.fail(node.failure);
    if (node.type === 'buffer') this.define(node, b.alloc(args[0], node.value, node.op));
    else this.define(node, node.op === 'stack' ? b.stack() : b.make(node.op, ...args));
    if (node.op === 'pop') this.get(node).range = node.range;
  }

  protected define(node: Node, copy: Node): void {
    if (node.isValue) nameValue(copy, node.name);
    else if (node.name) nameDerivative(copy, node.name);
    this.copies.set(node, copy);
  }

  /** `iterate` may carry further values. It returns their next values, and this returns their exits. */
  protected loop(node: Node, iterate?: (carry: (init: Node) => Node) => Node[]): Node[] {
    const { index, count, again, carried } = node.loop!;
    const copy = this.b.loop(this.get(node.args[0]), (i, carry) => {
      this.define(index, i);
      for (const { init, phi } of carried) this.define(phi, Object.assign(carry(this.get(init)), { range: phi.range }));
      if (!iterate) this.block(node.body!);
      const more = iterate?.(carry) ?? [];
      return { next: [...carried.map(({ next }) => this.get(next)), ...more], again: this.get(again) };
    })!;
    this.copies.set(count, copy.count);
    carried.forEach(({ exit }, k) => this.define(exit, copy.exits[k]));
    return copy.exits.slice(carried.length);
  }
}

export const inline = (b: Builder, fn: Fn, args: readonly Node[]): Node[] => new Replay(b).call(fn, args);
