// The seven kinds of derivative, on arguments that may already be dual. Each calls its function exactly once.
import { asInstances, asRecords, whyNotCopied } from '../frontend/instances.js';
import { type Derivative, takesVector } from '../intrinsics.js';
import { genericEntry } from '../ties/agreement.js';
import { indicesOf } from '../wrt.js';
import { isCaptured } from './captured.js';
import { withAccessors } from './classes.js';
import { add, Dual, isScalar, mul, newTag, partAt, passive, primal, type Scalar, tagOf, valueAt } from './number.js';
import { describeValue, readingAdvice } from './operators.js';
import { definitionSite, NoDerivative, originOf } from './origin.js';
import { type Callable, refuse, run, uncatchable } from './run.js';
import { moved } from './ties.js';
import { copy, hasGap, isNumeric, leaves, leavesLike, plainCopy, shaped } from './trees.js';

/** Calls any function on dual numbers. It is handed in, since such a call may itself differentiate. */
export type Apply = (self: unknown, fn: Callable, args: unknown[]) => unknown;

/** Drops the levels above `tag`. They have ended, and survive only in variables that an inner closure wrote to. */
function upTo(y: Scalar, tag: number): Scalar {
  while (tagOf(y) > tag) y = (y as Dual).value;
  return y;
}

function slopesOf(y: Scalar, tag: number, count: number): Scalar[] {
  const slopes = new Array<Scalar>(count);
  if (Number.isNaN(primal(y))) return slopes.fill(passive(y));
  // A result that has overflowed is flat only as a double.
  slopes.fill(run.flattening && !Number.isFinite(primal(y)) ? NaN : 0);
  const part = partAt(upTo(y, tag), tag);
  part?.inputs.forEach((input, k) => {
    slopes[input] = part.slopes[k];
  });
  return slopes;
}

const isNoDual = (x: object): boolean => !(x instanceof Dual);

function evaluate({ kind, f, scopes }: Derivative, args: unknown[], apply: Apply): unknown {
  const outer = { order: run.order, scopes: run.scopes };
  run.order += kind === 'hessian' || kind === 'hvp' ? 2 : 1;
  run.scopes = scopes;
  const trial = run.ties?.trial;
  if (trial) trial.depth++;
  try {
    return apply(undefined, f as Callable, args);
  } finally {
    Object.assign(run, outer);
    if (trial) trial.depth--;
  }
}

export function differentiate(derivative: Derivative, given: unknown[], apply: Apply): unknown {
  const { kind, f, wrt } = derivative;
  const fail = (reason: string): never => refuse(reason, run.frame ? undefined : definitionSite(f));
  const args = takesVector(kind) ? given.slice(1) : given;
  const indices = indicesOf(wrt);
  const parts = indices.map((k) => {
    if (k >= args.length) fail(`wrt is ${k}, but the function was given ${args.length} argument(s).`);
    const part = asRecords(args[k], isNoDual);
    if (isNumeric(part) && !hasGap(part)) return part;
    const found = `${describeContents(part)}.${whyNotCopied(part)}`;
    return fail(`Argument ${k} must be numbers in arrays, Float64Arrays or plain records, not ${found}`);
  });
  const x = typeof wrt === 'number' ? parts[0] : parts;
  const vectorLike = (shape: unknown, name: string): Scalar[] =>
    leavesLike(shape, asRecords(given[0], isNoDual), (detail) =>
      fail(`The vector of ${kind} needs the shape of ${name}, but ${detail}.`),
    );

  const trial = run.ties?.trial;
  const isOutermostTrial = trial?.depth === 0;
  let direction = kind === 'jvp' || kind === 'hvp' ? vectorLike(x, `argument ${wrt}`) : undefined;
  if (isOutermostTrial && trial.generic) direction = direction?.map((_, k) => genericEntry(k));
  const outer = newTag();
  const inner = kind === 'hessian' || kind === 'hvp' ? newTag() : outer;
  const only = [0];
  const one = [1];
  let count = 0;
  const seed = (leaf: Scalar): Scalar => {
    const k = count++;
    const own = derivative.probe ? only : [k];
    if (trial) leaf = moved(leaf, k, trial);
    if (!direction) leaf = new Dual(outer, leaf, own, one);
    else if (direction[k] !== 0) leaf = new Dual(outer, leaf, only, [direction[k]]);
    return inner === outer ? leaf : new Dual(inner, leaf, own, one);
  };
  const seeded = parts.map((part) => asInstances(copy(part, seed), (prototype) => withAccessors(prototype, apply)));
  const values = args.map((arg, k) => (indices.includes(k) ? seeded[indices.indexOf(k)] : copy(arg)));
  const result = asRecords(evaluate(derivative, values, apply), (one) => isNoDual(one) && !isCaptured(one));

  if (!isNumeric(result) || hasGap(result)) {
    fail(`The function must return numbers, not ${describeContents(result)}. ${readingAdvice}`);
  }
  if (!isScalar(result) && (kind === 'grad' || kind === 'valueAndGrad' || kind === 'hvp')) {
    fail(`${kind} needs a function that returns a number, not ${describeValue(result)}. Use jacobian.`);
  }
  const outputs = leaves(result);
  const checked = (slopes: Scalar[], ...values: Scalar[]): Scalar[] => {
    const bad = slopes.find((slope) => Number.isNaN(primal(slope)));
    if (bad === undefined || !values.every((y) => Number.isFinite(primal(y)))) return slopes;
    const error = new NoDerivative(run.tracing ? originOf(bad, f) : undefined);
    uncatchable.add(error);
    throw error;
  };
  const likeInput = (entries: unknown[]): unknown => shaped(x, (k) => entries[k]);
  const gradient = (y: Scalar): Scalar[] => checked(slopesOf(y, inner, count), y);
  if (isOutermostTrial) trial.value = plainCopy(inner === outer ? outputs : outputs.map(gradient));

  switch (kind) {
    case 'grad':
    case 'jacobian':
      return shaped(result, (i) => likeInput(gradient(outputs[i])));
    case 'valueAndGrad':
      return { value: valueAt(upTo(outputs[0], inner), inner), gradient: likeInput(gradient(outputs[0])) };
    case 'jvp':
      return shaped(result, (i) => checked(slopesOf(outputs[i], outer, 1), outputs[i])[0]);
    case 'hvp':
      return likeInput(gradient(outputs[0]).map((g) => checked(slopesOf(g, outer, 1), outputs[0])[0]));
    case 'hessian':
      return shaped(result, (i) =>
        likeInput(gradient(outputs[i]).map((g) => likeInput(checked(slopesOf(g, outer, count), outputs[i])))),
      );
    case 'vjp': {
      const weights = vectorLike(result, 'the result');
      const sum = new Array<Scalar>(count).fill(0);
      outputs.forEach((y, i) => {
        if (weights[i] === 0) return;
        if (Number.isNaN(primal(y))) {
          sum.fill(passive(y));
          return;
        }
        const part = partAt(upTo(y, outer), outer);
        if (!part) return;
        checked([...part.slopes], y).forEach((slope, k) => {
          sum[part.inputs[k]] = add(sum[part.inputs[k]], mul(weights[i], slope));
        });
      });
      const weighted = outputs.filter((_, i) => weights[i] !== 0).concat(weights);
      return likeInput(weighted.every((y) => Number.isFinite(primal(y))) ? checked(sum) : sum);
    }
  }
}

const describeContents = (x: unknown): string => (hasGap(x) ? 'an array with an undefined entry' : describeValue(x));
