// Short loops of known length are unrolled. The others are evaluated once, with their changing variables unknown.
import { Node } from '../../ir/node.js';
import { Carrier, type Slot } from '../values/carried.js';
import { Refusal, Restart } from '../values/signals.js';
import { type Cell, type Condition, isNumber, type Place, type Scalar, type Value } from '../values/value.js';
import { type Context, RUNNING } from './context.js';
import { arrive, isRunning, whileRunning } from './flow.js';

const MAX_UNROLLED = 64;
/** For a loop that the data may cut short. */
const MAX_UNROLLED_WITH_EXIT = 8;
/** For a loop over buffers, where unrolling leaves little to simplify. */
const MAX_UNROLLED_IN_MEMORY = 12;
const MAX_UNROLLED_NODES = 20_000;
const MAX_NESTED_EXITS = 200;
const MAX_WIDENINGS = 24;

/** A variable that steps from its present value towards a bound. */
export interface Counter {
  cell: Cell;
  step: number;
  inclusive: boolean;
  bound(): Value;
}

export interface LoopParts {
  labels: string[];
  /** Whether the first iteration runs without a test. */
  eager?: boolean;
  counter?: Counter;
  test(): Condition;
  body(): void;
  /** `fresh` asks for new cells for the loop's own variables, which closures may have captured. */
  update(fresh: boolean): void;
}

function tripsOf(t: Context, { cell, step, inclusive }: Counter, bound: Value): Scalar | undefined {
  const start = t.read(cell);
  if (!isNumber(bound) || !isNumber(start) || !t.b.node(start).range) return undefined;
  const span = t.op('div', t.op('sub', bound, start), step);
  return inclusive ? t.op('add', t.op('floor', span), 1) : t.op('ceil', span);
}

function iterate(t: Context, loop: LoopParts): void {
  loop.body();
  if (t.frame.flow.value !== RUNNING) arrive(t, ['continue', ...loop.labels.map((label) => `continue ${label}`)]);
}

function restartAs(place: Place, how: Place['loop'], cause?: Refusal): never {
  place.loop = how;
  throw new Restart(cause);
}

/** Emits the loop. It is known to run at least once. */
function roll(t: Context, loop: LoopParts, place: Place, counted?: { trips: Scalar; bound: Value }): void {
  const { b } = t;
  const counter = counted && loop.counter!;
  const start = counter && (t.read(counter.cell) as Scalar);
  const carrier = new Carrier(t, t.clock + 1, place);
  const slots = new Map<Cell, Slot>();

  const once = (index: Node, phis: Node[]): Condition => {
    for (const [cell, slot] of slots) t.write(cell, carrier.rebuild(slot, phis));
    t.write(t.frame.flow, RUNNING);
    if (!counter) {
      iterate(t, loop);
      const advance = (): Condition => {
        loop.update(false);
        return loop.test();
      };
      return t.branch(isRunning(t), advance, () => false) as Condition;
    }
    const current = t.op('add', start!, t.op('mul', counter.step, index));
    if (counter.step === 1 && isNumber(counted.bound) && !counter.inclusive)
      b.cursor.scope.assume(b.make('lt', current, counted.bound), true);
    t.write(counter.cell, current);
    iterate(t, loop);
    if (counter.cell.value !== current || counter.bound() !== counted.bound) restartAs(place, 'uncounted');
    return isRunning(t);
  };

  for (let round = 0; round < MAX_WIDENINGS; round++) {
    t.step();
    b.origin = place;
    carrier.prepare();
    const inits = [...slots].flatMap(([cell, slot]) => carrier.flatten(slot, cell.value));
    const rolled = b.loop(b.node(counted?.trips ?? Infinity), (index, carry) => {
      const { value: again, writes } = t.attempt(() => once(index, inits.map(carry)));
      b.origin = place;
      if (counter) writes.delete(counter.cell);
      for (const [cell, value] of writes) {
        if (!slots.has(cell)) {
          if (Object.is(value, cell.value)) continue;
          slots.set(cell, []);
          carrier.widen(slots.get(cell)!, cell.value, true);
        }
        carrier.widen(slots.get(cell)!, value);
      }
      if (carrier.widened) return undefined;
      const next = [...slots].flatMap(([cell, slot]) => carrier.flatten(slot, writes.get(cell)));
      carrier.commit();
      return { next, again: b.node(again) };
    });
    if (!rolled) continue;
    for (const [cell, slot] of slots) t.write(cell, carrier.rebuild(slot, rolled.exits));
    return;
  }
  t.refuse('This loop keeps changing the shape of what it builds. Collect numbers in flat arrays instead.');
}

function rollOrUnroll(
  t: Context,
  loop: LoopParts,
  place: Place,
  enters: Condition,
  counted?: { trips: Scalar; bound: Value },
): void {
  place.unrollable = typeof counted?.trips === 'number';
  try {
    t.branchStatements(enters, () => roll(t, loop, place, counted));
  } catch (signal) {
    // With its counter known, a loop can do things that it cannot otherwise.
    const mayUnroll = place.loop !== 'unroll' && !(counted?.trips instanceof Node) && enters === true;
    if (signal instanceof Refusal && !signal.limit && mayUnroll) restartAs(place, 'unroll', signal);
    throw signal;
  }
}

function unroll(t: Context, loop: LoopParts, place: Place, trips: number | undefined, first = 0, exits = 0): void {
  const free = place.loop !== 'unroll';
  const { size, writes } = t.b;
  for (let k = first; ; k++) {
    t.step();
    if (k > first || exits) loop.update(true);
    const enters = (k === 0 && loop.eager) || loop.test();
    if (enters === false) return;
    if (free && k > 0 && (enters !== true || k >= MAX_UNROLLED)) restartAs(place, 'roll');
    if (enters !== true) return rollOrUnroll(t, loop, place, enters);
    iterate(t, loop);
    if (free && k === 0 && trips) {
      const large = trips > 4 && trips * (t.b.size - size) > MAX_UNROLLED_NODES;
      if (large || (trips > MAX_UNROLLED_IN_MEMORY && t.b.writes > writes)) restartAs(place, 'roll');
    }

    const running = isRunning(t);
    if (running === true) continue;
    if (running !== false && free && !(trips && trips <= MAX_UNROLLED_WITH_EXIT)) restartAs(place, 'roll');
    if (exits > MAX_NESTED_EXITS) throw new Refusal(place, 'This loop has too many exits to unroll.', true);
    return whileRunning(t, () => unroll(t, loop, place, trips, k + 1, exits + 1));
  }
}

export function runLoop(t: Context, loop: LoopParts, place: Place): void {
  const bound = place.loop === 'uncounted' ? undefined : loop.counter?.bound();
  const trips = loop.counter && tripsOf(t, loop.counter, bound);
  const long = place.loop ? place.loop !== 'unroll' : typeof trips === 'number' && trips > MAX_UNROLLED;
  if (trips instanceof Node || (long && trips !== undefined))
    rollOrUnroll(t, loop, place, t.op('lt', 0, trips), { trips, bound });
  else if (long) rollOrUnroll(t, loop, place, loop.eager || loop.test());
  else unroll(t, loop, place, trips);
  arrive(t, ['break']);
}
