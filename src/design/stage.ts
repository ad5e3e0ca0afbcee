// A stage of a design's solve has options of its own, which go before those of the call that runs it.
import { type Context, contextFor, runIn } from '../solvers/context.js';
import type { Stage } from './definition.js';

/** Runs a solve with the stage's own solver, threads and `onWarning`, if it has them. Either signal interrupts it. */
export function runStage<T>(context: Context, stage: Stage<object>, work: (context: Context) => T): T {
  const signal = stage.signal && context.signal ? AbortSignal.any([stage.signal, context.signal]) : stage.signal;
  return runIn(contextFor({ ...stage, signal }, context), work);
}
