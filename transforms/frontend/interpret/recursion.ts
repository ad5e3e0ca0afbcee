// Recursion that the data ends. It is unrolled to a fixed number of levels, and a run that goes deeper fails there.
import type { Function as FunctionNode } from 'acorn';
import type { Node } from '../../ir/node.js';
import { Fault, Refusal, Restart } from '../values/signals.js';
import type { Context } from './context.js';

const MAX_LEVELS = 16;
/** A recursion that branches gets fewer levels, so that it unrolls to no more calls than this. */
const MAX_CALLS = 128;

/** A call in progress. */
export interface Activation {
  /** Undefined for the methods of arrays, whose nesting is no recursion. */
  node?: FunctionNode;
  /** The run-time branch or loop in which it was made. */
  control?: Node;
  /** For the outermost call of a recursion, how many more it has made. */
  calls: number;
}

/** How many of these nested calls of one function are made under a further run-time condition. */
const levelsOf = (chain: Activation[]): number =>
  chain.filter((call, k) => k && call.control !== chain[k - 1].control).length;

function reduceLevels(t: Context, node: FunctionNode): never {
  const levels = t.fallbacks.levels.get(node);
  t.fallbacks.levels.set(node, levels === undefined ? MAX_LEVELS : Math.floor((2 * levels) / 3));
  throw new Restart();
}

/** Ends the path if the innermost call is one level too many. */
export function checkLevel(t: Context, node: FunctionNode): void {
  const most = t.fallbacks.levels.get(node);
  if (most === undefined) return;
  const chain = t.activations.filter((call) => call.node === node);
  const levels = levelsOf(chain);
  if (levels > most) {
    const message = `The recursion goes deeper than the ${most} levels that were compiled. Write it as a loop.`;
    throw new Fault(t.place, { thrown: false, message, dualsMayPass: true });
  }
  if (!levels) return;
  chain[0].calls++;
  if (chain[0].calls > MAX_CALLS && most > 1) reduceLevels(t, node);
}

/** When a limit has been met inside a recursion that depends on the data, starts over with fewer levels of it. */
export function boundRecursion(t: Context, signal: unknown): void {
  const isLimit = (signal instanceof Refusal && signal.limit) || signal instanceof RangeError;
  if (!isLimit || t.examined === signal) return;
  const nodes = [...new Set(t.activations.flatMap(({ node }) => node ?? []))];
  const levels = nodes.map((node) => levelsOf(t.activations.filter((call) => call.node === node)));
  const deepest = Math.max(...levels);
  t.examined = signal;
  if (deepest < 2) return;
  if (t.fallbacks.allowed) reduceLevels(t, nodes[levels.indexOf(deepest)]);
  t.fallbacks.wanted = true;
}
