// A second-order equation, collocated (Orlich 2022).
import { InputError } from '../../../transforms/errors.js';
import { subtract } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { type Problem, problem } from '../../assembly/problem.js';
import type { Field, Prescribed, Term } from '../../assembly/terms.js';
import { extent } from '../../geometry/points.js';
import { allSides, type Side, sideKey, sideLabel } from '../../geometry/spline/sides.js';
import { familyRows, requireOrder, rowRegion, superconvergentSites } from '../../spaces/spline/collocation.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { datumAt, refuseBoth, withProblem } from '../conditions.js';
import { type Equations, leastSquares } from './least-squares.js';
import { type Collocation, collocationOptions } from './options.js';

type Unknown<C> = { u: C extends number ? { components: number } : object };
type Condition = { on: string } & ({ value: Prescribed['value'] } | { residual: Equations['residual'] });

const listed = (value: number | readonly number[]): number[] => (typeof value === 'number' ? [value] : [...value]);

/** The conditions of both spellings, with their values as the problem takes them. */
function conditionsOf({ boundary = [], supports = [] }: Collocation): Condition[] {
  const unclear = boundary.find((one) => 'value' in one === 'residual' in one);
  if (unclear) throw new InputError(`The condition on "${unclear.on}" must have either a value or a residual.`);
  const supported = supports.map((support): Condition => {
    const { on, value, residual } = support;
    refuseBoth(`The support on "${on}"`, support, ['value'], ['residual']);
    if (residual) return { on, residual };
    if (typeof value !== 'function') return { on, value };
    return {
      on,
      value(x, at) {
        const given: number | readonly number[] = value(x, at);
        return typeof given === 'number' ? at.load * given : listed(given).map((one) => at.load * one);
      },
    };
  });
  return [...boundary, ...supported];
}

/** The equation less its sources. */
function residualOf({ equation, loads = [], components }: Collocation): Equations['residual'] {
  if (!loads.length) return equation;
  return (u, at) => {
    let residual = listed(equation(u, at));
    for (const { source } of loads) {
      const given = listed(datumAt(source, at.x, at)).map((one) => at.load * one);
      if (given.length !== residual.length) throw new InputError('A source must have one number for each component.');
      residual = subtract(residual, given);
    }
    return components ? residual : residual[0];
  };
}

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
): Problem<Unknown<C>, P> & { readonly problem: Problem<Unknown<C>, P> } {
  is.check(collocationOptions, description, 'The options of collocation');
  // Only the caller's types tell a scalar equation from a system.
  const options = description as unknown as Collocation;
  const { space, points = 'greville', components, parameters, initial } = options;
  const { domain } = space;
  requireOrder(space, 2, 'Collocation');
  const boundary = conditionsOf(options);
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
  const equations: Equations[] = [{ name: 'the equation', rows: inside, residual: residualOf(options) }];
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
  const strongTerm = ({ name, rows, residual }: Equations): Term => ({
    name,
    on: rowRegion(domain, name, rows),
    strong: ({ u }, at) => ({ u: residual(u, at) }),
  });
  // In least squares only the rows inside, which come first, may have a misfit. Those on the boundary hold exactly.
  const alpha = extent(domain.patches.flatMap((shape) => shape.points)) ** -2;
  const slack = (k: number) => (k ? 0 : alpha);
  const augmented = points === 'least-squares' ? leastSquares(domain, equations, slack, components) : undefined;
  if (augmented) fields.multiplier = augmented.multiplier;
  const terms = augmented?.terms ?? equations.map(strongTerm);
  return withProblem(problem({ fields, parameters, terms, prescribed }) as unknown as Problem<Unknown<C>, P>);
}
