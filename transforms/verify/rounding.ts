import { randomVector } from './directions.js';
import { attempt } from './ladder.js';
import type { Subject } from './subject.js';

/**
 * How far rounding can move each output, found by disturbing the last bits of every result that depends on the
 * direction. Samples alone can miss this: a term that rounding has frozen looks perfectly smooth.
 */
export function roundingOf(subject: Subject, v: Float64Array): Float64Array {
  const choices: number[] = [];
  const spread = new Float64Array(subject.y.length);
  const record = (outcome: number): number => {
    choices.push(outcome);
    return outcome;
  };
  const exact = attempt(() => subject.watched(subject.x, { decide: record }, v));
  // A disturbance of many units in the last place is not itself rounded away, and its effect is still linear.
  const units = 64;
  for (let seed = 0; exact && seed < 4; seed++) {
    const noise = randomVector(4099, seed);
    let choice = 0;
    let result = 0;
    const decide = (outcome: number): number => choices[choice++] ?? outcome;
    const jitter = (): number => 1 + units * Number.EPSILON * noise[result++ % noise.length];
    attempt(() => subject.watched(subject.x, { decide, jitter }, v))?.forEach((y, i) => {
      if (Number.isFinite(y)) spread[i] = Math.max(spread[i], Math.abs(y - exact[i]) / units / 4);
    });
  }
  return spread;
}
