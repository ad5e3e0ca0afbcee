// Buffers and stacks, taken from a heap that starts afresh at each call. Each keeps its block from one loop iteration
// to the next. Writes use the first lane only, so a function with any must be given the same point in both lanes.
import { type Fn, type Node, walk } from '../../ir/node.js';
import {
  advance,
  type Code,
  f64,
  f64x2,
  get,
  i32,
  leave,
  memory,
  range,
  set,
  tee,
  v128,
  when,
} from './instructions.js';
import type { NewLocal } from './module.js';

export const OUT_OF_HEAP = 2;

export function needsOneLane(fn: Fn): boolean {
  let found = false;
  walk(fn.body, ({ type }) => {
    if (type === 'buffer' || type === 'stack') found = true;
  });
  return found;
}

const MAX_LENGTH = 2 ** 26;
const bytes = (lanes: Code, lane = 0): Code => i32.shl(i32.fromF64(f64x2.lane(lanes, lane)), i32.const(3));

export class Buffers {
  /** Three locals each: its address, the bytes in use, and the bytes that it has. */
  private readonly blocks = new Map<Node, { start: number; used: number; capacity: number }>();
  private readonly cursor: number;

  /** `top` and `end` are the locals that bound the free heap. */
  constructor(
    private readonly local: NewLocal,
    private readonly top: number,
    private readonly end: number,
    private readonly addressOf: (data: Float64Array) => Code,
  ) {
    this.cursor = local('i32');
  }

  private block(node: Node): { start: number; used: number; capacity: number } {
    if (!this.blocks.has(node))
      this.blocks.set(node, { start: this.local('i32'), used: this.local('i32'), capacity: this.local('i32') });
    return this.blocks.get(node)!;
  }

  private address(buffer: Node, index: Code, lane = 0): Code {
    return i32.add(buffer.data ? this.addressOf(buffer.data) : get(this.block(buffer).start), bytes(index, lane));
  }

  private room(node: Node, wanted: Code): Code {
    const { start, used, capacity } = this.block(node);
    return when(i32.gtU(wanted, get(capacity)), [
      when(
        i32.gtU(tee(capacity, i32.shl(wanted, i32.const(1))), i32.sub(get(this.end), get(this.top))),
        leave(i32.const(OUT_OF_HEAP)),
      ),
      memory.copy(get(this.top), get(start), get(used)),
      set(start, get(this.top)),
      set(this.top, i32.add(get(this.top), get(capacity))),
    ]);
  }

  private extend(node: Node, length: Code): Code {
    const { start, used } = this.block(node);
    const fill = f64.store(i32.add(get(start), get(this.cursor)), f64.const(node.value));
    return [
      when(f64.gt(f64x2.lane(length, 0), f64.const(MAX_LENGTH)), leave(i32.const(OUT_OF_HEAP))),
      this.room(node, bytes(length)),
      range(this.cursor, get(used), bytes(length), 8, fill),
      set(used, get(this.cursor)),
    ];
  }

  /** The value of a `load`, `size` or `pop`. */
  read({ op, args: [buffer] }: Node, index: Code): Code {
    if (op === 'load')
      return v128.loadLane(this.address(buffer, index, 1), v128.loadSplat(this.address(buffer, index)), 1);
    const { start, used } = this.block(buffer);
    if (op === 'size') return f64x2.splat(f64.fromI32(i32.shrU(get(used), i32.const(3))));
    return [advance(used, -8), v128.loadSplat(i32.add(get(start), get(used)))];
  }

  statement(node: Node, args: Code[]): Code {
    const { op } = node;
    if (node.type !== 'none')
      return [set(this.block(node).used, i32.const(0)), op === 'stack' ? [] : this.extend(node, args[0])];
    const [buffer] = node.args;
    if (op === 'reserve') return this.extend(buffer, args[1]);
    const value = f64x2.lane(args.at(-1)!, 0);
    if (op === 'push') {
      const { start, used } = this.block(buffer);
      return [
        this.room(buffer, i32.add(get(used), i32.const(8))),
        f64.store(i32.add(get(start), get(used)), value),
        advance(used, 8),
      ];
    }
    const address = tee(this.cursor, this.address(buffer, args[1]));
    return f64.store(address, op === 'store' ? value : f64.add(f64.load(get(this.cursor)), value));
  }
}
