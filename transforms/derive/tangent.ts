// Vector tangent mode: the function is copied once, with one derivative beside it for each direction.
import type { Builder } from '../ir/builder.js';
import { type Fn, isConst, isWrite, nameDerivative, type Node } from '../ir/node.js';
import type { Primitive } from '../ir/primitives.js';
import { Replay } from '../ir/replay.js';
import { activity } from './activity.js';
import { chained, partial, type Slope } from './rules.js';

/** One entry for each parameter or result; a missing one is zero. */
export type Direction = (Node | undefined)[];

export interface Lane {
  active: Set<Node>;
  dots: Map<Node, Node>;
}

export class Tangent extends Replay {
  constructor(
    b: Builder,
    private readonly lanes: Lane[],
  ) {
    super(b);
  }

  protected dot({ dots }: Lane, node: Node): Node {
    return dots.get(node) ?? this.b.constant(0);
  }

  private record(lane: Lane, node: Node, dot: Node): void {
    if (node.name) nameDerivative(dot, `${node.name}_d${this.lanes.length > 1 ? this.lanes.indexOf(lane) : ''}`);
    lane.dots.set(node, dot);
  }

  protected override statement(node: Node): void {
    super.statement(node);
    const args = node.args.map((arg) => this.get(arg));
    const partials: Slope[] = [];
    for (const lane of this.lanes) {
      if (!lane.active.has(isWrite(node) ? node.args[0] : node)) continue;
      const dot = this.derive(lane, node, args, partials);
      if (dot) this.record(lane, node, dot);
    }
  }

  protected derive(lane: Lane, node: Node, args: Node[], partials: Slope[]): Node | undefined {
    const { b } = this;
    const dots = node.args.map((arg) => this.dot(lane, arg));
    const shadow = lane.dots.get(node.args[0]);
    switch (node.op) {
      case 'select':
        return b.make('select', args[0], dots[1], dots[2]);
      case 'alloc':
      case 'growable':
        return b.alloc(args[0], 0, node.op);
      case 'stack':
        return b.stack();
      case 'load':
      case 'pop':
      case 'reserve':
        return shadow && b.make(node.op, shadow, ...args.slice(1));
      case 'store':
      case 'accumulate':
      case 'push':
        return shadow && b.make(node.op, shadow, ...args.slice(1, -1), dots.at(-1)!);
      default: {
        let sum: Node | undefined;
        for (let k = 0; k < dots.length; k++) {
          if (isConst(dots[k], 0)) continue;
          partials[k] ??= partial(b, node.op as Primitive, args, this.get(node), k);
          const term = chained(b, partials[k], dots[k]);
          sum = sum ? b.make('add', sum, term) : term;
        }
        return sum;
      }
    }
  }

  protected override loop(node: Node): Node[] {
    const pairs = this.lanes.flatMap((lane) =>
      node.loop!.carried.filter(({ phi }) => lane.active.has(phi)).map((carried) => ({ lane, ...carried })),
    );
    const exits = super.loop(node, (carry) => {
      for (const { lane, init, phi } of pairs) this.record(lane, phi, carry(this.dot(lane, init)));
      this.block(node.body!);
      return pairs.map(({ lane, next }) => this.dot(lane, next));
    });
    pairs.forEach(({ lane, exit }, k) => lane.dots.set(exit, exits[k]));
    return [];
  }
}

/** Emits `fn(args)` and its derivative along each direction. */
export function tangent(
  b: Builder,
  fn: Fn,
  args: readonly Node[],
  directions: readonly Direction[],
): { values: Node[]; derivatives: Direction[] } {
  const activeFrom = activity(fn);
  const lanes = directions.map((direction): Lane => {
    const dots = new Map<Node, Node>();
    direction.forEach((dot, k) => {
      if (dot && !isConst(dot, 0)) dots.set(fn.params[k], dot);
    });
    return { active: activeFrom(dots.keys()), dots };
  });
  const values = new Tangent(b, lanes).call(fn, args);
  return { values, derivatives: lanes.map(({ dots }) => fn.results.map((result) => dots.get(result))) };
}
