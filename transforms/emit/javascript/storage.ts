// Where the buffers and stacks of a JavaScript program lie. They keep their storage from call to call, and one whose
// size has a known bound is a constant of the program, which lets V8 drop most of its checks.
import { InputError } from '../../errors.js';
import { enclosingLoops, type Fn, isWrite, type Node, runsFully, walk } from '../../ir/node.js';
import { memo } from '../../memo.js';

/** The most numbers that are set aside ahead of need, for one buffer and for a whole program. */
const MAX_RESERVED = 2 ** 21;
const MAX_RESERVED_IN_ALL = 2 ** 24;
/** Offsets into a buffer are 30-bit integers. */
const MAX_LENGTH = 2 ** 30;

export function allocate(size: number): Float64Array {
  try {
    if (size <= MAX_LENGTH) return new Float64Array(size);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new InputError(
    `The derivative needs an array of ${size.toLocaleString('en')} numbers, which does not fit in memory. ` +
      'Split the work, or use jvp, which stores no intermediate values.',
  );
}

/** Storage for at least `size` numbers, which starts with the first `used` of the old. */
export function grown(old: Float64Array, used: number, size: number): Float64Array {
  const buffer = allocate(Math.max(size, Math.min(2 * old.length, MAX_LENGTH), 16));
  buffer.set(old.subarray(0, used));
  return buffer;
}

/** How much a `reserve` adds to a buffer, if it asks for the present size and some more. */
function appended(buffer: Node, size: Node): Node | undefined {
  const isSize = ({ op, args }: Node): boolean =>
    op === 'bitAnd' ? isSize(args[0]) : op === 'size' && args[0] === buffer;
  return size.op === 'add' && size.args.some(isSize) ? size.args.find((arg) => !isSize(arg)) : undefined;
}

export class Storage {
  private readonly writes = new Map<Node, Node[]>();
  private readonly capacities = new Map<Node, number>();
  private readonly bounds = new Map<Node, number>();
  private readonly filled = new Set<Node>();
  /** The buffers and stacks that the program makes. */
  readonly all: Node[] = [];

  /** The `fresh` buffers get new storage in each run. */
  constructor(
    { body }: Fn,
    private readonly fresh: Set<Node>,
  ) {
    /** The buffers that nothing has touched since they were made. */
    const untouched = new Set<Node>();
    const lastTouch = new Map<Node, Node>();
    walk(body, (node) => {
      if (node.type === 'buffer' || node.type === 'stack') {
        this.all.push(node);
        untouched.add(node);
      }
      const [memory] = node.args;
      if (isWrite(node)) memo(this.writes, memory, () => []).push(node);
      if (node.op === 'size' || memory?.type !== 'buffer') return;
      if (untouched.delete(memory) && setsEveryElement(node)) {
        this.filled.add(memory);
        lastTouch.set(memory, node.parent!);
      } else if (enclosingLoops(node).includes(lastTouch.get(memory)!)) this.filled.delete(memory);
    });
    let reserved = 0;
    for (const memory of this.all) {
      const capacity = this.bound(memory);
      this.bounds.set(memory, capacity);
      if (this.fresh.has(memory) || capacity > MAX_RESERVED || reserved + capacity > MAX_RESERVED_IN_ALL) continue;
      this.capacities.set(memory, capacity);
      reserved += capacity;
    }
  }

  private most({ op, args, range }: Node): number {
    const inherited = op === 'size' ? this.bounds.get(args[0]) : undefined;
    return inherited ?? Math.max(0, range?.[1] ?? Infinity);
  }

  /** The most numbers that a buffer or stack can come to hold. */
  private bound(memory: Node): number {
    const outside = enclosingLoops(memory).length;
    const passes = (write: Node): number =>
      enclosingLoops(write)
        .slice(outside)
        .reduce((product, { args }) => product * Math.max(1, this.most(args[0])), 1);
    let base = memory.type === 'buffer' ? this.most(memory.args[0]) : 0;
    let added = 0;
    for (const write of this.writes.get(memory) ?? []) {
      if (write.op === 'push') added += passes(write);
      if (write.op !== 'reserve') continue;
      const more = appended(memory, write.args[1]);
      if (!more) base = Math.max(base, this.most(write.args[1]));
      else added += passes(write) * Math.max(1, this.most(more));
    }
    return base + added;
  }

  /** The size of its constant storage, unless it has storage that grows. */
  capacityOf(memory: Node): number | undefined {
    return this.capacities.get(memory);
  }

  isFresh(buffer: Node): boolean {
    return this.fresh.has(buffer);
  }

  /** Whether a loop sets every element of a new buffer before any is read. */
  needsNoFill(buffer: Node): boolean {
    return this.filled.has(buffer);
  }
}

function setsEveryElement({ op, args: [buffer, index], parent: loop }: Node): boolean {
  if (op !== 'store' || loop?.loop?.index !== index || !runsFully(loop)) return false;
  return loop.args[0] === buffer.args[0] && loop.parent === buffer.parent;
}
