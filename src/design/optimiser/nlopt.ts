// NLopt's WebAssembly build, in an instance of its own for each run.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';

export type Method = 'slsqp' | 'mma' | 'lbfgs';

/** It fills `gradient` if there is one. */
type Callback = (x: Float64Array, gradient: Float64Array | null) => number;

interface Optimize {
  setMinObjective(f: Callback, tolerance: number): void;
  addInequalityConstraint(f: Callback, tolerance: number): void;
  addEqualityConstraint(f: Callback, tolerance: number): void;
  setLowerBounds(bounds: number[]): void;
  setUpperBounds(bounds: number[]): void;
  setLocalOptimizer(local: Optimize): void;
  setMaxeval(count: number): void;
  optimize(x: number[]): { success: boolean };
}

interface Library {
  ready: Promise<void>;
  Algorithm: Record<string, unknown>;
  Optimize: new (algorithm: unknown, size: number) => Optimize;
}

export interface Program {
  start: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  objective: Callback;
  /** f = 0 or f ≤ 0, within the tolerance. */
  constraints: { f: Callback; equality: boolean; tolerance: number }[];
  tolerance: number;
}

/** Returns whether the method converged. A callback ends it by throwing. */
export type Minimiser = (method: Method, program: Program) => boolean;

/** A subproblem is cut short, so that the multipliers are updated within the few solves that a design can afford. */
const SUBPROBLEM_EVALUATIONS = 25;

/**
 * The package adds handlers for uncaught errors to the process, and keeps a view of its memory that dies when that
 * grows. So it is given a process that ignores handlers, and a view that follows the memory.
 */
async function load(): Promise<Library> {
  const require = createRequire(import.meta.url);
  const filename = require.resolve('nlopt-js');
  let memory!: WebAssembly.Memory;
  function Memory(limits: WebAssembly.MemoryDescriptor): WebAssembly.Memory {
    memory = new WebAssembly.Memory(limits);
    return memory;
  }
  const module = { exports: {} as Library };
  const scope = {
    module,
    exports: module.exports,
    require,
    process: Object.create(process, { on: { value: () => {} } }),
    WebAssembly: Object.create(WebAssembly, { Memory: { value: Memory } }),
  };
  compileFunction(readFileSync(filename, 'utf8'), Object.keys(scope), { filename })(...Object.values(scope));
  await module.exports.ready;
  return Object.defineProperty(module.exports, 'HEAPF64', { get: () => memory });
}

export async function minimiser(): Promise<Minimiser> {
  const { Optimize, Algorithm } = await load();
  return (method, { start, lower, upper, objective, constraints, tolerance }) => {
    const made = (name: string): Optimize => {
      const one = new Optimize(Algorithm[name], start.length);
      one.setMinObjective(objective, tolerance);
      return one;
    };
    // L-BFGS takes only bounds, so its constraints go into an augmented Lagrangian.
    const name = `LD_${method.toUpperCase()}`;
    const nested = method === 'lbfgs' && constraints.length > 0;
    const outer = made(nested ? 'AUGLAG' : name);
    if (nested) {
      const local = made(name);
      local.setMaxeval(SUBPROBLEM_EVALUATIONS);
      outer.setLocalOptimizer(local);
    }
    outer.setLowerBounds([...lower]);
    outer.setUpperBounds([...upper]);
    for (const { f, equality, tolerance } of constraints) {
      if (equality) outer.addEqualityConstraint(f, tolerance);
      else outer.addInequalityConstraint(f, tolerance);
    }
    try {
      return outer.optimize([...start]).success;
    } catch (error) {
      // This build throws a text where NLopt gives up, as when rounding or failed trials end a line search.
      if (typeof error === 'string') return false;
      throw error;
    }
  };
}
