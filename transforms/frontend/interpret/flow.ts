// `return`, `break` and `continue` set the frame's flow. What follows runs only where the flow is still running.
import { Choice, type Condition } from '../values/value.js';
import { type Context, RUNNING } from './context.js';

export function isRunning(t: Context): Condition {
  const flow = t.read(t.frame.flow);
  return flow instanceof Choice
    ? (flow.options.find(({ value }) => value === RUNNING)?.when ?? false)
    : flow === RUNNING;
}

/** Control that was leaving for one of these targets has arrived. */
export function arrive(t: Context, targets: readonly string[]): void {
  const { flow } = t.frame;
  if (flow.value === RUNNING) return;
  const options = t.optionsOf(t.read(flow));
  const leaving = options.filter(({ value }) => value !== RUNNING && !targets.includes(value as string));
  if (leaving.length === options.length) return;
  const when = options.reduce(
    (any, o) => (leaving.includes(o) ? any : t.b.make('or', any, o.when)),
    t.b.constant(false),
  );
  t.write(flow, leaving.length ? new Choice([...leaving, { when, value: RUNNING }]) : RUNNING);
}

export const whileRunning = (t: Context, run: () => void): void => t.branchStatements(isRunning(t), run);

export function sequence(t: Context, count: number, run: (k: number) => void, from = 0): void {
  for (let k = from; k < count; k++) {
    const running = isRunning(t);
    if (running !== true)
      return whileRunning(t, () => {
        run(k);
        sequence(t, count, run, k + 1);
      });
    run(k);
  }
}
