// A rod at rest and in motion. Both are the same terms: the time scheme alone tells them apart.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { Problem } from '../../assembly/problem.js';
import { aField } from '../../assembly/schemas.js';
import type { Field } from '../../assembly/terms.js';
import { segment } from '../../geometry/spline/index.js';
import type { Transient } from '../../solvers/dynamics/problem.js';
import { hybridScheme } from '../../solvers/dynamics/schemes.js';
import { aScheme, transient } from '../../solvers/dynamics/transient.js';
import type { KineticEnergy } from '../../solvers/modal.js';
import { requireSmoothness, splineDomain, splines } from '../../spaces/spline/index.js';
import { checked, type Checked, parametersOf } from './checked.js';
import { checkIsotropy, kineticEnergy, strainEnergy } from './densities.js';
import { type RodDescription, rodDescription, type RodParameters } from './description.js';
import { type MotionResults, motionResults } from './history.js';
import { addedEnergy, loadTerms } from './loads.js';
import { type RodResults, rodResults } from './results.js';
import { checkSupported, constraintsOf, withoutOutliers } from './supports.js';

/** `u` is the displacement of the centreline. The other fields are multipliers. */
type Unknowns = { u: Field & { components: number } };

/** The problem of a rod at rest, and its results. */
export interface Rod extends RodResults {
  problem: Problem<Unknowns, RodParameters>;
  /** The kinetic energy, for `modes`, with that of any added mass. */
  mass: KineticEnergy<Unknowns, RodParameters>;
}

const rodMotion = is.record('key of a rod', {
  ...rodDescription.shape,
  /** `hybridScheme()` by default. */
  scheme: is.optional(aScheme),
  /** The initial velocity, by position. */
  velocity: aField.shape.initial as is.Optional<Field['initial']>,
});
export type RodMotion = is.Infer<typeof rodMotion>;

/** The problem of a rod in motion, and its results. */
export interface MovingRod extends RodResults, MotionResults {
  problem: Transient<{ u: Unknowns['u'] & { order: 2 } }, RodParameters>;
}

function partsOf(rod: Checked, moving: boolean) {
  const { name, degree, continuity, elements, dimension } = rod;
  if (dimension === 3) checkIsotropy(rod);
  if (!(degree >= 2)) throw new InputError(`${name} needs degree 2 or more to bend, not ${degree}.`);
  const domain = splineDomain(segment([...rod.from], [...rod.to]), { elements });
  const whole = splines(domain, { degree, continuity });
  requireSmoothness(whole, { continuity: 1 }, name);
  const constraints = constraintsOf(rod, domain);
  const stored = strainEnergy(rod.section);
  return {
    domain,
    stored,
    u: { space: rod.removeOutliers ? withoutOutliers(rod, whole, moving) : whole, components: dimension },
    multipliers: Object.fromEntries(constraints.map(({ name, field }) => [name, field])),
    terms: [{ energy: stored }, ...constraints.map(({ term }) => term), ...loadTerms(rod, domain, moving)],
    parameters: parametersOf(rod),
  };
}

const mass: Rod['mass'] = (v, at, fields) => kineticEnergy(v, at, fields) + addedEnergy(v, at, fields);

/** A rod without shear or torsion, for statics and modes. Only one without loads may be unsupported. */
export function rod(description: RodDescription): Rod {
  is.check(rodDescription, description, 'The description of a rod');
  const given = checked(description);
  const isLoaded = given.loads.length > 0 || given.fluid?.velocity || given.gravity.some((g) => g !== 0);
  if (isLoaded || Object.keys(given.motions).length) checkSupported(given);
  const { domain, stored, u, multipliers, terms, parameters } = partsOf(given, false);
  const problem = new Problem<Unknowns, RodParameters>({ fields: { u, ...multipliers }, parameters, terms });
  return { problem, mass, ...rodResults(given, domain, problem, stored) };
}

/** The same rod in time. */
export function movingRod(motion: RodMotion): MovingRod {
  is.check(rodMotion, motion, 'The description of a rod');
  const { scheme = hybridScheme(), velocity, ...description } = motion;
  const given = checked(description);
  const [movedEnd] = Object.keys(given.motions);
  if (movedEnd)
    throw new InputError(`${given.name} is in motion, so the support at its ${movedEnd} end must be at rest.`);
  if (given.mass === 0) throw new InputError(`${given.name} needs a "mass" per unit length to move.`);
  const { domain, stored, u, multipliers, terms, parameters } = partsOf(given, true);
  const problem: MovingRod['problem'] = transient({
    fields: { u: { ...u, order: 2, rate: velocity }, ...multipliers },
    parameters,
    terms: [...terms, { kinetic: kineticEnergy }],
    scheme,
  });
  const results = rodResults(given, domain, problem, stored);
  return { problem, ...results, ...motionResults(problem, stored, results.view) };
}
