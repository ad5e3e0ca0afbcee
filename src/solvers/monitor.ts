// How a program that runs a study, such as the command line, follows its solves and picks their linear solver.
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { embeddedSolver, type LinearSolver } from '../linalg/solver.js';
import type { Converged, Steering } from './iteration.js';

export interface StepReport {
  step: number;
  /** How much of the solve is done, from 0 to 1. */
  fraction: number;
  load: number;
  time: number;
  /** Relative to the first. */
  residuals: number[];
  /** Why the step was cut, if it was. */
  cut?: string;
}

/** A design that an optimiser has tried. */
export interface TrialReport {
  iteration: number;
  fraction: number;
  objective?: number;
  violation?: number;
  failure?: string;
}

/** One call of Newton's method. */
export interface Attempt<P extends object> {
  problem: Problem<unknown, P>;
  from: State<P>;
  solver?: LinearSolver;
  steer?: Steering<P>;
  run(steer?: Steering<P>): Converged<P>;
}

export interface Monitor {
  solver(problem: Problem<unknown>): LinearSolver;
  iteration(residuals: readonly number[]): void;
  step(report: StepReport): void;
  trial(report: TrialReport): void;
  warn(message: string): void;
  /** Runs a whole solve, and may end it on Ctrl-C. */
  guard<T>(solve: () => T): T;
  /** Runs Newton's method, or takes its outcome from a checkpoint. */
  newton<P extends object>(attempt: Attempt<P>): Converged<P>;
}

export const monitor: Monitor = {
  solver: () => embeddedSolver(),
  iteration() {},
  step() {},
  trial() {},
  warn: (message) => void process.stderr.write(`Warning: ${message}\n`),
  guard: (solve) => solve(),
  newton: ({ run, steer }) => run(steer),
};

const solvers = new WeakMap<object, LinearSolver>();

/** A problem keeps its solver, and so the analysis of its sparsity. */
export const solverOf = (problem: Problem<unknown>): LinearSolver =>
  solvers.get(problem) ?? solvers.set(problem, monitor.solver(problem)).get(problem)!;
