// Δ²u = f on several patches: on a C¹ space as it stands, on a C⁰ space by Nitsche's method (Weinmüller and Takacs 2022).
import { InputError, requireKeys } from '../../../transforms/errors.js';
import { dot, subtract, trace } from '../../../transforms/math/tensor.js';
import { type Problem, problem } from '../../assembly/problem.js';
import type { Point, ScalarAt, Term, VectorAt } from '../../assembly/terms.js';
import { basisSize } from '../../geometry/spline/knots.js';
import { patchLabel, sideLabel, sideLayer } from '../../geometry/spline/sides.js';
import { defaultContext } from '../../solvers/context.js';
import { type BoundaryData, withBoundary } from '../../spaces/smooth/boundary.js';
import type { SmoothSpace } from '../../spaces/smooth/combined.js';
import { edgesOf } from '../../spaces/smooth/edges.js';
import { interfaceRegion } from '../../spaces/spline/interface-region.js';
import { requireSmoothness } from '../../spaces/spline/splines.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { checkDatum } from '../plate/edges.js';
import { wedge } from '../../geometry/points.js';
import { datumAt, requireCovered } from './conditions.js';
import { fluxBound } from './stabilisation.js';

type Unknown = { u: object };

export interface BiharmonicOptions {
  /** A smooth space, or a glued one from `splines`, whose interfaces then get Nitsche's terms. */
  space: SmoothSpace | SplineSpace;
  load?: number | ((x: number[]) => number);
  /** Every side needs a value, and a slope or a Laplacian. */
  boundary: readonly BoundaryData[];
  /** Nitsche's η, as a multiple of the estimate that ensures stability; 1 by default. */
  stabilisation?: number;
}

/** 1 / h, from how fast the normal crosses the cells on both sides. */
function closeness({ geometry, normal }: Point): number {
  const rate = (side: VectorAt) => {
    const a = side.local(0);
    const b = side.local(1);
    return Math.sqrt((wedge(a, normal) ** 2 + wedge(b, normal) ** 2) / wedge(a, b) ** 2);
  };
  return (rate(geometry) + rate(geometry.other)) / 2;
}

const meanLaplacian = (u: ScalarAt) => (trace(u.hess) + trace(u.other.hess)) / 2;
const flux = ({ u }: { u: ScalarAt }, at: Point) => (0.5 * meanLaplacian(u) ** 2) / closeness(at);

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

/** The problem for the field `u`. It is linear, and the load factor has no effect on it. */
export function biharmonic(options: BiharmonicOptions): Problem<Unknown> {
  requireKeys('option', options, ['space', 'load', 'boundary', 'stabilisation']);
  const { space, load = 0, boundary, stabilisation = 1 } = options;
  const smooth = 'smoothness' in space;
  if (!(stabilisation > 0 && stabilisation < Infinity) || (smooth && 'stabilisation' in options))
    throw new InputError(`The stabilisation is a positive number for a space that is only C⁰, not ${stabilisation}.`);
  checkDatum(load, 'The load');
  if (!smooth) requireGlued(space);
  const rough = space.domain.cells.grids.findIndex(({ joints }) =>
    joints.flat().some(({ continuity }) => continuity < 2),
  );
  if (smooth && rough >= 0)
    defaultContext().warn(
      `The map of ${patchLabel(space.domain.patches, rough)} is only C¹ at a knot, where the approximate C¹ space converges slowly. Split the patch there, or use Nitsche's method.`,
    );
  const unclear = boundary.find(
    ({ value, slope, laplacian }) => value === undefined || (slope === undefined) === (laplacian === undefined),
  );
  if (unclear) throw new InputError(`The condition on "${unclear.on}" needs a value, and a slope or a laplacian.`);
  requireCovered(space.domain, boundary, 'The biharmonic equation');

  const u = withBoundary(
    space,
    boundary.map((condition) => ({ ...condition, laplacian: undefined })),
  );
  const terms: Term<Unknown>[] = [
    { energy: ({ u }, { x }) => 0.5 * trace(u.hess) ** 2 - (typeof load === 'number' ? load : load(x)) * u.value },
  ];
  for (const { on, laplacian } of boundary) {
    if (laplacian === undefined || laplacian === 0) continue;
    checkDatum(laplacian, `The laplacian on "${on}"`);
    terms.push({ on, energy: ({ u }, at) => -datumAt(laplacian, at) * dot(u.grad, at.normal) });
  }
  const patchwise = problem<{ u: typeof u }>({ fields: { u }, terms });
  if (smooth || !space.domain.topology.interfaces.length) return patchwise;

  const on = interfaceRegion(space.domain, undefined, 2 * space.degree + 2);
  const eta = 2 * stabilisation * fluxBound(patchwise, [{ on, energy: flux }]);
  const nitsche: Term<Unknown> = {
    name: 'the coupling',
    on,
    energy({ u }, at) {
      const jump = dot(subtract(u.grad, u.other.grad), at.normal);
      return (0.5 * eta * closeness(at) * jump - meanLaplacian(u)) * jump;
    },
  };
  return problem<{ u: typeof u }>({ fields: { u }, terms: [...terms, nitsche] });
}
