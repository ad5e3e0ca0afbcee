// Patches joined by one integral over their interfaces (Apostolatos, Schmidt, Wüchner and Bletzinger 2014).
import { InputError } from '../../../transforms/errors.js';
import { dot, subtract } from '../../../transforms/math/tensor.js';
import { memo } from '../../../transforms/memo.js';
import * as is from '../../../transforms/schema.js';
import { Problem } from '../../assembly/problem.js';
import { aProblem } from '../../assembly/schemas.js';
import type { Fields, Point, Term } from '../../assembly/terms.js';
import { basisSize } from '../../geometry/spline/knots.js';
import { sideLayer } from '../../geometry/spline/sides.js';
import { requireJoined } from '../../spaces/smooth/joined.js';
import type { Region } from '../../spaces/space.js';
import { interfaceRegion, type SidePair } from '../../spaces/spline/interface-region.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { type At, fluxOf, listed, otherSide, termsBeside } from './flux.js';
import { mortar } from './mortar.js';
import { fluxBound } from './stabilisation.js';

const couplingOptions = is.record('option of a coupling', {
  /** Nitsche's by default. */
  method: is.optional(is.choice('coupling', ['nitsche', 'penalty', 'lagrange', 'augmented'])),
  /** β of the energy ½ β |[u]|². Nitsche's method estimates it by default, and Lagrange's has none. */
  stiffness: is.optional(is.positive),
  /** γ, the second side's share in Nitsche's flux; ½ by default. */
  weight: is.optional(is.numberThat('a number from 0 to 1', (value) => value >= 0 && value <= 1)),
});
export type CouplingOptions = is.Infer<typeof couplingOptions>;

export interface Coupled<F, P extends object> {
  problem: Problem<F, P>;
  /** The β that it uses. */
  stiffness: number;
  /** For `integrate`: there `u.other` is the second side. */
  interfaces: Region;
}

function checkOptions(options: CouplingOptions): void {
  is.check(couplingOptions, options, 'The options of weakCoupling');
  const { method = 'nitsche', stiffness, weight } = options;
  if (stiffness === undefined && (method === 'penalty' || method === 'augmented'))
    throw new InputError(`The coupling "${method}" needs a "stiffness": a modulus over a length.`);
  if (stiffness !== undefined && method === 'lagrange')
    throw new InputError('The coupling "lagrange" has no stiffness. With one it is "augmented".');
  if (weight !== undefined && method !== 'nitsche')
    throw new InputError(`The weight is for Nitsche's coupling, not for "${method}".`);
}

/** The sides that touch and share no functions yet. */
function loosePairs({ domain, patches }: SplineSpace): SidePair[] {
  const { interfaces, contacts } = domain.topology;
  const isLoose = ({ sides }: SidePair) => {
    const [a, b] = sides.map(({ patch, side }) =>
      sideLayer(patches[patch].bases.map(basisSize), side).map((i) => patches[patch].nodes[i]),
    );
    return !a.every((node) => b.includes(node));
  };
  const pairs = [...interfaces.filter(isLoose), ...contacts];
  if (!pairs.length)
    throw new InputError('There is nothing to couple: give several patches that touch, on a domain with glue: false.');
  return pairs;
}

/** −t · [u] on each run of interfaces with the same terms beside it, and the ½ |t|² that bounds it. */
function nitsche(loose: Problem, field: string, pairs: SidePair[], rule: number, gamma: number) {
  const { space, components } = loose.fields[field];
  const beside = termsBeside(loose);
  const runs = new Map<string, SidePair[]>();
  for (const pair of pairs) {
    const key = JSON.stringify(beside(pair, interfaceRegion((space as SplineSpace).domain, [pair], 1)));
    memo(runs, key, () => []).push(pair);
  }
  return [...runs].map(([key, own]) => {
    const [first, second] = (JSON.parse(key) as number[][]).map((numbers) =>
      fluxOf(
        numbers.map((k) => loose.definition.terms[k]),
        field,
        !components,
      ),
    );
    const flux = (fields: At, at: Point) => {
      const a = first(fields, at);
      const b = second(otherSide(fields), at);
      return a.map((t, i) => (1 - gamma) * t + gamma * b[i]);
    };
    return { on: interfaceRegion((space as SplineSpace).domain, own, rule), flux };
  });
}

/**
 * The problem with its patches joined weakly, wherever they touch. They may differ in degree, knots and
 * parameterisation. Multipliers are the further field `multiplier`.
 */
export function weakCoupling<F, P extends object>(given: Problem<F, P>, options: CouplingOptions = {}): Coupled<F, P> {
  is.check(aProblem, given, 'The first argument of weakCoupling');
  checkOptions(options);
  const { method = 'nitsche', weight = 0.5 } = options;
  const loose = given as unknown as Problem;
  if (loose.constructor !== Problem) throw new InputError('Couple the static problem first, and then step it in time.');
  const [{ name: field }, ...others] = loose.spans;
  if (others.length) throw new InputError(`A coupling joins one unknown field, but there is also "${others[0].name}".`);
  const { components } = loose.fields[field];
  const space = loose.fields[field].space as SplineSpace;
  if (!space.patches || space.domain.cellDimension < 2)
    throw new InputError('A coupling needs a space from `splines`, on surfaces or volumes.');
  if (method === 'nitsche' && space.domain.cellDimension < space.domain.dimension)
    throw new InputError("Nitsche's coupling needs one normal for both sides, which surfaces in space may lack.");
  if (loose.definition.terms.some(({ strong }) => strong))
    throw new InputError('A coupling is for energies and weak forms, not for collocation.');
  requireJoined(space.domain, 'Cannot couple the patches', ['nonconforming']);

  const pairs = loosePairs(space);
  const rule = 2 * space.degree + 2;
  const jump = ({ [field]: u }: At) => subtract(listed(u.value, !components), listed(u.other.value, !components));
  const fields: Fields = { ...loose.fields };
  // Each joint has its region, and the flux that does work on the jump there.
  let joints: { on: Region; flux(fields: At, at: Point): number[] }[];
  if (method === 'nitsche') joints = nitsche(loose, field, pairs, rule, weight);
  else if (method === 'penalty') joints = [{ on: interfaceRegion(space.domain, pairs, rule), flux: () => [] }];
  else {
    const multipliers = mortar(space, pairs, rule);
    fields.multiplier = { space: multipliers.space, components, multiplier: true };
    joints = [{ on: multipliers.region, flux: ({ multiplier }) => listed(multiplier.value, !components) }];
  }
  const squares = joints.map(({ on, flux }) => ({
    on,
    energy: (fields: At, at: Point) => flux(fields, at).reduce((sum, t) => sum + 0.5 * t ** 2, 0),
  }));
  const beta = options.stiffness ?? (method === 'nitsche' ? 2 * fluxBound(loose, squares as never) : 0);
  const terms = joints.map(({ on, flux }) => ({
    name: 'the coupling',
    on,
    energy(fields: At, at: Point) {
      const gap = jump(fields);
      return flux(fields, at).reduce((sum, t, i) => sum - t * gap[i], 0.5 * beta * dot(gap, gap));
    },
  })) as unknown as Term[];
  const problem = new Problem({ ...loose.definition, fields, terms: [...loose.definition.terms, ...terms] });
  const interfaces = { name: 'interfaces', blocks: joints.flatMap(({ on }) => on.blocks) };
  return { problem: problem as unknown as Problem<F, P>, stiffness: beta, interfaces };
}
