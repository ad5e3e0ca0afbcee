import { bitOperationRefusal, isTruncation } from '../bit-operations.js';
import { InputError } from '../errors.js';
import { located } from '../frontend/values/signals.js';
import { type Fn, isConst, type Node, walk } from '../ir/node.js';
import { type Operator, operators } from '../ir/primitives.js';
import { activity } from './activity.js';

const bitOperations = new Set(['bitAnd', 'bitOr', 'bitXor', 'shiftLeft', 'shiftRight', 'shiftUnsigned']);

const symbolOf = (node: Node): string => operators[node.op as Operator][0];

/** Throws if a value that depends on the `varied` parameters reaches a bit operation without being rounded. */
export function refuseBitOperations(fn: Fn, varied: readonly Node[]): void {
  const suspects: Node[] = [];
  walk(fn.body, (node) => {
    if (!bitOperations.has(node.op) || node.args.every((arg) => arg.range)) return;
    const right = node.args[1];
    if (!isConst(right) || !isTruncation(symbolOf(node), right.value)) suspects.push(node);
  });
  if (!suspects.length) return;
  const active = activity({ ...fn, results: suspects.flatMap(({ args }) => args) })(varied);
  const culprit = suspects.find(({ args }) => args.some((arg) => active.has(arg)));
  if (culprit) throw new InputError(located(culprit.origin, bitOperationRefusal(symbolOf(culprit))));
}
