// Beams and plates by collocation of the fourth-order equation (Reali and Gomez).
import { InputError, requireKeys } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import { type Problem, problem } from '../../assembly/problem.js';
import type { Point, Prescribed, ScalarAt, Term } from '../../assembly/terms.js';
import { sideNames } from '../../geometry/spline/sides.js';
import { requireOrder, type Row, rowRegion } from '../../spaces/spline/collocation.js';
import { grevilleSites } from '../../spaces/spline/greville.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { checkDatum, conditionsOf, type Datum, type Edge } from './edges.js';
import { cornerForce, edgeForce, edgeMoment, moments, pressure, type Section, shear } from './resultants.js';
import { bendingRows, forceRows, freeCorners } from './rows.js';

type Load = number | ((x: number[]) => number);
type Deflection = { w: object };

export interface PlateOptions extends Section {
  space: SplineSpace;
  /** Per area, along w. */
  load?: Load;
  /** One for all, or one for each of `left`, `right`, `bottom` and `top`. */
  edges: Edge | Record<'left' | 'right' | 'bottom' | 'top', Edge>;
  /** At the corners that no edge holds. */
  cornerForce?: Load;
}

export interface BeamOptions extends Pick<PlateOptions, 'space' | 'stiffness' | 'load'> {
  ends: Edge | Record<'left' | 'right', Edge>;
}

const loadAt = (load: Load, at: Point): number => at.load * (typeof load === 'number' ? load : load(at.x));
const datumAt = (datum: Datum, at: Point): number =>
  at.load * (typeof datum === 'number' ? datum : datum(at.x, at.normal));

function bending(options: PlateOptions, dimension: number, model: string): Problem<Deflection, Section> {
  const { space, stiffness, poisson, load = 0, cornerForce: atCorners = 0 } = options;
  const { domain } = space;
  if (domain.patches.length > 1 || domain.cellDimension !== dimension || domain.dimension !== dimension)
    throw new InputError(`${model} needs one ${dimension > 1 ? 'surface in 2D' : 'curve in 1D'} as its geometry.`);
  if (domain.topology.boundary.length < 2 * dimension)
    throw new InputError(`${model} needs a patch none of whose sides is collapsed or joined to another.`);
  if (!(stiffness > 0 && stiffness < Infinity))
    throw new InputError(`The stiffness must be positive, not ${stiffness}.`);
  if (!(poisson > -1 && poisson <= 0.5))
    throw new InputError(`Poisson's ratio must be above −1 and at most ½, not ${poisson}.`);
  checkDatum(load, 'The load');
  checkDatum(atCorners, 'The corner force');
  requireOrder(space, 4, model);
  const edges = conditionsOf(options.edges, 2 * dimension);
  if (edges.every((edge) => 'force' in edge)) throw new InputError(`${model} needs a side with a given deflection.`);

  const terms: Term<Deflection, Section>[] = [];
  const collocate = (name: string, rows: Row[], residual: (w: ScalarAt, at: Point<Section>) => number) => {
    if (rows.length)
      terms.push({ name, on: rowRegion(domain, name, rows), strong: ({ w }, at) => ({ w: residual(w, at) }) });
  };
  collocate(
    'equilibrium',
    grevilleSites(space, { patch: 0 }, 2),
    (w, at) => pressure(w, at.parameters) - loadAt(load, at),
  );

  const prescribed: Prescribed<Section>[] = [];
  edges.forEach((edge, side) => {
    const name = `the ${sideNames[side]} side`;
    if ('deflection' in edge) {
      const { deflection } = edge;
      const value =
        typeof deflection === 'number' ? deflection : (x: number[], at: { load: number }) => at.load * deflection(x);
      prescribed.push({ field: 'w', on: `patch0.${sideNames[side]}`, value });
    } else
      collocate(
        name,
        forceRows(space, side),
        (w, at) => edgeForce(w, at.parameters, at.normal, at.geometry, 1 - (side >> 1)) - datumAt(edge.force, at),
      );
    collocate(name, bendingRows(space, edges, side), (w, at) =>
      'slope' in edge
        ? dot(w.grad, at.normal) - datumAt(edge.slope, at)
        : edgeMoment(w, at.parameters, at.normal) - datumAt(edge.moment, at),
    );
  });
  for (const sign of [1, -1])
    collocate(
      'a free corner',
      freeCorners(space, edges, sign > 0),
      (w, at) => sign * cornerForce(w, at.parameters, at.geometry) - loadAt(atCorners, at),
    );
  if (atCorners && !terms.some(({ name }) => name === 'a free corner'))
    throw new InputError('There is a corner force, but every corner is held by an edge.');
  return problem({ fields: { w: { space } }, parameters: { stiffness, poisson }, terms, prescribed });
}

/** D Δ²w = load on one patch, for the field `w`. */
export function kirchhoffPlate(options: PlateOptions): Problem<Deflection, Section> {
  requireKeys('option', options, ['space', 'stiffness', 'poisson', 'load', 'edges', 'cornerForce']);
  return bending(options, 2, 'A Kirchhoff plate');
}

/** EI w⁗ = load, for the field `w`. */
export function bernoulliBeam(options: BeamOptions): Problem<Deflection, Section> {
  requireKeys('option', options, ['space', 'stiffness', 'load', 'ends']);
  return bending({ ...options, poisson: 0, edges: options.ends as Edge }, 1, 'A Bernoulli beam');
}

/** What to `probe`, `sample` or `view` of a beam or plate. */
export const bendingResults = (
  { w }: { w: ScalarAt },
  { parameters }: Point<Section>,
): { deflection: number; slope: number[]; moment: number[][]; shear: number[] } => ({
  deflection: w.value,
  slope: w.grad,
  moment: moments(w, parameters),
  shear: shear(w, parameters),
});
