// Bounds on a whole number that a loop carries, such as a running offset or the index of the best entry so far.
import { memo } from '../memo.js';
import type { Node } from './node.js';
import type { Range } from './range.js';

/** How a value comes from a carried one: by adding a `step` to it, or as a `reset` that owes nothing to it. */
interface Effect {
  step?: Range;
  reset?: Range;
}

export function union(a: Range | undefined, b: Range | undefined): Range | undefined {
  return a && b ? [Math.min(a[0], b[0]), Math.max(a[1], b[1])] : (a ?? b);
}

const sum = (a: Range | undefined, b: Range | undefined): Range | undefined => a && b && [a[0] + b[0], a[1] + b[1]];

const shifted = ({ step, reset }: Effect, by: Range): Effect => ({ step: sum(step, by), reset: sum(reset, by) });

/** What follows from a start when an effect is repeated as often as a loop's limit allows, or less often. */
function repeated(start: Effect, { step = [0, 0], reset }: Effect, limit: Node): Effect {
  const passes = Math.max(0, limit.range?.[1] ?? Number.MAX_SAFE_INTEGER);
  const drift: Range = [passes * Math.min(0, step[0]), passes * Math.max(0, step[1])];
  return shifted({ step: start.step, reset: union(start.reset, reset) }, drift);
}

function effectOn(phi: Node, value: Node, known = new Map<Node, Effect | undefined>()): Effect | undefined {
  if (value === phi) return { step: [0, 0] };
  if (!value.range) return undefined;
  const unrelated = { reset: value.range };
  if (value.id < phi.id) return unrelated;
  const of = (operand: Node): Effect | undefined => memo(known, operand, () => effectOn(phi, operand, known));
  if (value.op === 'exit') {
    const loop = value.parent!;
    const inner = loop.loop!.carried.find(({ exit }) => exit === value)!;
    const start = of(inner.init);
    const pass = effectOn(inner.phi, inner.next);
    return start && pass ? repeated(start, pass, loop.args[0]) : unrelated;
  }
  if (value.op !== 'select' && value.op !== 'add' && value.op !== 'sub') return unrelated;
  const [a, b] = value.args.slice(-2).map(of);
  if (!a || !b || (!a.step && !b.step)) return unrelated;
  if (value.op === 'select') return { step: union(a.step, b.step), reset: union(a.reset, b.reset) };
  if (!b.step) return shifted(a, value.op === 'add' ? b.reset! : [-b.reset![1], -b.reset![0]]);
  return value.op === 'add' && !a.step ? shifted(b, a.reset!) : unrelated;
}

/** The values that `phi` takes in a loop of at most `limit` passes, provided that they lie within its own range. */
export function carriedRange(init: Node, phi: Node, next: Node, limit: Node): Range | undefined {
  const effect = effectOn(phi, next);
  const range = effect && init.range && repeated({ reset: init.range }, effect, limit).reset;
  return range && range[0] >= phi.range![0] && range[1] <= phi.range![1] ? range : undefined;
}
