// The line search for laws with history (Matthies and Strang 1979). Where points turn from flowing to unloading, a step
// with the plastic Jacobian goes far too far, and full steps may go round in a cycle. The norm of the residual has a kink
// at each such point. Its work along the step does not: that is the slope of the incremental energy.
import { EvaluationError } from '../../assembly/diagnosis.js';
import type { Reduction } from '../../assembly/reduction.js';
import { dot } from '../../linalg/vectors.js';
import type { Iterate, Line } from './convergence.js';

/** A step ends where the work has fallen to this share of its first value. */
const SLACK = 0.5;
const MOST_TRIALS = 6;

/** The iterate at `length`, or the one before it at which the residual does no more work, by regula falsi. */
export function withoutOvershoot<P extends object>(
  line: Line<P>,
  reduction: Reduction,
  end: Iterate<P>,
  length: number,
): Iterate<P> {
  const direction = reduction.restrict(line.step.increment);
  const first = dot(direction, line.from.free);
  const workAt = ({ free }: Iterate<P>): number => dot(direction, free) / first;
  let short = { length: 0, work: 1 };
  let long = { length, work: workAt(end) };
  let reached = end;
  if (!(long.work < -SLACK)) return end;
  for (let k = 0; k < MOST_TRIALS; k++) {
    // The work is far from linear, so each trial keeps clear of both ends.
    const share = Math.min(0.75, Math.max(0.25, short.work / (short.work - long.work)));
    const between = short.length + share * (long.length - short.length);
    const trial = line.at(between);
    if (trial instanceof EvaluationError) break;
    reached = trial;
    const work = workAt(trial);
    if (Math.abs(work) <= SLACK) break;
    if (work > 0) short = { length: between, work };
    else long = { length: between, work };
  }
  return reached;
}
