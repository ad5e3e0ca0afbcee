// Where the buffers and stacks of a JavaScript program lie. They keep their storage from call to call, and one whose
// size has a known bound is a constant of the program, which lets V8 drop most of its checks.
import { InputError } from '../../errors.js';
import { enclosingLoops, type Fn, isConst, isWrite, type Node, runsFully, walk } from '../../ir/node.js';
import { memo } from '../../memo.js';

/** The most numbers that are set aside ahead of need, for one buffer and for a whole program. */
const MAX_RESERVED = 2 ** 21;
const MAX_RESERVED_IN_ALL = 2 ** 24;
/** A result of more numbers than this is quicker made afresh than cleared and copied. */
const MAX_COPIED_RESULT = 4096;
/** Offsets into a buffer are 30-bit integers. */
const MAX_LENGTH = 2 ** 30;

/** Whether each run makes this result afresh. Any other buffer that a program returns holds only until its next run. */
export const isFreshResult = ({ op, args }: Node): boolean =>
  op === 'alloc' && isConst(args[0]) && args[0].value > MAX_COPIED_RESULT;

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

const most = (size: Node): number => Math.max(0, size.range?.[1] ?? Infinity);

export class Storage {
  private readonly writes = new Map<Node, Node[]>();
  private readonly capacities = new Map<Node, number>();
  private readonly fresh: Set<Node>;
  private readonly filled = new Set<Node>();
  /** The buffers and stacks that the program makes. */
  readonly all: Node[] = [];

  constructor({ body, results }: Fn) {
    this.fresh = new Set(results.filter(isFreshResult));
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
      if (this.fresh.has(memory) || capacity > MAX_RESERVED || reserved + capacity > MAX_RESERVED_IN_ALL) continue;
      this.capacities.set(memory, capacity);
      reserved += capacity;
    }
  }

  /** The most numbers that a buffer or stack can come to hold. */
  private bound(memory: Node): number {
    const writes = this.writes.get(memory) ?? [];
    if (memory.type === 'buffer') {
      const reserves = writes.filter(({ op }) => op === 'reserve');
      return reserves.reduce((bound, { args }) => Math.max(bound, most(args[1])), most(memory.args[0]));
    }
    const outside = enclosingLoops(memory).length;
    const passes = (push: Node): number =>
      enclosingLoops(push)
        .slice(outside)
        .reduce((product, { args }) => product * Math.max(1, most(args[0])), 1);
    return writes.reduce((sum, push) => sum + passes(push), 0);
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
