// Finds the branch that makes a derivative differ between a point and its neighbour.
// Many choices may differ (iteration counts, switches between equivalent formulas). So the neighbour is run with the
// point's choices imposed up to some place, and the choice to blame is the one whose imposition changes the result.
import { describeFrame, type Frame, frameAt, type Run } from '../dual/run.js';
import { along, attempt } from './ladder.js';
import type { Subject } from './subject.js';

export interface Branch {
  /** A comparison, or a function such as `Math.abs`. */
  operation: string;
  where: string;
}

export const isComparison = (operation: string): boolean => /^[<>=!]=*$/.test(operation);

/** The branch that changes `output` by about `gap` or more, between x and x + step v: in value, or else in slope. */
export function blame(
  subject: Subject,
  v: Float64Array,
  output: number,
  step: number,
  gap: number,
  of: 'value' | 'slope',
): Branch | undefined {
  const measure = (x: Float64Array, decide: Run['decide']): number =>
    attempt(() => (of === 'slope' ? subject.dual(v, x, { decide }) : subject.watched(x, { decide }, v))[output]) ?? NaN;
  const choices: { outcome: number; offset: number }[] = [];
  measure(subject.x, (outcome, _, { offset }) => {
    choices.push({ outcome, offset });
    return outcome;
  });

  const neighbour = along(subject.x, v, step);
  const differences: { index: number; operation: string; frame: Frame }[] = [];
  const imposing = (count: number, note = false): number => {
    let next = 0;
    return measure(neighbour, (outcome, operation, site) => {
      const index = next++;
      if (index >= count || choices[index].offset !== site.offset) return outcome;
      if (note && choices[index].outcome !== outcome) differences.push({ index, operation, frame: frameAt(site) });
      return choices[index].outcome;
    });
  };
  const free = imposing(0);
  const matters = (result: number): boolean => !(Math.abs(result - free) <= 0.3 * gap);
  if (!matters(imposing(choices.length, true)) || !differences.length) return undefined;
  let low = 0;
  let high = differences.length - 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (matters(imposing(differences[middle].index + 1))) high = middle;
    else low = middle + 1;
  }
  // In `if (Math.abs(x) < tiny)`, imposing the choice of abs matters only through the test that reads it.
  let test: Branch | undefined;
  let next = 0;
  const withTestAlone = measure(neighbour, (outcome, operation, site) => {
    const index = next++;
    const own = choices[index];
    if (test || index < differences[low].index || !isComparison(operation)) return outcome;
    if (own?.offset !== site.offset || own.outcome === outcome) return outcome;
    test = { operation, where: describeFrame(frameAt(site)) };
    return own.outcome;
  });
  if (test && matters(withTestAlone)) return test;
  return { operation: differences[low].operation, where: describeFrame(differences[low].frame) };
}
