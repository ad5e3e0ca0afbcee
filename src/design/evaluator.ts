// Variables → start state → quantities → objective and constraints, and the chain rule through all three.
import { jvp, vjp } from '../../transforms/derivatives.js';
import { InputError, SolveError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { unitVector } from '../../transforms/verify/directions.js';
import { isFinite } from '../assembly/assembler.js';
import { numbersOf } from '../assembly/inputs.js';
import { axpy } from '../linalg/vectors.js';
import { type Context, contextFor, type ContextOptions, runIn } from '../solvers/context.js';
import type { AnyProblem } from './adjoint/variation.js';
import type { DesignDefinition, Numbers } from './definition.js';
import { type Evaluation, gradientOptions, type Gradients, type Mode } from './evaluation.js';
import { flat, labelsOf, shaper } from './flat.js';
import { checkMovable, checkProblem } from './refusals.js';
import { type Run, Simulation } from './simulation.js';
import { Start } from './start.js';

type Arguments = [quantities: unknown, variables: unknown];

/** The objective or a constraint as a list of numbers, with the products with its derivative. */
interface Output {
  value(at: Arguments): number[];
  forward(direction: unknown, at: Arguments): unknown;
  backward(weights: number[], at: Arguments): unknown[];
}

/** What the gradients of an evaluation are computed from. `values` has a list for each output. */
interface Solved {
  run: Run;
  variables: Numbers;
  values: number[][];
}

function outputOf(given: (quantities: never, variables: never) => number | readonly number[]): Output {
  const value = ([quantities, variables]: Arguments): number[] => {
    const result = given(quantities as never, variables as never);
    return typeof result === 'number' ? [result] : (result as number[]);
  };
  return { value, forward: jvp(value) as never, backward: vjp(value) as never };
}

/** The work of a `Design`, for callers that have their context already. */
export class Evaluator {
  private readonly start: Start;
  private readonly simulation: Simulation;
  /** The objective, then each constraint. */
  private readonly outputs: Output[];
  private readonly constraintNames: string[];
  private readonly solved = new WeakMap<Evaluation, Solved>();
  /** Turns a flat vector into variables. */
  readonly shaped: (numbers: ArrayLike<number>) => Numbers;

  constructor(
    readonly problem: AnyProblem,
    readonly definition: DesignDefinition,
  ) {
    const { variables, quantities, objective, constraints = {}, parametric = [] } = definition;
    checkProblem(problem);
    this.shaped = shaper(variables);
    this.start = new Start(problem, definition);
    if (this.start.varied.geometry) checkMovable(problem, Object.values(quantities) as never, parametric);
    this.simulation = new Simulation(problem, definition, this.start.varied);
    this.outputs = [objective, ...Object.values(constraints).map(({ of }) => of)].map(outputOf);
    this.constraintNames = Object.keys(constraints);
  }

  /** The evaluation's own `gradients` runs with the `inherited` options, and not in this context. */
  evaluate(context: Context, given: Numbers, near?: Evaluation, inherited: ContextOptions = {}): Evaluation {
    const numbers = numbersOf(given, this.definition.variables, 'The variables');
    const bad = numbers.findIndex((x) => !Number.isFinite(x));
    if (bad >= 0) throw new InputError(`The variable ${labelsOf(given)[bad]} is ${numbers[bad]}.`);
    const variables = this.shaped(numbers);
    const nearRun = near && this.solved.get(near)?.run;
    const run = runIn(context, () => this.simulation.run(context, this.start.at(variables), nearRun));
    const values = this.outputs.map((_, k) => this.checkedValue(k, [run.quantities, variables]));
    const evaluation: Evaluation = {
      variables,
      state: run.history.last,
      quantities: run.quantities,
      objective: values[0][0],
      constraints: this.byConstraint(values),
      gradients: (options = {}) => {
        is.check(gradientOptions, options, 'The options of gradients');
        return this.gradients(contextFor(options, contextFor(inherited)), evaluation, options.mode);
      },
    };
    this.solved.set(evaluation, { run, variables, values });
    return evaluation;
  }

  gradients(context: Context, evaluation: Evaluation, mode?: Mode): Gradients<Numbers> {
    const solved = this.solved.get(evaluation)!;
    const { variables, values } = solved;
    const cheaper = values.flat().length > flat(variables).length ? 'direct' : 'adjoint';
    const rows = runIn(context, () => this[mode ?? cheaper](context, solved));
    if (!rows.every(isFinite)) throw new SolveError('The gradient of the design is not finite.');
    const lists = values.map(({ length }) => rows.splice(0, length).map(this.shaped));
    return { objective: lists[0][0], constraints: this.byConstraint(lists) };
  }

  private checkedValue(k: number, at: Arguments): number[] {
    const isObjective = k === 0;
    const name = isObjective ? 'The objective' : `The constraint "${this.constraintNames[k - 1]}"`;
    const numbers = this.outputs[k].value(at);
    if (!numbers?.every?.((x) => typeof x === 'number') || (isObjective && numbers.length !== 1))
      throw new InputError(`${name} must return a number${isObjective ? '' : ' or a list of numbers'}.`);
    const bad = numbers.find((x) => !Number.isFinite(x));
    if (bad !== undefined) throw new SolveError(`${name} is ${bad}.`);
    return [...numbers];
  }

  private byConstraint<T>(byOutput: T[]): Record<string, T> {
    return Object.fromEntries(this.constraintNames.map((name, k) => [name, byOutput[k + 1]]));
  }

  private adjoint(context: Context, { run, variables, values }: Solved): Float64Array[] {
    const partials = this.outputs.flatMap(({ backward }, k) =>
      values[k].map((_, i) => backward([...unitVector(values[k].length, i)], [run.quantities, variables]).map(flat)),
    );
    const byQuantities = partials.map(([byQuantity]) => byQuantity);
    const bars = this.simulation.pull(context, run, byQuantities);
    return bars.map((bar, i) => axpy(1, this.start.pull(variables, run.history.start, bar), partials[i][1]));
  }

  private direct(context: Context, { run, variables, values }: Solved): Float64Array[] {
    const { length } = flat(variables);
    const units = Array.from({ length }, (_, j) => this.shaped(unitVector(length, j)));
    const directions = units.map((unit) => this.start.push(variables, run.history.start, unit));
    const asQuantities = shaper(run.quantities);
    const columns = this.simulation.push(context, run, directions).map((change, j) => {
      const direction = [asQuantities(change), units[j]];
      return flat(this.outputs.map(({ forward }) => forward(direction, [run.quantities, variables])));
    });
    return values.flat().map((_, i) => Float64Array.from(columns, (column) => column[i]));
  }
}
