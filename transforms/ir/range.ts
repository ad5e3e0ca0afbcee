// Interval arithmetic on integers, which removes most bounds checks from loops.
import { isConst, type Node, type Op } from './node.js';

export type Range = readonly [number, number];

export const isInt32 = ({ range }: Node): boolean =>
  range !== undefined && range[0] >= -(2 ** 31) && range[1] < 2 ** 31;

/** The range of a multiple of a whole number, once rounded. That is how a loop with a step counts its passes. */
function roundedQuotient({ op, args }: Node, round: (x: number) => number): Range | undefined {
  if (op !== 'mul' && op !== 'div') return undefined;
  const [factor, whole] = op === 'mul' ? args : args.toReversed();
  if (factor.op !== 'const' || !whole.range) return undefined;
  const ends = whole.range.map((x) => round(op === 'mul' ? factor.value * x : x / factor.value));
  return [Math.min(...ends), Math.max(...ends)];
}

function interval(op: Op, args: readonly Node[]): Range | undefined {
  const [a, b] = args.slice(op === 'select' ? 1 : 0).map((arg) => arg.range);
  if (op === 'size') return [0, 2 ** 32];
  if (op === 'load') return a;
  if (op === 'floor' || op === 'ceil') return roundedQuotient(args[0], Math[op]);
  if (op === 'bitAnd' && b && b[0] >= 0) return [0, b[1]];
  if (op === 'bitOr' && a && isInt32(args[0]) && isConst(args[1], 0)) return a;
  if (op === 'bitOr' || op === 'bitAnd' || op === 'bitXor') return [-(2 ** 31), 2 ** 31 - 1];
  if (op === 'neg') return a && [-a[1], -a[0]];
  if (!a || !b) return undefined;
  if (op === 'select') return [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
  if (op === 'add') return [a[0] + b[0], a[1] + b[1]];
  if (op === 'sub') return [a[0] - b[1], a[1] - b[0]];
  if (op === 'mod' && a[0] >= 0 && b[0] > 0) return [0, Math.min(a[1], b[1] - 1)];
  if (op === 'shiftRight' && isInt32(args[0]) && b[0] === b[1]) return [a[0] >> b[0], a[1] >> b[0]];
  if (op !== 'mul') return undefined;
  const corners = [a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]];
  return [Math.min(...corners), Math.max(...corners)];
}

const alwaysWhole = new Set<Op>(['size', 'load', 'floor', 'ceil', 'bitOr', 'bitAnd', 'bitXor']);

export function rangeOf(op: Op, args: readonly Node[]): Range | undefined {
  if (!args[args.length - 1].range && !alwaysWhole.has(op)) return undefined;
  const range = interval(op, args);
  return range?.every(Number.isSafeInteger) ? range : undefined;
}

/** The whole number that `next` is more than `start`, if it is made by adding constants. */
export function stepOf(start: Node, next: Node): number | undefined {
  let step = 0;
  for (; next.op === 'add' && next.args[0].op === 'const' && next.args[0].range; next = next.args[1])
    step += next.args[0].value;
  return next === start ? step : undefined;
}

/** Adds `factor` times a whole number to a sum of multiples of others. The constant term has no key. */
function addTerms(terms: Map<Node | undefined, number>, node: Node, factor: number, depth = 8): void {
  const { op, args } = node;
  const add = (term: Node, multiple: number): void => addTerms(terms, term, multiple * factor, depth - 1);
  const isOpen = depth > 0 && args.every(({ range }) => range);
  if (op === 'const') terms.set(undefined, (terms.get(undefined) ?? 0) + factor * node.value);
  else if (isOpen && (op === 'add' || op === 'sub')) {
    add(args[0], 1);
    add(args[1], op === 'add' ? 1 : -1);
  } else if (isOpen && op === 'neg') add(args[0], -1);
  else if (isOpen && op === 'mul' && args[0].op === 'const') add(args[1], args[0].value);
  else if (isOpen && op === 'bitOr' && isInt32(args[0]) && isConst(args[1], 0)) add(args[0], 1);
  else terms.set(node, (terms.get(node) ?? 0) + factor);
}

/** a − b, if both are whole numbers and their terms cancel but for a constant. */
export function constantDifference(a: Node, b: Node): number | undefined {
  if (!a.range || !b.range) return undefined;
  const terms = new Map<Node | undefined, number>();
  addTerms(terms, a, 1);
  addTerms(terms, b, -1);
  for (const [term, multiple] of terms) if (term && multiple) return undefined;
  return terms.get(undefined) ?? 0;
}

const bounds = (node: Node): Range | undefined => (node.op === 'const' ? [node.value, node.value] : node.range);

/** The outcome of a comparison, where the ranges decide it. */
export function compareRanges(op: 'lt' | 'le' | 'eq', a: Node, b: Node): boolean | undefined {
  const x = bounds(a);
  const y = bounds(b);
  if (!x || !y) return undefined;
  if (a === b && a.range) return op !== 'lt';
  if (x[1] < y[0]) return op !== 'eq';
  if (x[0] > y[1]) return false;
  if (op === 'le' && x[1] === y[0]) return true;
  if (op === 'lt' && x[0] === y[1]) return false;
  return undefined;
}
