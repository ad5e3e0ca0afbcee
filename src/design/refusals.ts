// What the adjoint does not follow is refused, since it would give a wrong gradient without a word.
import { InputError } from '../../transforms/errors.js';
import { refuseBounds } from '../assembly/bounds.js';
import { Problem } from '../assembly/problem.js';
import type { Place } from '../assembly/terms.js';
import { Transient } from '../solvers/dynamics/problem.js';
import type { RegionBlock } from '../spaces/space.js';
import type { AnyProblem } from './adjoint/variation.js';
import type { AnyQuantity } from './measure.js';

export function checkProblem(problem: AnyProblem): void {
  refuseBounds(problem, 'gradients');
  const incremental = Object.keys(problem.fields).find((name) => problem.fields[name].incremental);
  if (incremental || problem.system.terms.some(({ move, term }) => move && !term.guide))
    throw new InputError(
      `${incremental ? `The field "${incremental}" is incremental` : 'A term has "move"'}, so the solution depends on Newton's path and has no exact gradient. Use total unknowns, such as quaternions.`,
    );
  if (problem.definition.prepare || problem.system.terms.some(({ term }) => typeof term.on === 'function'))
    throw new InputError(
      'The mesh or a region of this problem changes from step to step, which gradients cannot follow.',
    );
  const custom = (['advance', 'update', 'gap', 'residual', 'tangent'] as const).find((method) =>
    [Problem, Transient].every(({ prototype }) => problem[method] !== prototype[method]),
  );
  if (custom) throw new InputError(`This kind of problem has its own "${custom}", which gradients cannot follow.`);
}

/** Single points, or one rule that several cells share. Rules made cell by cell come from cuts and projections. */
const isMaterial = ({ sides, weights }: RegionBlock): boolean =>
  sides.length === 1 && (!weights || (sides[0].cells.length !== 1 && weights.length === sides[0].perCell));

/** Constraints and quadratures that were computed from the first shape may not hold on another. */
export function checkMovable(problem: AnyProblem, quantities: AnyQuantity[], parametric: readonly string[]): void {
  const advice = (name: string): string =>
    `may depend on the geometry, which this design moves. If not, say so with parametric: ['${name}'].`;
  for (const [name, { space, known }] of Object.entries(problem.fields))
    if (!known && space.extraction && !space.extraction.parametric && !parametric.includes(name))
      throw new InputError(`The constraints of the space of "${name}" ${advice(name)}`);
  const masses = quantities.flatMap(({ mass }) => (typeof mass === 'object' ? mass : []));
  const places: Place[] = [...problem.system.terms.map(({ term }) => term), ...quantities, ...masses];
  for (const { on } of places) {
    if (typeof on !== 'object' || parametric.includes(on.name)) continue;
    if (!on.blocks.every(isMaterial)) throw new InputError(`The points of the region "${on.name}" ${advice(on.name)}`);
  }
}
