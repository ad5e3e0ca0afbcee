import type { Function as FunctionNode } from 'acorn';
import { Refusal } from './values/signals.js';

/**
 * What the compiler does only after all else has been refused, as the code then does not run everywhere or for all
 * data: it bounds a recursion, or calls a function as a black box.
 */
export class Fallbacks {
  allowed = false;
  /** Whether one of them might have helped. */
  wanted = false;
  /** How many levels of each recursive function are unrolled. */
  readonly levels = new Map<FunctionNode, number>();
  /** The functions that could not be read, each with the reason. */
  readonly unreadable = new Map<object, Refusal>();
}

/** Runs `compile` without fallbacks, and again with them if it was refused for want of one. */
export function withFallbacks<T>(compile: (fallbacks: Fallbacks) => T): T {
  const fallbacks = new Fallbacks();
  try {
    return compile(fallbacks);
  } catch (signal) {
    if (!(signal instanceof Refusal && fallbacks.wanted)) throw signal;
    fallbacks.allowed = true;
    return compile(fallbacks);
  }
}
