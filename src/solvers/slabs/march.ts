// From slab to slab. One that cannot be solved is halved, and two successes double the next.
import { InputError } from '../../../transforms/errors.js';
import { withFixedCaptures } from '../../assembly/integrand.js';
import { monitor } from '../monitor.js';
import { NewtonError, type NewtonOptions } from '../newton.js';
import { StoppedError } from '../stepping.js';

export interface MarchOptions<S> extends Pick<NewtonOptions, 'tolerance' | 'maxIterations'> {
  /** Where to start; at time 0 by default. */
  from?: S;
  duration: number;
  /** The number of equal slabs. Each end is reached exactly, through shorter ones if need be. */
  steps: number;
  /** How often a slab may be halved; 8 by default. */
  maxCuts?: number;
  /** Called at the end of each slab, shortened ones included. */
  onStep?(state: S): void;
}

export const marchKeys = ['from', 'duration', 'steps', 'maxCuts', 'onStep', 'tolerance', 'maxIterations'];

/** The next state, or why the slab is too long. */
export type Advance<S> = (from: S, time: number) => { state: S; residuals: number[] } | string;

export function march<S extends { time: number; step: number }>(
  start: S,
  options: MarchOptions<S>,
  advance: Advance<S>,
): S {
  const { duration, steps, maxCuts = 8, onStep } = options;
  if (!(duration > 0 && duration < Infinity)) throw new InputError(`The duration must be positive, not ${duration}.`);
  if (!Number.isInteger(steps) || steps < 1)
    throw new InputError(`The number of steps must be a whole number from 1 up, not ${steps}.`);
  const attempt = (from: S, time: number): Exclude<ReturnType<Advance<S>>, string> | NewtonError => {
    try {
      const outcome = advance(from, time);
      return typeof outcome === 'string' ? new NewtonError('stalled', [], { message: outcome }) : outcome;
    } catch (error) {
      if (error instanceof NewtonError) return error;
      throw error;
    }
  };
  const follow = (): S => {
    let state = start;
    for (let done = 0, length = 1, successes = 0; done < steps;) {
      const end = Math.min(done + length, Math.floor(done) + 1);
      const report = { step: state.step + 1, load: 1, time: start.time + duration * (end / steps) };
      const outcome = attempt(state, report.time);
      if (outcome instanceof NewtonError) {
        const { reason, residuals, message } = outcome;
        monitor.step({ ...report, fraction: done / steps, residuals, cut: reason });
        length = (end - done) / 2;
        successes = 0;
        if (length >= 2 ** -maxCuts) continue;
        const reached = Number(state.time.toPrecision(6));
        throw new StoppedError(`The solve stopped after time ${reached} (${reason}). ${message}`, reason, state);
      }
      done = end;
      state = outcome.state;
      monitor.step({ ...report, fraction: done / steps, residuals: outcome.residuals });
      onStep?.(state);
      if (++successes >= 2) {
        length = Math.min(1, 2 * length);
        successes = 0;
      }
    }
    return state;
  };
  return monitor.guard(() => withFixedCaptures(follow));
}
