// A loop that stays a loop. Its body is evaluated with the changing variables unknown, again and again until it is
// clear which those are and what forms they take.
import { carriedRange, union } from '../../ir/counters.js';
import { Node, runsFully } from '../../ir/node.js';
import { constantDifference, type Range } from '../../ir/range.js';
import { Carrier, type Slot } from '../values/carried.js';
import { Restart } from '../values/signals.js';
import { type Cell, type Condition, isNumber, type Place, type Scalar, type Value } from '../values/value.js';
import { type Context, RUNNING } from './context.js';
import { isRunning } from './flow.js';
import { type Counter, iterate, type LoopParts } from './iteration.js';

const MAX_WIDENINGS = 24;
/** How far a whole number is first assumed to stray from its first values. Sums of a few such stay within 32 bits. */
const LEEWAY = 2 ** 28;

/** How often a loop with a counter runs, unless it is cut short. */
export interface Count {
  trips: Scalar;
  bound: Value;
}

/** Narrows the range of a counter by its bound, which the number of passes alone does not do in a triangular nest. */
function narrow(t: Context, current: Scalar, { step, inclusive }: Counter, bound: Value): void {
  const limits = isNumber(bound) ? t.b.node(bound).range : undefined;
  if (!limits || !(current instanceof Node) || !current.range) return;
  const [least, most] = current.range;
  const margin = inclusive ? 0 : 1;
  if (step > 0) current.range = [least, Math.max(least, Math.min(most, limits[1] - margin))];
  else current.range = [Math.min(most, Math.max(least, limits[0] + margin)), most];
}

class RolledLoop {
  private readonly carrier: Carrier;
  private readonly slots = new Map<Cell, Slot>();
  /** Induction variables, such as the length of a growing array, with what each pass adds to them. */
  private readonly steps = new Map<Cell, number>();
  /** The other whole numbers that it carries, with their assumed ranges. Each round checks those by induction. */
  private readonly ranges = new Map<Cell, Range>();
  /** Those whose assumed range has no leeway yet. */
  private readonly tight = new Set<Cell>();
  private readonly phis = new Map<Cell, Node>();
  private readonly counter?: Counter;
  private readonly start?: Scalar;
  private readonly since: number;
  /** Whether this round has found out something that calls for another. */
  private learned = false;

  constructor(
    private readonly t: Context,
    private readonly loop: LoopParts,
    private readonly place: Place,
    private readonly count?: Count,
  ) {
    this.counter = count && loop.counter;
    this.start = this.counter && (t.read(this.counter.cell) as Scalar);
    this.since = t.clock + 1;
    this.carrier = new Carrier(t, this.since, place);
  }

  /** Emits the loop, and returns true, unless it has to be evaluated again. */
  round(): boolean {
    const { t, carrier, slots } = this;
    const { b } = t;
    t.step();
    b.origin = this.place;
    carrier.prepare();
    this.learned = false;
    const inits = [...slots].flatMap(([cell, slot]) => carrier.flatten(slot, cell.value));
    const holed = t.newlyHoled.length;
    let node!: Node;
    const rolled = b.loop(b.node(this.count?.trips ?? Infinity), (index, carry) => {
      node = index.parent!;
      const inductions = new Map([...this.steps.keys()].map((cell) => [cell, this.after(cell, index)]));
      const { value: again, writes } = t.attempt(() => this.iteration(index, inits.map(carry), inductions));
      b.origin = this.place;
      if (this.counter) writes.delete(this.counter.cell);
      const known = this.steps.size;
      for (const [cell, value] of writes) this.learn(cell, value, index, inductions.get(cell));
      this.reviewHoles(holed, this.steps.size > known);
      if (this.learned || carrier.widened) return undefined;
      const next = [...slots].flatMap(([cell, slot]) => carrier.flatten(slot, writes.get(cell)));
      carrier.commit();
      return { next, again: b.node(again) };
    });
    if (rolled) this.leave(node, rolled.exits, rolled.count);
    return rolled !== undefined;
  }

  /** The value of an induction variable after a number of passes. */
  private after(cell: Cell, passes: Scalar): Scalar {
    const { t } = this;
    return t.op('add', t.read(cell) as Scalar, t.op('mul', this.steps.get(cell)!, passes));
  }

  /** Evaluates one pass, and returns whether another may follow. */
  private iteration(index: Node, phis: Node[], inductions: Map<Cell, Scalar>): Condition {
    const { t, loop, counter } = this;
    for (const [cell, slot] of this.slots) t.write(cell, this.carrier.rebuild(slot, phis));
    for (const [cell, value] of inductions) t.write(cell, value);
    for (const [cell, range] of this.ranges) this.phis.set(cell, Object.assign(cell.value as Node, { range }));
    t.write(t.frame.flow, RUNNING);
    if (!counter) {
      iterate(t, loop);
      const advance = (): Condition => {
        loop.update(false);
        return loop.test();
      };
      return t.branch(isRunning(t), advance, () => false) as Condition;
    }
    const { bound } = this.count!;
    const current = t.op('add', this.start!, t.op('mul', counter.step, index));
    narrow(t, current, counter, bound);
    if (counter.step === 1 && isNumber(bound) && !counter.inclusive)
      t.b.cursor.scope.assume(t.b.make('lt', current, bound), true);
    t.write(counter.cell, current);
    iterate(t, loop);
    const again = isRunning(t);
    if (counter.cell.value === current && counter.isSteady(bound) && (again === true || !counter.outlives))
      return again;
    this.place.loop = 'uncounted';
    throw new Restart();
  }

  private difference(a: Value, b: Value): number | undefined {
    return isNumber(a) && isNumber(b) ? constantDifference(this.t.b.node(a), this.t.b.node(b)) : undefined;
  }

  /** The step that a variable seems to take, judging by the first pass. The next round puts that to the test. */
  private guessStep(cell: Cell, next: Value, index: Node): number | undefined {
    const { t } = this;
    const first = t.read(cell);
    if (!t.limits.compact || !isNumber(first) || !t.b.node(first).range) return undefined;
    // `a[i] = x` at the end of an array makes its length i + 1.
    const followsIndex = this.difference(next, t.op('add', first, index)) === 1;
    return followsIndex ? 1 : this.difference(next, first);
  }

  /** Takes note of what a cell holds at the end of a pass. `assumed` is what an induction variable held at its start. */
  private learn(cell: Cell, next: Value, index: Node, assumed?: Scalar): void {
    const { steps, slots, carrier } = this;
    if (assumed !== undefined) {
      if (this.difference(next, assumed) === steps.get(cell)) return;
      steps.delete(cell);
    } else if (!slots.has(cell)) {
      if (Object.is(next, cell.value)) return;
      const step = this.guessStep(cell, next, index);
      if (step) {
        steps.set(cell, step);
        this.learned = true;
        return;
      }
    }
    if (this.ranges.has(cell)) this.checkRange(cell, next, index.parent!.args[0]);
    if (!slots.has(cell)) {
      slots.set(cell, []);
      carrier.widen(slots.get(cell)!, cell.value, true);
      this.assumeRange(cell, next);
    }
    carrier.widen(slots.get(cell)!, next);
  }

  private assumeRange(cell: Cell, next: Value): void {
    const { b, limits } = this.t;
    const [first, second] = [cell.value, next].map((value) => (isNumber(value) ? b.node(value).range : undefined));
    if (!limits.compact || !first || !second || Object.is(cell.value, next)) return;
    const [least, most] = union(first, second)!;
    // A variable that picks among others, such as the row of the best pivot, may well stay within their range.
    const leeway = next instanceof Node && next.op === 'select' ? 0 : LEEWAY;
    if (!leeway) this.tight.add(cell);
    this.ranges.set(cell, [least - leeway, most + leeway]);
  }

  private checkRange(cell: Cell, next: Value, limit: Node): void {
    const { b } = this.t;
    const phi = this.phis.get(cell)!;
    const range = isNumber(next) ? carriedRange(b.node(cell.value as Scalar), phi, b.node(next), limit) : undefined;
    if (range) {
      phi.range = range;
      return;
    }
    const [least, most] = this.ranges.get(cell)!;
    if (this.tight.delete(cell)) this.ranges.set(cell, [least - LEEWAY, most + LEEWAY]);
    else this.ranges.delete(cell);
    this.learned = true;
  }

  /** The reads before a write that leaves a gap have to look for gaps too. With its length known, it may leave none. */
  private reviewHoles(from: number, foundInduction: boolean): void {
    const { newlyHoled } = this.t;
    const older = newlyHoled.slice(from).filter(({ born }) => born < this.since);
    this.learned ||= older.some(({ pool }) => !pool);
    if (!foundInduction) return;
    newlyHoled.length = from;
    for (const store of older) {
      store.holes = false;
      store.gaps = false;
    }
  }

  private leave(loop: Node, exits: Node[], passes: Node): void {
    const { t, counter } = this;
    for (const [cell, slot] of this.slots) t.write(cell, this.carrier.rebuild(slot, exits));
    for (const cell of this.steps.keys()) t.write(cell, this.after(cell, passes));
    if (counter?.outlives) t.write(counter.cell, t.op('add', this.start!, t.op('mul', counter.step, passes)));
    if (!runsFully(loop)) return;
    // A long loop without an exit is not the iteration of a small law.
    if (typeof this.count?.trips === 'number' && this.count.trips > t.limits.passes) t.spend(Infinity);
    for (const array of t.filledBy.get(loop) ?? [])
      if (!array.store.gaps && !t.predatesControl(array)) array.store.holes = false;
  }
}

/** Emits the loop. It is known to run at least once. */
export function roll(t: Context, loop: LoopParts, place: Place, count?: Count): void {
  const rolled = new RolledLoop(t, loop, place, count);
  for (let round = 0; round < MAX_WIDENINGS; round++) if (rolled.round()) return;
  t.refuse('This loop keeps changing the shape of what it builds. Collect numbers in flat arrays instead.');
}
