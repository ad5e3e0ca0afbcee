// A second-order equation, collocated (Orlich 2022).
import { InputError, requireKeys, unknownName } from '../../../transforms/errors.js';
import { type Problem, problem } from '../../assembly/problem.js';
import type { Field, Point, Prescribed, ScalarAt, Term, VectorAt } from '../../assembly/terms.js';
import { extent } from '../../geometry/points.js';
import { allSides, type Side, sideKey, sideLabel } from '../../geometry/spline/sides.js';
import { families, type Family } from '../../spaces/spline/collocation-families.js';
import { familyRows, requireOrder, rowRegion, superconvergentSites } from '../../spaces/spline/collocation.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { type Equations, leastSquares } from './least-squares.js';

type Residual<C, P> = (u: C extends number ? VectorAt : ScalarAt, at: Point<P>) => C extends number ? number[] : number;

export interface Collocation<C extends number | undefined = undefined, P = object> {
  space: SplineSpace;
  /** Greville's by default. */
  points?: Family | 'least-squares';
  /** Leave it out for a scalar equation. */
  components?: C;
  parameters?: P;
  initial?: Field['initial'];
  /** What must vanish inside. */
  equation: Residual<NoInfer<C>, NoInfer<P>>;
  /** For every side, the values of u or what must vanish there. At a corner values come first, and residuals add up. */
  boundary: ({ on: string } & (
    { value: Prescribed<NoInfer<P>>['value'] } | { residual: Residual<NoInfer<C>, NoInfer<P>> }
  ))[];
}

type Unknown<C> = { u: C extends number ? { components: number } : object };

const keys = ['space', 'points', 'components', 'parameters', 'initial', 'equation', 'boundary'];

/** A side without a condition would have no equations, and stay at zero. */
function checkSides({ domain, patches }: SplineSpace, groups: string[]): void {
  const covered = new Map<number, string>();
  for (const on of groups)
    for (const part of domain.parts(on)) {
      if (part.side === undefined || part.cells)
        throw new InputError(`A boundary condition of collocation needs whole sides, which "${on}" is not.`);
      const key = sideKey(part as Side);
      if (covered.has(key))
        throw new InputError(
          `Both "${covered.get(key)}" and "${on}" put a condition on ${sideLabel(domain.patches, part as Side)}.`,
        );
      covered.set(key, on);
    }
  const bare = allSides(domain.patches).find(
    (side) => !covered.has(sideKey(side)) && !patches[side.patch].bases[side.side >> 1].period,
  );
  if (bare)
    throw new InputError(
      `Collocation needs a condition on every side, but ${sideLabel(domain.patches, bare)} has none. On "interfaces", give the outward flux as the residual.`,
    );
}

/** The problem for the field `u`, linear or not. */
export function collocation<C extends number | undefined = undefined, P extends object = object>(
  description: Collocation<C, P>,
): Problem<Unknown<C>, P> {
  requireKeys('option', description, keys);
  const {
    space,
    points = 'greville',
    components,
    parameters,
    initial,
    equation,
    boundary,
  } = description as unknown as Collocation;
  const { domain } = space;
  const known = [...families, 'least-squares'];
  if (!known.includes(points)) throw unknownName('family of points', points, known);
  requireOrder(space, 2, 'Collocation');
  const unclear = boundary.find((one) => !['on,value', 'on,residual'].includes(Object.keys(one).sort().join()));
  if (unclear) throw new InputError(`The condition on "${unclear.on}" must have either a value or a residual.`);
  checkSides(
    space,
    boundary.map(({ on }) => on),
  );

  const prescribed = boundary.flatMap((one) => ('value' in one ? [{ field: 'u', ...one }] : []));
  const held = new Set(prescribed.flatMap(({ on }) => [...space.trace(on).nodes]));
  // The two sides of an interface may run opposite ways, and only Greville's points are sure to coincide then.
  const onSides = points === 'least-squares' || domain.topology.interfaces.length ? 'greville' : points;
  const inside =
    points === 'least-squares'
      ? domain.patches.flatMap((_, k) => superconvergentSites(space, k)).map((site, k) => ({ ...site, node: -1 - k }))
      : domain.parts().flatMap((part) => familyRows(space, part, points));
  const equations: Equations[] = [{ name: 'the equation', rows: inside, residual: equation }];
  for (const condition of boundary) {
    if (!('residual' in condition)) continue;
    const rows = domain.parts(condition.on).flatMap((part) => familyRows(space, part, onSides));
    equations.push({
      ...condition,
      name: `the condition on "${condition.on}"`,
      rows: rows.filter(({ node }) => !held.has(node)),
    });
  }

  const fields: Record<string, Field> = { u: { space, components, initial } };
  const square = ({ name, rows, residual }: Equations): Term => ({
    name,
    on: rowRegion(domain, name, rows),
    strong: ({ u }, at) => ({ u: residual(u, at) }),
  });
  // Boundary rows hold exactly.
  const alpha = extent(domain.patches.flatMap((shape) => shape.points)) ** -2;
  const slack = (k: number) => (k ? 0 : alpha);
  const augmented = points === 'least-squares' ? leastSquares(domain, equations, slack, components) : undefined;
  if (augmented) fields.multiplier = augmented.multiplier;
  const terms = augmented?.terms ?? equations.map(square);
  return problem({ fields, parameters, terms, prescribed }) as unknown as Problem<Unknown<C>, P>;
}
