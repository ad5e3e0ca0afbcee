// Turns a verdict on one entry into a finding: its path, its line and a sentence.
import { describeDefinition } from '../dual/origin.js';
import { blame, type Branch, isComparison } from './blame.js';
import type { Comparison } from './differences.js';
import { along, attempt } from './ladder.js';
import type { Subject } from './subject.js';

export interface Finding {
  /** 1 for first derivatives, 2 for second. */
  order: number;
  /** Output indices, then input indices: `[1][2]`, `.mu`. Empty for a scalar function of a scalar. */
  entry: string;
  /** `file:line` of the branch or operation responsible, or else of the function. */
  where: string;
  message: string;
}

export interface Kink extends Finding {
  /** `singular`: the slope is infinite, or does not exist as the function is written. */
  kind: 'kink' | 'discontinuity' | 'singular';
}

/** An output, and a direction that moves one input or, if `input` is undefined, many. */
export interface Place {
  subject: Subject;
  order: number;
  output: number;
  input?: number;
  v: Float64Array;
}

export const shown = (x: number): string => String(Number(x.toPrecision(8)));

export function finding(place: Place, say: (name: string) => string, where?: string): Finding {
  const { subject, order, output, input } = place;
  const entry = (subject.outputPath(output) ?? '') + (input === undefined ? '' : subject.inputPath(input));
  const words = [order === 2 && 'second', 'derivative', entry, input === undefined && 'along a random direction'];
  where ??= describeDefinition(subject.f);
  return { order, entry, where, message: `${where}: ${say(words.filter(Boolean).join(' '))}` };
}

export function branchFor({ subject, v, output }: Place, claim: number, found: Comparison): Branch | undefined {
  for (const step of found.steps) {
    const isJump = found.verdict === 'discontinuity';
    const there = isJump ? attempt(() => subject.evaluate(along(subject.x, v, step))[output]) : undefined;
    const gap = isJump ? there! - subject.y[output] : (step < 0 ? found.left : found.right) - claim;
    // At a kink, one side may well have the slope of the point itself.
    if (Math.abs(gap) < 1e-3 * Math.abs(found.left - found.right)) continue;
    const size = Number.isFinite(gap) ? Math.abs(gap) : Math.abs(claim);
    const branch = blame(subject, v, output, step, size, isJump ? 'value' : 'slope');
    if (branch) return branch;
  }
  return undefined;
}

const nameOf = ({ operation }: Branch): string => (isComparison(operation) ? `test ${operation}` : operation);

export function wrongDerivative(place: Place, claim: number, found: Comparison, branch?: Branch): Finding {
  const truth = Number.isNaN(found.value)
    ? `${shown(found.left)} from below and ${shown(found.right)} from above`
    : shown(found.value);
  const cause = branch
    ? `The ${nameOf(branch)} on this line picks a formula with the right value but not the right derivative. ` +
      'Remove the special case, or give it more terms of the series.'
    : 'No branch is responsible. Look for a value held constant, a derivative rule of your own, or cancellation.';
  const say = (name: string): string =>
    `The ${name} is ${shown(claim)}, but finite differences give ${truth}. ${cause}`;
  return finding(place, say, branch?.where);
}

export function kinkAt(place: Place, claim: number, found: Comparison): Kink {
  if (found.verdict === 'infinite') {
    const origin = place.subject.traceSlope(place.v);
    return { kind: 'singular', ...finding(place, (name) => `The ${name} is infinite here.`, origin?.where) };
  }
  const branch = branchFor(place, claim, found);
  const by = branch ? ` from the ${nameOf(branch)}` : '';
  const slopes = `${shown(found.left)} from below and ${shown(found.right)} from above`;
  const kind = found.verdict === 'kink' ? 'kink' : 'discontinuity';
  const say = (name: string): string =>
    `A ${kind}${by}: the ${name} ${kind === 'kink' ? `is ${slopes}` : 'does not exist'}; ${shown(claim)} is used.`;
  return { kind, ...finding(place, say, branch?.where) };
}
