import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { axisNames, type PerAxis, perAxis, range } from '../../geometry/grid.js';
import { arrayOf, oneOrEach } from '../../geometry/schemas.js';
import type { Interface } from '../../geometry/spline/interfaces.js';
import {
  type Basis,
  checkContinuity,
  checkDegree,
  checkedBasis,
  interval,
  isClamped,
  jointsOf,
  openBasis,
  snap,
} from '../../geometry/spline/knots.js';
import { seamContinuity } from '../../geometry/spline/seam.js';
import { patchLabel, type Side, sideLabel } from '../../geometry/spline/sides.js';
import { forPatch, type PerPatch, perPatch } from './cells.js';
import { interfaceTwins } from './numbering.js';
import { aSplineDomain } from './schemas.js';
import { spaceOf } from './tensor-space.js';
import type { SpaceBasis, SplineDomain, SplineSpace } from './types.js';

const splineOptions = is.record('option', {
  degree: perPatch(oneOrEach(is.number)),
  /** Between cells, from −1 to degree − 1, the default. */
  continuity: is.optional(perPatch(oneOrEach(is.number))),
  /** Keeps that continuity where the geometry is less smooth, which can cost the order of convergence. */
  smoothAtKnots: is.optional(is.boolean),
  periodic: is.optional(perPatch(oneOrEach(is.boolean))),
  /** Continuity across interfaces. By default as on the domain, unless the continuity is −1. */
  glue: is.optional(is.boolean),
  /** Clamped knot vectors, one for each direction, whose knots are cell boundaries. They replace `continuity`. */
  knots: is.optional(perPatch(arrayOf(arrayOf(is.number)))),
  /** Default: as the geometry. */
  rational: is.optional(is.boolean),
  /** How `trace` fits data on whole sides: at Greville points, the default, or in L². */
  fit: is.optional(is.choice('fit', ['interpolation', 'projection'])),
});
export type SplineOptions = is.Infer<typeof splineOptions>;

/** Continues the inner knots of an open basis past both ends. */
function periodicBasis({ degree, knots }: Basis, continuity: number): SpaceBasis {
  const [start, end] = interval({ degree, knots });
  const repeats = degree - continuity;
  const cycle = knots.slice(degree + 1 - repeats, -degree - 1);
  const period = cycle.length;
  const continued = range(knots.length).map((i) => {
    const k = i - (degree + 1 - repeats);
    const turns = Math.floor(k / period);
    const t = cycle[k - turns * period];
    return turns === 1 ? end + (t - start) : t + turns * (end - start);
  });
  return { degree, knots: continued, period };
}

function givenBasis(degree: number, knots: number[], breaks: number[], owner: string): Basis {
  const basis = checkedBasis(degree, Array.isArray(knots) ? knots.map((t) => snap(breaks, t)) : knots, -1, owner);
  const known = new Set(breaks);
  const stray = basis.knots.find((t) => !known.has(t));
  if (stray !== undefined)
    throw new InputError(`${owner}: knot ${stray} is no cell boundary. Add it to the domain's "breaks".`);
  if (!isClamped(basis) || basis.knots[0] !== breaks[0] || basis.knots.at(-1) !== breaks.at(-1))
    throw new InputError(`${owner}: the knots must have ${breaks[0]} and ${breaks.at(-1)} ${degree + 1} times each.`);
  return basis;
}

/** The bases of one patch, and for each whether it was asked to be continuous. */
function patchBases(domain: SplineDomain, k: number, options: SplineOptions, rational: boolean) {
  const name = `The space on ${patchLabel(domain.patches, k)}`;
  const each = <T>(what: string, given: PerPatch<PerAxis<T>>) =>
    perAxis(forPatch(given, k), domain.cellDimension, what, name);
  const degrees = each('degree', options.degree);
  const continuities = each('continuity', options.continuity ?? degrees.map((degree) => degree - 1));
  const periodic = each('periodic', options.periodic ?? false);
  const knots = options.knots && forPatch(options.knots, k);
  if (knots && knots.length !== degrees.length)
    throw new InputError(`${name}: "knots" must list ${degrees.length} knot vectors, one for each direction.`);
  const { breaks, joints } = domain.cells.grids[k];
  const bases = degrees.map((degree, axis): SpaceBasis => {
    const owner = `${name}, direction ${axisNames[axis]}`;
    const wanted = continuities[axis];
    checkDegree(degree, 0, owner);
    checkContinuity(wanted, degree, -1, owner);
    const caps = new Map(options.smoothAtKnots ? [] : joints[axis].map(({ at, continuity }) => [at, continuity]));
    const inner = breaks[axis].slice(1, -1).map((at) => ({ at, continuity: Math.min(wanted, caps.get(at) ?? wanted) }));
    const open = knots
      ? givenBasis(degree, knots[axis], breaks[axis], owner)
      : openBasis(degree, [breaks[axis][0], breaks[axis].at(-1)!], inner);
    if (!periodic[axis] || wanted < 0) return open;
    const seam = seamContinuity(domain.patches[k], axis, options.smoothAtKnots ? 0 : wanted, rational);
    if (seam < 0)
      throw new InputError(`${owner}: it cannot be periodic, since its two ends differ in shape or in their weights.`);
    return periodicBasis(open, options.smoothAtKnots ? wanted : seam);
  });
  return { bases, continuous: continuities.map((continuity) => continuity >= 0) };
}

/** Refuses whatever would leave a crack in a space that should be continuous. */
function checkGlue(domain: SplineDomain, bases: SpaceBasis[][], interfaces: Interface[], rational: boolean): void {
  const [defect] = domain.topology.defects;
  if (defect)
    throw new InputError(
      `Cannot glue the patches: ${defect.message}. ${defect.kind === 'gap' ? 'Close the gap or raise "tolerance"' : 'Split the patches so that whole sides match'}, or set glue: false.`,
    );
  for (const link of interfaces) {
    const [a, b] = link.sides.map((side) => sideLabel(domain.patches, side));
    const fail = (cause: string) => new InputError(`Cannot glue ${a} to ${b}: ${cause}`);
    const normal = link.sides.map(({ patch, side }) => bases[patch][side >> 1]);
    if (normal.some(({ period }) => period)) throw fail('the space is periodic across it.');
    if (normal.some(({ degree }) => degree === 0)) throw fail('degree 0 cannot be continuous.');
    if (!interfaceTwins(bases, link))
      throw fail(
        'the degrees or knots along them differ. Give both the same, or set glue: false and couple them weakly.',
      );
    if (rational && domain.weighting.jumps.includes(link))
      throw fail('the weights jump there however the patches are scaled. Make them agree, or set rational: false.');
  }
}

/** Tensor-product B-splines on each patch of a domain, divided by the geometry's weight function if it has one. */
export function splines(domain: SplineDomain, options: SplineOptions): SplineSpace {
  is.check(aSplineDomain, domain, 'The first argument of splines');
  is.check(splineOptions, options, 'The options of splines');
  const rational = Boolean(domain.geometry.space.rational) && options.rational !== false;
  const built = domain.patches.map((_, k) => patchBases(domain, k, options, rational));
  const bases = built.map((own) => own.bases);
  const continuous = ({ patch, side }: Side) => options.glue ?? (domain.glued && built[patch].continuous[side >> 1]);
  const isSeam = ({ sides: [a, b] }: Interface) =>
    a.patch === b.patch && a.side >> 1 === b.side >> 1 && bases[a.patch][a.side >> 1].period;
  const interfaces = domain.topology.interfaces.filter((link) => link.sides.every(continuous) && !isSeam(link));
  if (options.glue ?? (domain.glued && built.some((own) => own.continuous.includes(true))))
    checkGlue(domain, bases, interfaces, rational);
  return spaceOf(domain, bases, interfaces, { rational, project: options.fit === 'projection' });
}

/** Refuses a space that within some patch has less than the degree or continuity that `model` needs. */
export function requireSmoothness(
  { domain, patches }: SplineSpace,
  { degree = 0, continuity = -1 }: { degree?: number; continuity?: number },
  model: string,
): void {
  patches.forEach(({ bases }, k) =>
    bases.forEach((basis, axis) => {
      const where = `${patchLabel(domain.patches, k)} has`;
      if (basis.degree < degree)
        throw new InputError(`${model} needs degree ${degree}, but ${where} ${basis.degree} along ${axisNames[axis]}.`);
      const [start] = interval(basis);
      const seam = { at: start, continuity: basis.degree - basis.knots.filter((t) => t === start).length };
      const rough = [...(basis.period ? [seam] : []), ...jointsOf(basis)].find(
        (joint) => joint.continuity < continuity,
      );
      if (!rough) return;
      const inherited = domain.cells.grids[k].joints[axis].some((j) => j.at === rough.at && j.continuity < continuity);
      throw new InputError(
        `${model} needs continuity ${continuity}, but ${where} ${rough.continuity} at ${axisNames[axis]} = ${rough.at}${inherited ? ', where the geometry has a knot' : ''}.`,
      );
    }),
  );
}
