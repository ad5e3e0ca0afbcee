// Beams and plates by collocation of the fourth-order equation (Reali and Gomez).
import { InputError } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { type Problem, problem } from '../../assembly/problem.js';
import type { Point, Prescribed, ScalarAt, Term } from '../../assembly/terms.js';
import { sideNames } from '../../geometry/spline/sides.js';
import { requireOrder, type Row, rowRegion } from '../../spaces/spline/collocation.js';
import { withProblem } from '../conditions.js';
import { loadedRows, withSupports } from './conditions.js';
import { conditionsOf, type Datum, type Edge } from './edges.js';
import { type BeamOptions, beamOptions, type PlateOptions, plateOptions } from './options.js';
import { cornerForce, edgeForce, edgeMoment, moments, pressure, type Section, shear } from './resultants.js';
import { bendingRows, forceRows, freeCorners, interiorRows } from './rows.js';

type Load = number | ((x: number[]) => number);
type Deflection = { w: object };

/** The problem of a plate or beam. Like every model it has a `problem`, which is itself. */
type Bending = Problem<Deflection, Section> & { readonly problem: Problem<Deflection, Section> };

const loadAt = (load: Load, at: Point): number => at.load * (typeof load === 'number' ? load : load(at.x));
const datumAt = (datum: Datum, at: Point): number =>
  at.load * (typeof datum === 'number' ? datum : datum(at.x, at.normal));

function bending(options: PlateOptions, dimension: number, model: string): Bending {
  const { space, stiffness, poisson, supports, loads = [], load = 0, cornerForce: atCorners = 0 } = options;
  const { domain } = space;
  if (domain.patches.length > 1 || domain.cellDimension !== dimension || domain.dimension !== dimension)
    throw new InputError(`${model} needs one ${dimension > 1 ? 'surface in 2D' : 'curve in 1D'} as its geometry.`);
  if (domain.topology.boundary.length < 2 * dimension)
    throw new InputError(`${model} needs a patch none of whose sides is collapsed or joined to another.`);
  requireOrder(space, 4, model);
  if (!supports && !options.edges) throw new InputError(`${model} needs "supports".`);
  const edges = withSupports(space, conditionsOf(options.edges ?? {}, 2 * dimension, !!supports), supports ?? []);
  if (edges.every((edge) => 'force' in edge)) throw new InputError(`${model} needs a side with a given deflection.`);

  const terms: Term<Deflection, Section>[] = [];
  const collocate = (name: string, rows: Row[], residual: (w: ScalarAt, at: Point<Section>) => number) => {
    if (rows.length)
      terms.push({ name, on: rowRegion(domain, name, rows), strong: ({ w }, at) => ({ w: residual(w, at) }) });
  };
  collocate('equilibrium', interiorRows(space), (w, at) => pressure(w, at.parameters) - loadAt(load, at));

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
  loads.forEach((given, k) => {
    for (const { rows, value } of loadedRows(space, edges, given, `Load ${k}`))
      collocate(`load ${k}`, rows, (_, at) => -loadAt(value, at));
  });
  return withProblem(problem({ fields: { w: { space } }, parameters: { stiffness, poisson }, terms, prescribed }));
}

/** D Δ²w = load on one patch, for the field `w`. */
export function kirchhoffPlate(options: PlateOptions): Bending {
  is.check(plateOptions, options, 'The options of kirchhoffPlate');
  return bending(options, 2, 'A Kirchhoff plate');
}

/** EI w⁗ = load, for the field `w`. */
export function bernoulliBeam(options: BeamOptions): Bending {
  is.check(beamOptions, options, 'The options of bernoulliBeam');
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
