// Checks: branches that only fail. After one, its condition is known to be false.
import { type Node, walk } from './node.js';

export const isCheck = ({ op, body }: Node): boolean => op === 'when' && body!.length === 1 && body![0].op === 'fail';

/** Whether a statement may throw the user's own error. No check may move past one that does, and so take its place. */
export function mayThrow(statement: Node): boolean {
  let found = false;
  walk([statement], ({ failure }) => {
    if (failure?.thrown) found = true;
  });
  return found;
}

const alternatives = (condition: Node): Node[] =>
  condition.op === 'or' ? condition.args.flatMap(alternatives) : [condition];

/**
 * The branches of a body that must be taken if a later check is to pass, each with the failure of that check. A read
 * with an index that may be out of range is such a branch, once its result is used as a number.
 */
export function obligatoryBranches(body: readonly Node[]): Map<Node, Node> {
  const obligatory = new Map<Node, Node>();
  const required = new Map<Node, Node>();
  for (const node of body.toReversed()) {
    if (mayThrow(node)) required.clear();
    else if (isCheck(node)) {
      for (const { op, args } of alternatives(node.args[0])) if (op === 'not') required.set(args[0], node.body![0]);
    } else if (node.op === 'when' && required.has(node.args[0])) obligatory.set(node, required.get(node.args[0])!);
  }
  return obligatory;
}
