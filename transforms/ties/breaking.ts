// Breaks the ties of a function by the slopes of the values that tie, taken along the direction of one side.
import { type Lane, Tangent } from '../derive/tangent.js';
import type { Slope } from '../derive/rules.js';
import { type Builder, type Operand, param } from '../ir/builder.js';
import { type Fn, type Node } from '../ir/node.js';
import { prune } from '../ir/prune.js';
import { decisionsOf } from './decisions.js';
import { mapEntries } from './displace.js';
import {
  ABSOLUTE,
  FIRST_STREAM,
  INNER_STREAM,
  RELATIVE,
  RESOLUTION,
  type Side,
  STIRS,
  STREAM_SPACING,
} from './direction.js';

/** `directionEntry` in the IR, times a factor. */
function entryOf(b: Builder, factor: Operand, stream: Operand, k: Operand): Node {
  const fraction = (x: Node): Node => b.make('sub', x, b.make('floor', x));
  const step = b.make('add', FIRST_STREAM, b.make('mul', STREAM_SPACING, stream));
  let hash = fraction(b.make('mul', step, b.make('add', 1, k)));
  for (const stir of STIRS) hash = fraction(b.make('mul', b.make('mul', stir, hash), b.make('add', 1, hash)));
  const rounded = b.make('div', b.make('floor', b.make('mul', 2 * RESOLUTION, hash)), RESOLUTION);
  return b.make('mul', factor, b.make('sub', rounded, 1));
}

class Breaking extends Tangent {
  constructor(
    b: Builder,
    private readonly lane: Lane,
    private readonly decisions: Set<Node>,
    private readonly side: Side<Operand>,
  ) {
    super(b, [lane]);
  }

  protected override statement(node: Node): void {
    super.statement(node);
    if (!this.decisions.has(node)) return;
    const { b } = this;
    const [left, right = 0] = node.args.map((arg) => this.get(arg));
    const slopes = node.args.map((arg) => this.dot(this.lane, arg));
    this.copies.set(node, b.make('select', b.make('eq', left, right), this.bySlopes(node, slopes), this.get(node)));
  }

  /** The outcome at a tie. If the slopes tie too, or are NaN, it is the outcome as written. */
  private bySlopes({ op }: Node, [left, right]: Node[]): Node {
    const { b } = this;
    if (op === 'sign') return b.make('select', b.make('eq', left, left), b.make('sign', left), 0);
    return op === 'lt' ? b.make('lt', left, right) : b.make('not', b.make('lt', right, left));
  }

  protected override derive(lane: Lane, node: Node, args: Node[], partials: Slope[]): Node | undefined {
    const { b } = this;
    if (node.op === 'lean') return this.dot(lane, node.args[0]);
    if (node.op !== 'abs' && node.op !== 'displace') return super.derive(lane, node, args, partials);
    const [x, k] = args;
    const slope = this.dot(lane, node.args[0]);
    if (node.op === 'abs')
      return b.make('select', b.make('eq', x, 0), b.make('abs', slope), b.make('mul', b.make('sign', x), slope));
    const reach = b.make('add', ABSOLUTE, b.make('mul', RELATIVE, b.make('abs', b.make('stop', slope))));
    const entry = entryOf(b, this.side.inner, b.make('add', INNER_STREAM, this.side.stream), k);
    return b.make('add', slope, b.make('mul', reach, entry));
  }
}

/**
 * `fn` with its ties broken towards a side. The second pass differentiates the slopes of the first, and so breaks
 * the ties of x² with 0 and their like, which second derivatives depend on.
 */
export function withBrokenTies(b: Builder, fn: Fn, moved: readonly Node[], side: Side<Operand>): Fn {
  const directions = mapEntries(b, moved, (_, k) => entryOf(b, side.outer, side.stream, k));
  const places = moved.map((one) => fn.params.indexOf(one));
  const broken = (source: Fn): Fn => {
    const params = places.map((place) => source.params[place]);
    const { nodes, active } = decisionsOf(source, params);
    const dots = new Map(params.map((one, k) => [one, directions[k]]));
    const fresh = source.params.map(({ type }) => param(type));
    return prune(b.fn(fresh, () => new Breaking(b, { active, dots }, nodes, side).call(source, fresh)));
  };
  return broken(broken(fn));
}
