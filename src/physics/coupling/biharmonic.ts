// Δ²u = f on several patches: on a C¹ space as it stands, on a C⁰ space by Nitsche's method (Weinmüller and Takacs 2022).
import { InputError } from '../../../transforms/errors.js';
import { dot, subtract, trace } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { type Problem, problem } from '../../assembly/problem.js';
import type { Field, Point, Prescribed, ScalarAt, Term, VectorAt } from '../../assembly/terms.js';
import { basisSize } from '../../geometry/spline/knots.js';
import { patchLabel, sideLabel, sideLayer } from '../../geometry/spline/sides.js';
import { warnerFor, warningOptions } from '../../solvers/context.js';
import { type BoundaryData, withBoundary } from '../../spaces/smooth/boundary.js';
import type { SmoothSpace } from '../../spaces/smooth/combined.js';
import { edgesOf } from '../../spaces/smooth/edges.js';
import { aSpace } from '../../spaces/space.js';
import { interfaceRegion } from '../../spaces/spline/interface-region.js';
import { requireSmoothness } from '../../spaces/spline/splines.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { wedge } from '../../geometry/points.js';
import { sourceAt, sourceLoads } from '../collocation/sources.js';
import { aDatum, withProblem } from '../conditions.js';
import { aBoundaryDatum, boundaryDatumAt, requireCovered } from './conditions.js';
import { withLifting } from './lifting.js';
import { fluxBound } from './stabilisation.js';

type Unknown = { u: object };

const aSpaceOfSplines = is.made<SmoothSpace | SplineSpace>(
  'a space from approximateC1 or splines',
  (value) => aSpace.accepts(value) && 'patches' in value.domain,
);

const aCondition = is.record('key of a support', {
  on: is.text,
  value: is.optional(aBoundaryDatum),
  /** Along the outward normal. */
  slope: is.optional(aBoundaryDatum),
  /** In place of a slope. It is a natural condition. */
  laplacian: is.optional(aBoundaryDatum),
});

const biharmonicOptions = is.record('option', {
  /** A smooth space, or a glued one from `splines`, whose interfaces then get Nitsche's terms. */
  space: aSpaceOfSplines,
  /** One for every side. With `on` alone it is clamped, and with a value alone its Laplacian is zero. */
  supports: is.optional(is.list(aCondition)),
  loads: sourceLoads,
  /** Nitsche's η, as a multiple of the estimate that ensures stability; 1 by default. */
  stabilisation: is.optional(is.positive),
  ...warningOptions.shape,
  /** An earlier spelling of a source, which the load factor does not multiply. */
  load: is.optional(aDatum(is.number)),
  /** An earlier spelling of `supports`, which the load factor does not multiply. */
  boundary: is.optional(is.list(aCondition)),
});
export type BiharmonicOptions = is.Infer<typeof biharmonicOptions>;

/** `scaled` says whether the load factor multiplies the data. */
type Condition = BoundaryData & { scaled: boolean };

function conditionsOf({ boundary = [], supports = [] }: BiharmonicOptions): Condition[] {
  const unclear = (on: string): InputError =>
    new InputError(`The condition on "${on}" needs a value, and a slope or a laplacian.`);
  const fixed = boundary.map(({ on, value, slope, laplacian }): Condition => {
    if (value === undefined || (slope === undefined) === (laplacian === undefined)) throw unclear(on);
    return { on, value, slope, laplacian, scaled: false };
  });
  const scaled = supports.map(({ on, value, slope, laplacian }): Condition => {
    if (value === undefined && slope === undefined && laplacian === undefined)
      return { on, value: 0, slope: 0, scaled: true };
    if (value === undefined || (slope !== undefined && laplacian !== undefined)) throw unclear(on);
    return { on, value, slope, laplacian, scaled: true };
  });
  return [...fixed, ...scaled];
}

/** The field that meets the values and slopes. Their fit is linear, so fixed and scaled data are fitted apart. */
function heldField(whole: BiharmonicOptions['space'], conditions: Condition[]): { u: Field; prescribed: Prescribed[] } {
  const fitOf = (wanted: boolean): ReturnType<typeof withBoundary> =>
    withBoundary(
      whole,
      conditions.map(({ on, value, slope, scaled }) => {
        if (scaled === wanted) return { on, value, slope };
        return { on, value: 0, slope: slope === undefined ? undefined : 0 };
      }),
    );
  const hasData = (wanted: boolean): boolean =>
    conditions.some(({ value, slope = 0, scaled }) => scaled === wanted && (value !== 0 || slope !== 0));
  if (!hasData(true)) return { u: fitOf(false), prescribed: [] };
  const fit = fitOf(true);
  const { space, prescribed } = withLifting('u', fit.space, fit.initial);
  const initial = new Float64Array(space.size);
  if (hasData(false)) initial.set(fitOf(false).initial);
  return { u: { space, initial }, prescribed: [prescribed] };
}

/** 1 / h, from how fast the normal crosses the cells on both sides. */
function inverseCellSize({ geometry, normal }: Point): number {
  const rate = (side: VectorAt) => {
    const a = side.local(0);
    const b = side.local(1);
    return Math.sqrt((wedge(a, normal) ** 2 + wedge(b, normal) ** 2) / wedge(a, b) ** 2);
  };
  return (rate(geometry) + rate(geometry.other)) / 2;
}

const meanLaplacian = (u: ScalarAt) => (trace(u.hess) + trace(u.other.hess)) / 2;
const flux = ({ u }: { u: ScalarAt }, at: Point) => (0.5 * meanLaplacian(u) ** 2) / inverseCellSize(at);

function requireGlued(space: SplineSpace): void {
  const { domain, patches } = space;
  edgesOf(domain, "the biharmonic equation with Nitsche's terms", 1);
  requireSmoothness(space, { degree: 2, continuity: 1 }, 'The biharmonic equation');
  for (const { sides } of domain.topology.interfaces) {
    const [a, b] = sides.map(({ patch, side }) =>
      sideLayer(patches[patch].bases.map(basisSize), side).map((i) => patches[patch].nodes[i]),
    );
    if (!a.every((node) => b.includes(node)))
      throw new InputError(
        `The biharmonic equation needs a space that is glued at ${sideLabel(domain.patches, sides[0])}.`,
      );
  }
}

/** The problem Δ²u = source for the field `u`. */
export function biharmonic(options: BiharmonicOptions): Problem<Unknown> & { readonly problem: Problem<Unknown> } {
  is.check(biharmonicOptions, options, 'The options of biharmonic');
  const { space, load = 0, loads = [], stabilisation = 1 } = options;
  const smooth = 'smoothness' in space;
  if (smooth && options.stabilisation !== undefined)
    throw new InputError('The stabilisation is for a space that is only C⁰, but this one is smooth.');
  if (!smooth) requireGlued(space);
  const rough = space.domain.cells.grids.findIndex(({ joints }) =>
    joints.flat().some(({ continuity }) => continuity < 2),
  );
  if (smooth && rough >= 0)
    warnerFor(options)(
      `The map of ${patchLabel(space.domain.patches, rough)} is only C¹ at a knot, where the approximate C¹ space converges slowly. Split the patch there, or use Nitsche's method.`,
    );
  const conditions = conditionsOf(options);
  requireCovered(space.domain, conditions, 'The biharmonic equation');

  const { u, prescribed } = heldField(space, conditions);
  const terms: Term<Unknown>[] = [
    {
      energy({ u }, at) {
        const fixed = typeof load === 'number' ? load : load(at.x);
        return 0.5 * trace(u.hess) ** 2 - (fixed + sourceAt(loads, at)) * u.value;
      },
    },
  ];
  for (const { on, laplacian, scaled } of conditions) {
    if (laplacian === undefined || laplacian === 0) continue;
    terms.push({
      on,
      energy: ({ u }, at) => -(scaled ? at.load : 1) * boundaryDatumAt(laplacian, at) * dot(u.grad, at.normal),
    });
  }
  const problemOf = (own: Term<Unknown>[]): Problem<Unknown> =>
    problem<{ u: Pick<Field, 'space' | 'initial'> }>({ fields: { u }, terms: own, prescribed });
  const patchwise = problemOf(terms);
  if (smooth || !space.domain.topology.interfaces.length) return withProblem(patchwise);

  const on = interfaceRegion(space.domain, undefined, 2 * space.degree + 2);
  const eta = 2 * stabilisation * fluxBound(patchwise, [{ on, energy: flux }]);
  const nitsche: Term<Unknown> = {
    name: 'the coupling',
    on,
    energy({ u }, at) {
      const jump = dot(subtract(u.grad, u.other.grad), at.normal);
      return (0.5 * eta * inverseCellSize(at) * jump - meanLaplacian(u)) * jump;
    },
  };
  return withProblem(problemOf([...terms, nitsche]));
}
