// From slab to slab, under the step controller.
import * as is from '../../../transforms/schema.js';
import { type Context, contextOptions } from '../context.js';
import { control, type Driver, endOfStep, rounded } from '../controller.js';
import { NewtonError } from '../iteration.js';
import { newtonLimits } from '../newton.js';
import { aStepCount } from '../stepping.js';

const slabSteps = is.record('option', {
  duration: is.labelled('The duration', is.positive),
  /** The number of equal slabs. Each end is reached exactly, through shorter ones if need be. */
  steps: aStepCount,
  /** How often a slab may be halved; 8 by default. */
  maxCuts: is.optional(is.limit),
  ...newtonLimits.shape,
  ...contextOptions.shape,
});

export interface MarchOptions<S> extends is.Infer<typeof slabSteps> {
  /** Where to start; at time 0 by default. */
  from?: S;
  /** Called at the end of each slab, shortened ones included. */
  onStep?(state: S): void;
}

export const marchShape: is.ShapeFor<MarchOptions<unknown>> = {
  from: is.optional(is.made('the end of an earlier slab', (value) => 'time' in value && 'fields' in value)),
  onStep: is.optional(is.callback()),
  ...slabSteps.shape,
};

/** The next state, or why the slab is too long. */
export type Advance<S> = (from: S, time: number) => { state: S; residuals: number[] } | string;

export function march<S extends { time: number; step: number }>(
  context: Context,
  start: S,
  { duration, steps, maxCuts = 8, onStep }: MarchOptions<S>,
  advance: Advance<S>,
): S {
  let state = start;
  let done = 0;
  let target = { step: start.step, time: start.time };
  const driver: Driver = {
    next(length) {
      if (done === steps) return undefined;
      const end = endOfStep(done, length);
      target = { step: state.step + 1, time: start.time + duration * (end / steps) };
      return {
        length: end - done,
        solve() {
          const reached = advance(state, target.time);
          if (typeof reached === 'string') throw new NewtonError('stalled', [], { message: reached });
          return {
            residuals: reached.residuals,
            accept() {
              done = end;
              state = reached.state;
              onStep?.(state);
            },
          };
        },
      };
    },
    position: () => ({ ...target, load: 1, fraction: done / steps }),
    last: () => state,
    stopped: () => `The solve stopped after time ${rounded(state.time)}`,
  };
  control(context, driver, maxCuts);
  return state;
}
