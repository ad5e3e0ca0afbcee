// Solves for a map: by the solver that was asked for, and in pseudo-time if that fails.
import { isRetriable } from '../../../transforms/errors.js';
import type { State } from '../../assembly/terms.js';
import type { Patch } from '../../geometry/spline/patch.js';
import { andersonIn } from '../../solvers/anderson.js';
import type { Context } from '../../solvers/context.js';
import type { Converged } from '../../solvers/iteration.js';
import { newtonIn } from '../../solvers/newton.js';
import { type BeginStep, pseudoTimeIn } from '../../solvers/pseudo-time.js';
import type { GridParameters } from './equations.js';
import { type Grid, gridOf } from './grid.js';
import type { ParameterizeOptions } from './options.js';

type Strategy = Pick<ParameterizeOptions, 'solver' | 'preconditioner'>;

/** One solve on the way. */
export interface Stage {
  label: string;
  /** Relative to the first. */
  residuals: number[];
}

const beginStep: BeginStep<GridParameters> = (state, inverseStep) => ({
  ...state,
  fields: { ...state.fields, before: state.fields.x },
  parameters: { ...state.parameters, drag: inverseStep },
});

function converge(
  context: Context,
  { problem }: Grid,
  from: State<GridParameters>,
  { solver, preconditioner }: Strategy,
): Converged<GridParameters> {
  if (solver === 'pseudo-time') return pseudoTimeIn(context, problem, from, beginStep);
  if (solver === 'anderson') return andersonIn(context, problem, from, { preconditioner });
  return newtonIn(context, problem, from);
}

/** The patch whose inner control points solve the grid's equations. The solve is added to `stages`. */
export function relax(
  context: Context,
  grid: Grid,
  start: Patch,
  strategy: Strategy,
  label: string,
  stages: Stage[] = [],
): Patch {
  const { solver = 'newton' } = strategy;
  try {
    const { state, residuals } = converge(context, grid, grid.stateOf(start), strategy);
    stages.push({ label: `${label}, ${solver}`, residuals });
    return grid.shapeOf(state);
  } catch (error) {
    if (!isRetriable(error) || solver === 'pseudo-time') throw error;
    if (solver === 'anderson') context.warn(`Anderson acceleration failed (${label}), so pseudo-time takes over.`);
    return relax(context, grid, start, { solver: 'pseudo-time' }, label, stages);
  }
}

/** Unfolds a map of the given area, by minimising an energy whose pole at J = 0 is sharpened step by step. */
export function untangled(context: Context, start: Patch, area: number, stages: Stage[]): Patch {
  const grid = gridOf(start, 'untangling');
  let shape = start;
  for (const softness of [1, 0.3, 0.1, 0.03, 0.01, 0.003]) {
    const from = { ...grid.stateOf(shape), parameters: { drag: 0, softness, area } };
    const { state, residuals } = pseudoTimeIn(context, grid.problem, from, beginStep);
    stages.push({ label: `untangling, ${shape.points.length} points, softness ${softness}`, residuals });
    shape = grid.shapeOf(state);
  }
  return shape;
}
