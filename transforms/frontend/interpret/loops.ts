// Short loops of known length are unrolled, as far as the limits allow. The others stay loops.
import { Node } from '../../ir/node.js';
import { Refusal, Restart } from '../values/signals.js';
import { type Condition, isNumber, type Place, type Scalar, type Value } from '../values/value.js';
import type { Context } from './context.js';
import { arrive, isRunning, whileRunning } from './flow.js';
import { type Counter, iterate, type LoopParts } from './iteration.js';
import { type Count, roll } from './rolled.js';

/** For a loop that the data may cut short. */
const MAX_UNROLLED_WITH_EXIT = 8;
/** For a loop over buffers, where unrolling leaves little to simplify. */
const MAX_UNROLLED_IN_MEMORY = 12;
const MAX_NESTED_EXITS = 200;

function tripsOf(t: Context, { cell, step, inclusive }: Counter, bound: Value): Scalar | undefined {
  const start = t.read(cell);
  if (!isNumber(bound) || !isNumber(start) || !t.b.node(start).range) return undefined;
  const span = t.op('div', t.op('sub', bound, start), step);
  return inclusive ? t.op('add', t.op('floor', span), 1) : t.op('ceil', span);
}

function restartAs(place: Place, how: Place['loop'], cause?: Refusal): never {
  place.loop = how;
  throw new Restart(cause);
}

function rollOrUnroll(t: Context, loop: LoopParts, place: Place, enters: Condition, count?: Count): void {
  place.unrollable = typeof count?.trips === 'number';
  try {
    t.branchStatements(enters, () => roll(t, loop, place, count));
  } catch (signal) {
    // With its counter known, a loop can do things that it cannot otherwise.
    const mayUnroll = place.loop !== 'unroll' && !(count?.trips instanceof Node) && enters === true;
    if (signal instanceof Refusal && !signal.limit && mayUnroll) restartAs(place, 'unroll', signal);
    throw signal;
  }
}

function unroll(t: Context, loop: LoopParts, place: Place, trips: number | undefined, first = 0, exits = 0): void {
  const { limits } = t;
  const free = place.loop !== 'unroll';
  const { size, writes } = t.b;
  const { work, spent } = t;
  for (let k = first; ; k++) {
    t.step();
    if (k > first || exits) loop.update(true);
    const enters = (k === 0 && loop.eager) || loop.test();
    if (enters === false) return;
    if (free && k > 0 && (enters !== true || k >= limits.passes)) restartAs(place, 'roll');
    if (enters !== true) return rollOrUnroll(t, loop, place, enters);
    iterate(t, loop);

    const running = isRunning(t);
    if (running instanceof Node && free && !(trips && trips <= MAX_UNROLLED_WITH_EXIT)) restartAs(place, 'roll');
    // What the loops inside this one have spent is part of its own work.
    if ((trips ?? k + 1) > limits.fewPasses) t.spend(spent + t.work - work - t.spent);
    if (free && k === 0 && trips) {
      const large = trips > limits.fewPasses && trips * (t.b.size - size) > limits.nest;
      if (large || (trips > MAX_UNROLLED_IN_MEMORY && t.b.writes > writes)) restartAs(place, 'roll');
    }
    if (running === true) continue;
    if (exits > MAX_NESTED_EXITS) throw new Refusal(place, 'This loop has too many exits to unroll.', true);
    return whileRunning(t, () => unroll(t, loop, place, trips, k + 1, exits + 1));
  }
}

export function runLoop(t: Context, loop: LoopParts, place: Place): void {
  const bound = place.loop === 'uncounted' ? undefined : loop.counter?.bound();
  const trips = loop.counter && tripsOf(t, loop.counter, bound);
  const long = place.loop ? place.loop !== 'unroll' : typeof trips === 'number' && trips > t.limits.passes;
  if (trips instanceof Node || (long && trips !== undefined))
    rollOrUnroll(t, loop, place, t.op('lt', 0, trips), { trips, bound });
  else if (long) rollOrUnroll(t, loop, place, loop.eager || loop.test());
  else unroll(t, loop, place, trips);
  arrive(t, ['break']);
}
