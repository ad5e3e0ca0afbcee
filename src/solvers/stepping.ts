// Load, time and parameter stepping: one path from a state to a target, in steps that halve and regrow by themselves.
import { InputError, requireKeys, SolveError, unknownName } from '../../transforms/errors.js';
import { numbersOf } from '../assembly/inputs.js';
import { withFixedCaptures } from '../assembly/integrand.js';
import { filled } from '../assembly/point.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { monitor } from './monitor.js';
import type { Converged } from './iteration.js';
import { newton, NewtonError, type NewtonOptions, type Reason } from './newton.js';

/** Where `solve` is to go, and in which steps. */
export interface SolveOptions<P> extends NewtonOptions {
  /** Where to start; the unloaded state by default. */
  from?: State<P>;
  /** The load factor to reach; 1 by default. */
  load?: number;
  /** The time that passes on the way; 1 by default. */
  duration?: number;
  /** Parameters to reach, which change in proportion on the way. */
  parameters?: Partial<P>;
  /** The number of equal steps, 1 by default. Each is reached exactly, through shorter ones if need be. */
  steps?: number;
  /** How often a step may be halved; 12 by default. */
  maxCuts?: number;
  /** Called with each converged state, those of shortened steps included. It is `whole` at the end of an equal step. */
  onStep?(state: State<P>, step: Converged<P> & { whole: boolean }): void;
}

/** Where `solve` ended, and how Newton's method got there. */
export interface Solution<P> {
  state: State<P>;
  /** Newton iterations in all, those of steps that were cut included. */
  iterations: number;
  /** The relative residuals of each converged step. */
  residuals: number[][];
  /** The time of the problem's fastest assembly of its Jacobian. */
  assemblySeconds: number;
}

/** A solve that could not go on. `last` is its last converged state, or its start. */
export class StoppedError<P = object, S = State<P>> extends SolveError {
  override name = 'StoppedError';

  constructor(
    message: string,
    readonly reason: Reason,
    readonly last: S,
  ) {
    super(message);
  }
}

const optionNames = [
  'from',
  'load',
  'duration',
  'parameters',
  'steps',
  'maxCuts',
  'onStep',
  'tolerance',
  'maxIterations',
  'solver',
];
/** As a fraction of a step. Truncation errors go with its square, and rounding errors with the inverse of that. */
const SETTLING_STEP = 2 ** -10;
/** As a fraction of a step. A leap that is still there in a step this short is a snap of the structure itself. */
const SNAP_STEP = 2 ** -6;
const short = (x: number): number => Number(x.toPrecision(6));

/** Load, time and parameters at a fraction of the way. */
function pathOf<P extends object>(
  from: State<P>,
  { load = 1, duration = 1, parameters = {} }: SolveOptions<P>,
): (s: number) => Pick<State<P>, 'load' | 'time' | 'parameters'> {
  for (const name of Object.keys(parameters))
    if (!(name in from.parameters)) throw unknownName('parameter', name, Object.keys(from.parameters));
  const ends = [
    { load: from.load, time: from.time, parameters: from.parameters },
    { load, time: from.time + duration, parameters: { ...from.parameters, ...parameters } },
  ];
  const [a, b] = ends.map((end) => numbersOf(end, ends[0], 'The target'));
  if (!b.every(Number.isFinite) || duration < 0)
    throw new InputError('The load, the parameters and the duration must be finite, and the duration not negative.');
  return (s) => filled(ends[0], s === 1 ? b : a.map((x, k) => x + s * (b[k] - x)), { at: 0 }) as (typeof ends)[0];
}

function follow<F, P extends object>(problem: Problem<F, P>, options: SolveOptions<P>): Solution<P> {
  const { from = problem.start, steps = 1, maxCuts = 12, onStep } = options;
  const path = pathOf(from, options);
  const solution: Omit<Solution<P>, 'assemblySeconds'> = { state: from, iterations: 0, residuals: [] };
  let begun = problem.advance(from);
  // `done` counts in steps; it and `length` are exact in binary.
  for (let done = 0, length = 1, successes = 0; done < steps;) {
    const reach = begun.step <= problem.settling ? Math.min(length, SETTLING_STEP) : length;
    const end = Math.min(done + reach, Math.floor(done) + 1);
    const target = path(end / steps);
    const report = { step: begun.step, load: target.load, time: target.time };
    let converged: Converged<P>;
    try {
      const state = { ...begun, ...target, dt: target.time - begun.time };
      converged = newton(problem, problem.definition.prepare?.(state) ?? state, options);
    } catch (error) {
      if (!(error instanceof NewtonError)) throw error;
      const { reason, residuals } = error;
      solution.iterations += Math.max(0, residuals.length - 1);
      monitor.step({ ...report, fraction: done / steps, residuals, cut: reason });
      length = (end - done) / 2;
      successes = 0;
      // No shorter step mends a system that is singular from the very start.
      if (length >= 2 ** -maxCuts && !(reason === 'singular' && !residuals.length && !done)) continue;
      const { load, time, parameters } = solution.state;
      const varied = Object.keys(options.parameters ?? {}).map(
        (name) => `${name} = ${JSON.stringify(parameters[name as keyof P])}`,
      );
      const reached = [
        `load ${short(load)}`,
        ...(options.duration === undefined ? [] : [`time ${short(time)}`]),
        ...varied,
      ];
      throw new StoppedError(
        `The solve stopped after ${reached.join(', ')} (${reason}). ${error.message}`,
        reason,
        solution.state,
      );
    }
    solution.iterations += converged.iterations;
    if (end - done > Math.max(SNAP_STEP, 2 ** -maxCuts) && problem.definition.leaps?.(begun, converged.state)) {
      monitor.step({ ...report, fraction: done / steps, residuals: converged.residuals, cut: 'too far' });
      length = (end - done) / 2;
      successes = 0;
      continue;
    }
    done = end;
    solution.state = converged.state;
    solution.residuals.push(converged.residuals);
    monitor.step({ ...report, fraction: done / steps, residuals: converged.residuals });
    onStep?.(converged.state, { ...converged, whole: Number.isInteger(done) });
    if (++successes >= 2) {
      length = Math.min(1, 2 * length);
      successes = 0;
    }
    if (done < steps) begun = problem.advance(converged.state);
  }
  return { ...solution, assemblySeconds: problem.system.fastestTangent };
}

export function checkSteps({ steps = 1 }: { steps?: number }): void {
  if (!Number.isInteger(steps) || steps < 1)
    throw new InputError(`The number of steps must be a whole number from 1 up, not ${steps}.`);
}

/** Solves a problem by Newton's method, in steps of load, time or parameters. */
export function solve<F, P extends object>(problem: Problem<F, P>, options: SolveOptions<P> = {}): Solution<P> {
  requireKeys('option', options, optionNames);
  checkSteps(options);
  return monitor.guard(() => withFixedCaptures(() => follow(problem, options)));
}
