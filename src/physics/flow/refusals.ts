// Descriptions of a flow that have no sound solution, each refused by name.
import { newtonian } from '../../../laws/fluid/newtonian.js';
import { componentsOf, lacksThirdDirection, tensorOf, type Viscoelastic } from '../../../laws/viscoelastic.js';
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { checkDerivatives } from '../../../transforms/verify/check.js';
import type { Space } from '../../spaces/space.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { checkLength, type Conditions } from './conditions.js';
import { checkHeat, checkIsothermal, checkMotion, checkSliding } from './coupled-refusals.js';
import { heatParameters } from './heat.js';
import type { FlowBoundary, FlowOptions } from './options.js';

function checkBoundary(boundary: FlowBoundary, { fluid, velocity: { domain } }: FlowOptions): void {
  const { on, velocity, components, symmetry, traction, conformation } = boundary;
  checkLength(`The velocity on "${on}"`, velocity, domain.dimension);
  checkLength(`The traction on "${on}"`, traction, domain.dimension);
  if (symmetry !== undefined && (velocity || components || traction || conformation))
    throw new InputError(`"${on}" is a plane of symmetry, and so takes no other condition.`);
  if (velocity && traction && !components)
    throw new InputError(`"${on}" has both a velocity and a traction. Say which components are held.`);
  if (conformation && fluid.kind !== 'viscoelastic')
    throw new InputError(`"${on}" has a conformation, but ${fluid.name} is not viscoelastic.`);
}

/** For each patch and direction, the knots between its ends. */
const innerKnots = (space: Space): number[][] =>
  ((space as Partial<SplineSpace>).patches ?? []).flatMap(({ bases }) =>
    bases.map(({ knots, degree }) => knots.slice(degree + 1, -degree - 1)),
  );

/** Taylor–Hood pairs have a velocity of higher degree, with one more knot for each knot of the pressure. */
function checkPair({ velocity, pressure }: FlowOptions): void {
  const unstable = (cause: string, cure: string): InputError =>
    new InputError(
      `This pair of spaces is unstable (the inf-sup condition): ${cause}. ${cure}, or set stabilisation: 'full'.`,
    );
  if (velocity.degree <= Math.max(1, pressure.degree))
    throw unstable(
      `the velocity has degree ${velocity.degree} and the pressure ${pressure.degree}`,
      'Take degree 2 or more for the velocity and one less for the pressure',
    );
  const own = innerKnots(velocity);
  if (innerKnots(pressure).some((knots, k) => own[k].length < knots.length + new Set(knots).size))
    throw unstable('the velocity is smoother than the pressure', 'Give both the same continuity');
}

/** A shortcut at Ψ = 0, where every flow starts, would make the first Jacobian wrong or singular. */
function checkAtRest({ name, polymer, parameters, outOfPlane }: Viscoelastic): void {
  const response = (Psi: number[]): number[] => Object.values(polymer(tensorOf(Psi), parameters)).flatMap(componentsOf);
  const { ok, message } = checkDerivatives(response, [outOfPlane ? [0, 0, 0, 0] : [0, 0, 0]], { mode: 'dual' });
  if (!ok) throw new InputError(`At rest, the derivatives of ${name} are wrong. ${message}`);
}

function checkFluid({ fluid, form, velocity, stabilisation }: FlowOptions): void {
  if (fluid.kind !== 'viscosity' && fluid.kind !== 'viscoelastic')
    throw new InputError(
      `A flow needs a viscosity or a viscoelastic law as its fluid, not one of the kind ${fluid.kind}.`,
    );
  if (fluid.kind === 'viscosity') {
    if (form === 'laplace' && fluid.viscosity !== newtonian.viscosity)
      throw new InputError(`The Laplace form holds only for the law newtonian, not for ${fluid.name}.`);
    return;
  }
  if (velocity.domain.dimension !== 2) throw new InputError('Viscoelastic flow is plane only.');
  if (stabilisation === 'none') throw new InputError("Viscoelastic flow needs stabilisation: 'full' or 'frozen'.");
  if (lacksThirdDirection(fluid))
    throw new InputError(`In ${fluid.name}, a plane flow changes Ψ₃₃ or depends on it. Give the law outOfPlane: true.`);
  checkAtRest(fluid);
}

export function checkDomain({ velocity: { domain } }: FlowOptions): void {
  if (domain.dimension < 2 || domain.cellDimension !== domain.dimension)
    throw new InputError('A flow needs a plane domain or a volume.');
}

/** Refuses options that are each of the right kind, but do not fit together. */
export function checkOptions(options: FlowOptions, conditions: Conditions): void {
  const { velocity, fluid, density, theta, gauge, stabilisation, heat, motion, sliding, parameters = {} } = options;
  const { dimension } = velocity.domain;
  if (!options.supports && !options.boundaries) throw new InputError('A flow needs a list of supports.');
  checkFluid(options);
  if (gauge !== 'mean') is.check(is.optional(is.vector(dimension)), gauge, 'The point of the gauge');
  checkLength('The force', options.force, dimension);
  for (const boundary of conditions.boundaries) checkBoundary(boundary, options);
  if (heat) checkHeat(heat, options, conditions);
  else checkIsothermal(conditions);
  if (motion) checkMotion(motion, options);
  if (sliding) checkSliding(sliding, options, conditions);
  if (theta !== undefined && density === undefined && fluid.kind === 'viscosity' && !heat)
    throw new InputError('A viscous flow in time needs a density.');
  const names = [
    'density',
    'temperature',
    ...[fluid.parameters, heat ? heatParameters(heat) : {}, parameters].flatMap(Object.keys),
  ];
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice) throw new InputError(`The flow already has a parameter "${twice}". Change a law's with withParameters.`);
  if (fluid.kind === 'viscosity' && (stabilisation ?? 'none') === 'none') checkPair(options);
}
