// The loads that make a given displacement the solution, and the errors against it.
import { InputError } from '../../../transforms/errors.js';
import { dot, scale, subtract } from '../../../transforms/math/tensor.js';
import { memo } from '../../../transforms/memo.js';
import type { Field } from '../../assembly/terms.js';
import { combinations } from '../../geometry/grid.js';
import { greville } from '../../geometry/spline/knots.js';
import { splines } from '../../spaces/spline/splines.js';
import type { SplineDomain, SplineSpace } from '../../spaces/spline/types.js';
import { type End, endRegion, type Facet, facetRegion, grouped, type Holders } from './edges.js';
import { density, smallStrains } from './energy.js';
import { bendingMoment, edgeForce, loadFor, twist } from './forces.js';
import { composed, type Jet, jetOf } from './jets.js';
import type { At, ShellAt, ShellOptions, ShellTerm } from './options.js';
import { rotationOf } from './rotations.js';

type Exact = NonNullable<ShellOptions['exact']>;
type Pointwise<R> = (fields: ShellAt, at: At) => R;

const sharedFunctions = new WeakMap<object, Map<string, unknown>>();
const noExactSolution = {};

/** One function for each exact solution and key, so that another mesh compiles nothing. */
export function shared<R>(exact: Exact | undefined, key: string, make: () => Pointwise<R>): Pointwise<R> {
  const byKey = memo(sharedFunctions, exact ?? noExactSolution, () => new Map());
  return memo(byKey, key, make) as Pointwise<R>;
}

/** The parameters of each patch, as a known field. */
export function parameterField(domain: SplineDomain): Field {
  const space = splines(domain, { degree: 1, glue: false, rational: false });
  const initial = Float64Array.from(space.patches.flatMap(({ bases }) => combinations(bases.map(greville)).flat()));
  return { space, components: 2, known: true, initial };
}

export function exactJet(exact: Exact, { xi }: ShellAt, at: At, order: number): Jet {
  const U = composed(exact, jetOf(at.geometry, order), jetOf(xi, order));
  if (U[0].length !== 3) throw new InputError('"exact" must return three components.');
  return scale(at.load, U);
}

/** The load on the surface, and those on whatever of the edges and corners is not held. */
export function naturalTerms(
  exact: Exact,
  space: SplineSpace,
  facets: Facet[],
  ends: End[],
  rule: number,
): ShellTerm[] {
  const free = ({ holders }: { holders: Holders }): number[] => [0, 1, 2].map((c) => (holders[c] ? 0 : 1));
  const isLoaded = (item: { holders: Holders }): boolean => free(item).includes(1);
  const work = (name: string, force: typeof twist, order: number, shares: number[]): Pointwise<number> =>
    shared(exact, `${name} ${shares}`, () => (fields, at) => {
      const f = force(jetOf(at.geometry, order), exactJet(exact, fields, at, order), at.parameters, at.normal);
      return -shares.reduce((sum, share, c) => sum + share * f[c] * fields.u.value[c], 0);
    });
  const surface = shared(exact, 'surface load', () => (fields, at) => {
    return -dot(loadFor(jetOf(at.geometry, 4), exactJet(exact, fields, at, 4), at.parameters), fields.u.value);
  });
  const moment = shared(exact, 'edge moment', () => (fields, at) => {
    const X = jetOf(at.geometry, 2);
    const B = bendingMoment(X, exactJet(exact, fields, at, 2), at.parameters, at.normal);
    return -B * rotationOf(X, jetOf(fields.u, 2), at.normal);
  });
  const hinged = facets.filter(({ holders }) => !holders[3]);
  return [
    { name: 'manufactured load', rule, energy: surface },
    ...grouped(facets.filter(isLoaded), free).map((own) => ({
      on: facetRegion(space, own, rule),
      energy: work('edge load', edgeForce, 3, free(own[0])),
    })),
    ...grouped(ends.filter(isLoaded), (end) => scale(end.sign, free(end))).map((own) => ({
      on: endRegion(own),
      energy: work('corner load', twist, 2, scale(own[0].sign, free(own[0]))),
    })),
    ...(hinged.length ? [{ on: facetRegion(space, hinged, rule), energy: moment }] : []),
  ];
}

/** The squares of the L² and energy norms, of the error and then of the exact solution. */
export const errorSquares = (exact: Exact): Pointwise<number[][]> =>
  shared(exact, 'errors', () => (fields, at) => {
    const X = jetOf(at.geometry, 2);
    const U = exactJet(exact, fields, at, 2);
    return [subtract(jetOf(fields.u, 2), U), U].map((V) => [
      dot(V[0], V[0]),
      density(smallStrains, X, V, at.parameters),
    ]);
  });
