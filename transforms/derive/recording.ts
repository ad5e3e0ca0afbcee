// To-be-recorded analysis (Hascoët, Naumann and Pascual 2005). The reverse sweep needs some of the numbers that loops
// read from buffers. The tape can hold each as it is read, or the buffer can be brought back to its former state and
// read again. A matrix product then records nothing, and a Cholesky factorisation n² numbers instead of n³/3.
import { Builder } from '../ir/builder.js';
import { enclosingLoops, type Fn, isReadOnly, type Node, walk } from '../ir/node.js';
import { isCostly, isPrimitive } from '../ir/primitives.js';
import { memo } from '../memo.js';
import { partial } from './rules.js';

export interface Recording {
  /** The loads that the reverse sweep repeats. */
  reloaded: Set<Node>;
  /** The writes that record what they overwrite, and that the reverse sweep undoes. */
  undone: Set<Node>;
  /** The buffers of one iteration that are recorded whole when it ends. */
  saved: Set<Node>;
}

/** Costs, in units of one load that is recorded. */
const UNDO_COST = 1.5;
const SAVE_COST = 1.5;
/** What a count or size is taken to be when its bound says nothing. */
const TYPICAL = 32;
const MAX_MEANINGFUL = 2 ** 26;
/** Each load from a buffer is compared with each write to it. With more pairs than this, its loads are recorded. */
const MAX_PAIRS = 50_000;

function estimate({ range }: Node): number {
  return range && range[1] < MAX_MEANINGFUL ? Math.max(1, range[1]) : TYPICAL;
}

const executions = (node: Node): number =>
  enclosingLoops(node).reduce((product, loop) => product * estimate(loop.args[0]), 1);

const totalExecutions = (nodes: Node[]): number => nodes.reduce((sum, node) => sum + executions(node), 0);

/** The values that the adjoint of an active operation reads. */
function readByRule(node: Node, active: Set<Node>): Node[] {
  const { op, args } = node;
  if (op === 'select') return [args[0]];
  if (!isPrimitive(op) || op === 'add' || op === 'sub' || op === 'neg') return [];
  const scratch = new Builder();
  const slopes = args.flatMap((arg, k) => (active.has(arg) ? partial(scratch, op, args, node, k) : []));
  return [...slopes, ...scratch.cursor.body.flatMap((step) => step.args)];
}

/** The loads that the reverse sweep needs, itself or to compute something again. Any that this misses is recorded. */
function neededLoads(body: readonly Node[], active: Set<Node>): Node[] {
  const inLoops = new Set<Node>();
  const needed = new Set<Node>();
  walk(body, (node) => {
    if (!node.parent || !(node.parent.loop || inLoops.has(node.parent))) return;
    inLoops.add(node);
    const { op, args } = node;
    if (args[0]?.type === 'buffer') {
      if (active.has(args[0]) && op !== 'size') needed.add(args[1]);
    } else if (active.has(node)) readByRule(node, active).forEach((value) => needed.add(value));
    if (!active.has(node) && !active.has(args[0])) return;
    for (let outer: Node | undefined = node.parent; outer; outer = outer.parent) needed.add(outer.args[0]);
  });
  for (const node of needed)
    if (inLoops.has(node) && !isCostly(node.op))
      for (const arg of node.args) if (arg.type !== 'buffer') needed.add(arg);
  return [...needed].filter((node) => inLoops.has(node) && node.op === 'load' && !isReadOnly(node.args[0]));
}

class Analysis {
  readonly recording: Recording = { reloaded: new Set(), undone: new Set(), saved: new Set() };
  private readonly positions = new Map<Node, number>();
  private readonly writes = new Map<Node, Node[]>();

  constructor(private readonly fn: Fn) {
    walk(fn.body, (node) => {
      this.positions.set(node, this.positions.size);
      if (node.op === 'store' || node.op === 'accumulate') memo(this.writes, node.args[0], () => []).push(node);
    });
  }

  private follows(write: Node, load: Node): boolean {
    return this.positions.get(write)! > this.positions.get(load)!;
  }

  /** The loops of the function around a buffer, each iteration of which makes it anew. */
  private depthOf(buffer: Node): number {
    return this.positions.has(buffer) ? enclosingLoops(buffer).length : 0;
  }

  /** The writes that may change a buffer after a load from it: further down, or in a later iteration. */
  private laterWrites(load: Node): Node[] {
    const [buffer] = load.args;
    const outermost = enclosingLoops(load)[this.depthOf(buffer)];
    const writes = this.writes.get(buffer) ?? [];
    return writes.filter((write) => this.follows(write, load) || enclosingLoops(write).includes(outermost));
  }

  /** An iteration gets its values back before any of its writes is undone, so none of them may follow the load. */
  private isRepeatable(load: Node): boolean {
    const loop = enclosingLoops(load).at(-1)!;
    return !this.laterWrites(load).some((write) => this.follows(write, load) && enclosingLoops(write).includes(loop));
  }

  private savingCost(buffer: Node): number {
    if (!this.depthOf(buffer)) return 0;
    const made = executions(buffer) * estimate(buffer.args[0]);
    const isEmptyAtFirst = buffer.args[0].range?.[1] === 0;
    return SAVE_COST * (isEmptyAtFirst ? totalExecutions(this.writes.get(buffer) ?? []) : made);
  }

  /** Repeats all the loads from one buffer, those that no write follows, or none, whichever costs least. */
  choose(buffer: Node, loads: Node[]): void {
    if (loads.length * (this.writes.get(buffer)?.length ?? 0) > MAX_PAIRS) return;
    const repeatable = loads.filter((load) => this.isRepeatable(load));
    const final = repeatable.filter((load) => !this.laterWrites(load).length);
    const undone = [...new Set(repeatable.flatMap((load) => this.laterWrites(load)))];
    const gainOfFinal = totalExecutions(final) - this.savingCost(buffer);
    const gainOfAll = totalExecutions(repeatable) - this.savingCost(buffer) - UNDO_COST * totalExecutions(undone);
    // The caller reads a result after the reverse sweep, so that must keep its last state.
    const undoes = gainOfAll > gainOfFinal && !this.fn.results.includes(buffer);
    if ((undoes ? gainOfAll : gainOfFinal) <= 0) return;
    for (const load of undoes ? repeatable : final) this.recording.reloaded.add(load);
    if (undoes) for (const write of undone) this.recording.undone.add(write);
    if (this.depthOf(buffer)) this.recording.saved.add(buffer);
  }
}

export function recordingOf(fn: Fn, active: Set<Node>): Recording {
  const byBuffer = new Map<Node, Node[]>();
  const hasLoop = (body: readonly Node[]): boolean => body.some((node) => node.loop || hasLoop(node.body ?? []));
  if (!hasLoop(fn.body)) return { reloaded: new Set(), undone: new Set(), saved: new Set() };
  for (const load of neededLoads(fn.body, active)) memo(byBuffer, load.args[0], () => []).push(load);
  const analysis = new Analysis(fn);
  for (const [buffer, loads] of byBuffer) analysis.choose(buffer, loads);
  return analysis.recording;
}
