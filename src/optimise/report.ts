// What an optimisation tells of its outcome.
import { join } from 'node:path';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { type Shown, type View, view } from '../assembly/view.js';
import type { Optimum } from '../design/optimiser/minimise.js';
import { shapeExtension, writeShape } from '../io/shape.js';
import type { Host } from '../study/study.js';

export function warnOfOutcome({ history, feasible, reason }: Optimum, warn: (message: string) => void): void {
  if (reason === 'stalled') {
    const failure = history.findLast((attempt) => attempt.failure)?.failure;
    warn(`The optimiser stalled before it converged.${failure ? ` Its last failed trial: ${failure}` : ''}`);
  }
  if (!feasible) warn('No design met the constraints. The one that came closest is kept.');
}

function showHistory(host: Host, history: Optimum['history']): void {
  const x = [...history.keys()].filter((k) => !history[k].failure);
  for (const name of ['objective', 'violation'] as const) {
    const y = x.map((k) => history[k][name]!);
    if (!y.some(Boolean)) continue;
    const log = y.every((value) => value > 0) && Math.max(...y) > 100 * Math.min(...y);
    host.curve({
      title: `History of the ${name}`,
      x: { label: 'iteration' },
      y: { label: name, log },
      series: [{ name, x, y, style: 'both' }],
    });
  }
  const rows = history.flatMap(({ failure }, k) => (failure ? [[k, failure]] : []));
  if (rows.length) host.table({ title: 'Trials that were stepped back from', columns: ['iteration', 'cause'], rows });
}

/** Gives the host the optimised shape, the history, and the designs before and after. */
export function showOptimum(
  host: Host,
  problem: Problem<unknown>,
  { history, initial, state }: Optimum,
  show?: readonly Shown<unknown, object>[] | ((state: State) => View),
): void {
  if (host.out && state.geometry !== problem.start.geometry)
    writeShape(join(host.out, `optimised${shapeExtension(problem.domain)}`), problem, state);
  showHistory(host, history);
  const picture = (shown: State): View => (typeof show === 'function' ? show(shown) : view(problem, shown, show));
  host.show(() => picture(initial.state), 'before');
  host.show(() => picture(state), 'after');
}
