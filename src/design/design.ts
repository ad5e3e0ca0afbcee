// A design: variables → start state → quantities → objective and constraints, and the chain rule through all three.
import { jvp, vjp } from '../../transforms/derivatives.js';
import { InputError, requireKeys, SolveError, unknownName } from '../../transforms/errors.js';
import { unitVector } from '../../transforms/verify/directions.js';
import { isFinite } from '../assembly/assembler.js';
import { numbersOf } from '../assembly/inputs.js';
import { withFixedCaptures } from '../assembly/integrand.js';
import type { Problem } from '../assembly/problem.js';
import type { State } from '../assembly/terms.js';
import { axpy } from '../linalg/vectors.js';
import { defaultContext } from '../solvers/context.js';
import type { AnyProblem } from './adjoint/variation.js';
import type { DesignDefinition, Measured, Numbers, Plain, Quantity } from './definition.js';
import { flat, labelsOf, shaper } from './flat.js';
import { checkMovable, checkProblem } from './refusals.js';
import { type Run, Simulation } from './simulation.js';
import { Start } from './start.js';

/** `adjoint` costs a linear solve for each output, and `direct` one for each variable. By default, the cheaper. */
export type Mode = 'adjoint' | 'direct';

export interface Gradients<V> {
  objective: Plain<V>;
  /** For each constraint, the gradient of each of its numbers. */
  constraints: Record<string, Plain<V>[]>;
}

/** One design, solved. */
export interface Evaluation<P = object, V = Numbers, Q = object> {
  variables: Plain<V>;
  state: State<P>;
  quantities: Measured<Q>;
  objective: number;
  constraints: Record<string, number[]>;
  gradients(options?: { mode?: Mode }): Gradients<V>;
}

type Outputs = (inputs: [quantities: unknown, variables: unknown]) => number[];

/** The objective, then the numbers of each constraint. */
export const outputsOf = ({ objective, constraints }: Evaluation): Float64Array => flat([objective, constraints]);

/** The gradient of each output. */
export const rowsOf = ({ objective, constraints }: Gradients<Numbers>): Float64Array[] =>
  [objective, ...Object.values(constraints).flat()].map(flat);

const guarded = <T>(run: () => T): T => defaultContext().guard(() => withFixedCaptures(run));

/** Variables, an objective and constraints on a problem, as `design` makes them. */
export class Design<F = unknown, P extends object = object, V = Numbers, Q = object> {
  private readonly start: Start;
  private readonly simulation: Simulation;
  private readonly functions: {
    f: Outputs;
    forward: (v: unknown, x: unknown) => unknown;
    backward: (w: number[], x: unknown) => unknown[];
  }[];
  private readonly runs = new WeakMap<object, Run>();
  /** Turns a flat vector into variables. */
  readonly shaped: (numbers: ArrayLike<number>) => Plain<V>;

  constructor(
    readonly problem: Problem<F, P>,
    readonly definition: DesignDefinition<F, P, V, Q>,
  ) {
    const loose = definition as unknown as DesignDefinition;
    const own = problem as unknown as AnyProblem;
    const { variables, quantities, objective, constraints = {}, parametric = [] } = loose;
    const optional = ['changes', 'morph', 'constraints', 'solve', 'checkpoints', 'parametric'];
    requireKeys('key of a design', loose, ['variables', 'quantities', 'objective', ...optional]);
    if (!flat(variables).length || !quantities || typeof objective !== 'function')
      throw new InputError('A design needs "variables", "quantities" and an "objective" function.');
    for (const [name, constraint] of Object.entries(constraints)) {
      requireKeys(`key of the constraint "${name}":`, constraint, ['of', 'equals', 'min', 'max']);
      if (typeof constraint.of !== 'function')
        throw new InputError(`The constraint "${name}" needs a function, in "of".`);
    }
    checkProblem(own);
    this.shaped = shaper(variables as Plain<V>);
    this.start = new Start(own, loose);
    if (this.start.varied.geometry) checkMovable(own, Object.values(quantities) as never, parametric);
    this.simulation = new Simulation(own, loose, this.start.varied);
    this.functions = [objective, ...Object.values(constraints).map(({ of }) => of)].map((given) => {
      const f: Outputs = ([q, v]) => {
        const value = given(q as never, v as never);
        return typeof value === 'number' ? [value] : (value as number[]);
      };
      return { f, forward: jvp(f) as never, backward: vjp(f) as never };
    });
  }

  /** Solves for one design. With `near`, a steady problem starts from that solution instead of from zero load. */
  evaluate(
    given: Plain<V> | V = this.definition.variables,
    { near }: { near?: Evaluation<P, V, Q> } = {},
  ): Evaluation<P, V, Q> {
    const numbers = numbersOf(given, this.definition.variables, 'The variables');
    const bad = numbers.findIndex((x) => !Number.isFinite(x));
    if (bad >= 0) throw new InputError(`The variable ${labelsOf(given)[bad]} is ${numbers[bad]}.`);
    const variables = this.shaped(numbers);
    const run = guarded(() => this.simulation.run(this.start.at(variables as Numbers), near && this.runs.get(near)));
    const names = Object.keys(this.definition.constraints ?? {});
    const values = this.functions.map(({ f }, k) => {
      const own = f([run.quantities, variables]);
      const name = k ? `The constraint "${names[k - 1]}"` : 'The objective';
      if (!own?.every?.((x) => typeof x === 'number') || (!k && own.length !== 1))
        throw new InputError(`${name} must return a number${k ? ' or a list of numbers' : ''}.`);
      if (!own.every(Number.isFinite)) throw new SolveError(`${name} is ${own.find((x) => !Number.isFinite(x))}.`);
      return [...own];
    });
    const named = <T>(lists: T[][]): Record<string, T[]> =>
      Object.fromEntries(names.map((name, k) => [name, lists[k + 1]]));
    const evaluation: Evaluation<P, V, Q> = {
      variables,
      state: run.history.last as State<P>,
      quantities: run.quantities as Measured<Q>,
      objective: values[0][0],
      constraints: named(values),
      gradients: ({ mode = values.flat().length > numbers.length ? 'direct' : 'adjoint' } = {}) => {
        if (mode !== 'adjoint' && mode !== 'direct') throw unknownName('mode', mode, ['adjoint', 'direct']);
        const rows = guarded(() => this[mode](run, variables as Numbers, values));
        if (!rows.every(isFinite)) throw new SolveError('The gradient of the design is not finite.');
        const lists = values.map(({ length }) => rows.splice(0, length).map(this.shaped));
        return { objective: lists[0][0], constraints: named(lists) };
      },
    };
    this.runs.set(evaluation, run);
    return evaluation;
  }

  private adjoint(run: Run, variables: Numbers, values: number[][]): Float64Array[] {
    const partials = this.functions.flatMap(({ backward }, k) =>
      values[k].map((_, i) => backward([...unitVector(values[k].length, i)], [run.quantities, variables]).map(flat)),
    );
    const bars = this.simulation.pull(
      run,
      partials.map(([byQuantity]) => byQuantity),
    );
    return bars.map((bar, i) => axpy(1, this.start.pull(variables, run.history.start, bar), partials[i][1]));
  }

  private direct(run: Run, variables: Numbers, values: number[][]): Float64Array[] {
    const { length } = flat(variables);
    const units = Array.from({ length }, (_, j) => this.shaped(unitVector(length, j)) as Numbers);
    const directions = units.map((unit) => this.start.push(variables, run.history.start, unit));
    const shaped = shaper(run.quantities);
    const columns = this.simulation
      .push(run, directions)
      .map((change, j) =>
        flat(this.functions.map(({ forward }) => forward([shaped(change), units[j]], [run.quantities, variables]))),
      );
    return values.flat().map((_, i) => Float64Array.from(columns, (column) => column[i]));
  }
}

/** States what may change in a problem and what is wanted of it. Every derivative comes from the source. */
export const design = <F, P extends object, V extends Numbers, Q extends Record<string, Quantity<F, P>>>(
  problem: Problem<F, P>,
  definition: DesignDefinition<NoInfer<F>, NoInfer<P>, V, Q>,
): Design<F, P, V, Q> => new Design(problem, definition);
