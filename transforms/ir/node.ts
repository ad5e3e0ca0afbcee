// The IR: scalars in static single assignment, with structured control and explicit memory.
import type { Site } from '../frontend/location.js';
import type { Primitive } from './primitives.js';

export type Type = 'number' | 'boolean' | 'buffer' | 'stack' | 'none';

export type Op =
  | Primitive
  | 'const'
  | 'param'
  | 'lt'
  | 'le'
  | 'eq'
  | 'not'
  | 'and'
  | 'or'
  /** (condition, a, b). The operand that is not chosen may be anything, NaN included. */
  | 'select'
  /** (x): x, with no derivative. */
  | 'stop'
  /** (x): the user's `constant`. It is a `stop`, until `thaw` takes it out. */
  | 'freeze'
  /** (x): zero, with the derivative of x. */
  | 'delta'
  /** (table, …numbers): the result of a black box, with no derivative. The table is empty, and holds `foreign`. */
  | 'foreign'
  /** (condition). What its body defines stays visible after it, and holds garbage if the body did not run. */
  | 'when'
  /** (limit). See `Loop`, which also owns the four kinds of value after it. */
  | 'loop'
  | 'index'
  | 'count'
  | 'phi'
  | 'exit'
  /** A constant buffer. Buffers that are parameters are read-only too. */
  | 'data'
  /** (size), filled with `value`. A buffer never outlives the loop iteration that made it. */
  | 'alloc'
  /** (size): a buffer that `reserve(buffer, size)` may extend, filled with `value`. */
  | 'growable'
  | 'reserve'
  | 'size'
  | 'load'
  | 'store'
  | 'accumulate'
  /** A stack has one `push(stack, value)` and one `pop(stack)`, so that it goes as a whole when unused. */
  | 'stack'
  | 'push'
  | 'pop'
  /** Ends the computation with `failure`. */
  | 'fail';

/** A value that one iteration hands to the next: `phi` inside the loop, `exit` after it. */
export interface Carried {
  init: Node;
  phi: Node;
  next: Node;
  exit: Node;
}

/** `for (index = 0; index < limit; index++) { body; phis = nexts; if (!again) break; }`, run `count` times. */
export interface Loop {
  index: Node;
  count: Node;
  again: Node;
  carried: Carried[];
}

/** A place in the source, and the chain of calls that led there. */
export interface Origin extends Site {
  caller?: Origin;
}

export interface Failure {
  /** Whether it is the user's own `throw`, rather than one of our checks. */
  thrown: boolean;
  message: string;
  /** Whether only generated code has this limit, so that dual numbers should be tried. */
  dualsMayPass?: boolean;
}

/** No fault, but a call for the variant of the code that settles ties. */
export const TIE: Failure = { thrown: false, message: 'A comparison has tied.' };

let nodeCount = 0;

export class Node {
  readonly id = nodeCount++;
  /** Of a constant (0 or 1 for a boolean); what fills a new buffer; the size of one that is a parameter, if known. */
  value = 0;
  /** Bounds on a value that is known to be an integer, or on the numbers of a constant buffer if they all are. */
  range?: readonly [number, number];
  /** The `when` or `loop` that holds it. */
  parent?: Node;
  body?: Node[];
  loop?: Loop;
  data?: Float64Array;
  failure?: Failure;
  /** A function to call at run time, and why its source was not compiled. */
  foreign?: { apply(...numbers: number[]): number; reason(): string };
  /** The user's variable, for readable output. */
  name?: string;
  /** For readable output: whether the function itself computes it, so that it takes no derivative's name. */
  isValue?: boolean;
  origin?: Origin;

  constructor(
    readonly op: Op,
    readonly type: Type,
    readonly args: readonly Node[] = [],
  ) {}
}

/** It may also read nodes from around the place where it was built. */
export interface Fn {
  params: Node[];
  body: Node[];
  results: Node[];
}

export const isConst = (node: Node, value?: number): boolean =>
  node.op === 'const' && (value === undefined || node.value === value);

/** Names a derivative, unless it is a value as well, as the derivative of a b by a is. */
export function nameDerivative(node: Node, name: string): void {
  if (!node.isValue && node.op !== 'const') node.name ??= name;
}

/** Marks a node as a value of the function. Its first name as a value replaces that of any derivative equal to it. */
export function nameValue(node: Node, name: string | undefined): void {
  if (node.op === 'const') return;
  node.name = node.isValue ? (node.name ?? name) : name;
  node.isValue = true;
}

export const isReadOnly = (buffer: Node): boolean => buffer.op === 'param' || buffer.op === 'data';

export const isWrite = ({ op }: Node): boolean =>
  op === 'store' || op === 'accumulate' || op === 'reserve' || op === 'push';

/** Visits the nodes of a body in order, each `when` and `loop` before what it holds. */
export function walk(body: readonly Node[], visit: (node: Node) => void): void {
  for (let k = 0; k < body.length; k++) {
    const node = body[k];
    visit(node);
    if (node.body) walk(node.body, visit);
  }
}

/** The values that a loop defines, apart from those of its body. */
export const loopValues = ({ index, count, carried }: Loop): Node[] => [
  index,
  count,
  ...carried.flatMap(({ phi, exit }) => [phi, exit]),
];

/** What a node reads. For a loop, that includes what starts and ends each iteration. */
export function operandsOf({ args, loop }: Node): readonly Node[] {
  return loop ? [...args, loop.again, ...loop.carried.flatMap(({ init, next }) => [init, next])] : args;
}

/** The loops around a node, the outermost first. */
export function enclosingLoops(node: Node): Node[] {
  const loops: Node[] = [];
  for (let outer = node.parent; outer; outer = outer.parent) if (outer.loop) loops.unshift(outer);
  return loops;
}

/** Whether a loop always goes on to its limit. */
export const runsFully = ({ loop }: Node): boolean => isConst(loop!.again, 1);

export const stackOf = (origin: Origin | undefined): Origin[] => (origin ? [...stackOf(origin.caller), origin] : []);
