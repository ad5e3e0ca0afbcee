// The one step controller. A driver says what a step of some length is; the controller halves a step that fails or is
// rejected, lets steps grow again, reports progress, and gives up when they get too short.
import { InterruptedError, SolveError } from '../../transforms/errors.js';
import type { State } from '../assembly/terms.js';
import { type Context, type StepReport, throwIfInterrupted } from './context.js';
import { NewtonError, type Reason } from './iteration.js';

/** A solve that could not go on. `last` is its last converged state, or its start. */
export class StoppedError<P = object, S = State<P>> extends SolveError {
  override name = 'StoppedError';

  constructor(
    message: string,
    readonly reason: Reason,
    readonly last: S,
  ) {
    super(message);
  }
}

/** A step that has converged, but should be taken again, shorter. */
export interface Rejected {
  residuals: number[];
  cause: string;
}

/** A step that has converged. Nothing has changed until it is accepted. */
export interface Reached {
  residuals: number[];
  /** Adds up, and doubles the step for each whole unit; ½ by default. Infinity goes back to the longest step. */
  ease?: number;
  accept(): void;
}

export type Outcome = Reached | Rejected;

/** Lengths are in units of the driver's longest step. */
export interface Step {
  length: number;
  /** Throws a `NewtonError` if it fails. */
  solve(): Outcome;
}

export interface Driver {
  /** The next step, of at most this length; undefined at the end. */
  next(length: number): Step | undefined;
  /** Where the latest step was going, and how much of the whole is done. */
  position(): Omit<StepReport, 'residuals' | 'cut'>;
  /** The last converged state, or the start. */
  last(): unknown;
  /** Begins the message of a failure: "The solve stopped after load 0.5". */
  stopped(): string;
}

/** Takes a driver's steps to their end, and returns the relative residuals of each one that was accepted. */
export function control(context: Context, driver: Driver, maxCuts: number): number[][] {
  const accepted: number[][] = [];
  const shortest = 2 ** -maxCuts;
  let length = 1;
  let ease = 0;

  function cut(step: Step, cause: string, residuals: number[]): void {
    context.step({ ...driver.position(), residuals, cut: cause });
    length = step.length / 2;
    ease = 0;
  }

  function fail(step: Step, error: NewtonError): void {
    const { reason, residuals } = error;
    cut(step, reason, residuals);
    // No shorter step mends a system that is singular from the very start.
    const isHopeless = reason === 'singular' && !residuals.length && !accepted.length;
    if (length < shortest || isHopeless)
      throw new StoppedError(`${driver.stopped()} (${reason}). ${error.message}`, reason, driver.last());
  }

  function accept(outcome: Reached): void {
    accepted.push(outcome.residuals);
    outcome.accept();
    context.step({ ...driver.position(), residuals: outcome.residuals });
    ease += outcome.ease ?? 0.5;
    if (ease < 1) return;
    length = Math.min(1, length * 2 ** Math.floor(ease));
    ease = 0;
  }

  try {
    for (let step = driver.next(length); step; step = driver.next(length)) {
      throwIfInterrupted(context);
      const outcome = attempt(step);
      if (outcome instanceof NewtonError) fail(step, outcome);
      else if ('cause' in outcome) cut(step, outcome.cause, outcome.residuals);
      else accept(outcome);
    }
  } catch (error) {
    if (error instanceof InterruptedError) error.last = driver.last();
    throw error;
  }
  return accepted;
}

function attempt(step: Step): Outcome | NewtonError {
  try {
    return step.solve();
  } catch (error) {
    if (error instanceof NewtonError) return error;
    throw error;
  }
}

/** Where a step from `done` ends, if every whole number is to be reached exactly. All are exact in binary. */
export const endOfStep = (done: number, length: number): number => Math.min(done + length, Math.floor(done) + 1);

/** A number as a message shows it. */
export const rounded = (x: number): number => Number(x.toPrecision(6));
