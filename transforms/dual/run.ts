// The state of one public call. Nothing read from the user's program outlives it.
import { InputError } from '../errors.js';
import { describeSites, type Site } from '../frontend/location.js';
import { inspectedScopes, type ScopeReader } from '../frontend/scopes.js';
import type { Ties } from './ties.js';

export type Callable = (this: unknown, ...args: unknown[]) => unknown;

/** A call stack as a linked list, so that keeping one costs nothing. */
export interface Frame {
  site: Site;
  caller?: Frame;
  depth: number;
}

/** An operation as the user wrote it, with the values that went in and came out. */
export interface Operation {
  name: string;
  inputs: number[];
  value: number;
  frame: Frame;
}

export interface Run {
  scopes: ScopeReader;
  frame?: Frame;
  /** What `derivativeOrder()` answers. */
  order: number;
  /** The order at which `constant` lets derivatives pass, inside `thawed`. */
  thawedOrder?: number;
  /** Whether a closure that `blackBox` has called is running, and has entered no captured function. */
  ruled: boolean;
  functions: Map<ScopeReader, Map<object, Callable>>;
  captured: Set<object>;
  /** Captured objects whose contents are not yet in `captured`. */
  unvisited: object[];
  /** Whether an active value has been turned into text, from which its derivative cannot be had back. */
  printed: boolean;
  /** Whether NaNs and infinities carry the operation that made them. */
  tracing: boolean;
  operation?: Operation;
  /** Whether results that are flat around the point lose their derivatives. See flat.ts. */
  flattening: boolean;
  ties?: Ties;
  /** Sees the outcome of every discrete choice, and may replace it. */
  decide?: (outcome: number, operation: string, site: Site) => number;
  /** Gives a factor close to 1 for each active result, to imitate rounding. */
  jitter?: () => number;
}

export type RunOptions = Partial<Pick<Run, 'scopes' | 'tracing' | 'flattening' | 'ties' | 'decide' | 'jitter'>>;

const start = ({
  scopes = inspectedScopes,
  tracing = false,
  flattening = false,
  ties,
  decide,
  jitter,
}: RunOptions): Run => ({
  scopes,
  frame: undefined,
  order: 0,
  thawedOrder: undefined,
  ruled: false,
  functions: new Map(),
  captured: new Set(),
  unvisited: [],
  printed: false,
  tracing,
  operation: undefined,
  flattening,
  ties,
  decide,
  jitter,
});

// One object that is overwritten, since loaders turn each read of a reassigned export into a call.
export const run: Run = start({});

export function withRun<T>(options: RunOptions, compute: () => T): T {
  const outer = { ...run };
  Object.assign(run, start(options));
  try {
    return compute();
  } finally {
    Object.assign(run, outer);
  }
}

export const frameAt = (site: Site): Frame => ({ site, caller: run.frame, depth: (run.frame?.depth ?? 0) + 1 });

export function describeFrame(frame: Frame | undefined): string {
  const sites: Site[] = [];
  for (; frame; frame = frame.caller) sites.push(frame.site);
  return describeSites(sites.reverse());
}

export const decide = (outcome: number, operation: string, site: Site): number =>
  run.decide ? run.decide(outcome, operation, site) : outcome;

/** Errors of ours, which a `catch` in the user's code must not swallow: the plain function never sees them. */
export const uncatchable = new WeakSet<object>();

export function refuse(reason: string, site?: Site): never {
  const error = new InputError(`${describeFrame(site ? frameAt(site) : run.frame)}: ${reason}`);
  uncatchable.add(error);
  throw error;
}
