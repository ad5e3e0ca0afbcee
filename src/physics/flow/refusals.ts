// Descriptions of a flow that have no sound solution, each refused by name.
import { newtonian } from '../../../laws/fluid/newtonian.js';
import { componentsOf, lacksThirdDirection, tensorOf, type Viscoelastic } from '../../../laws/viscoelastic.js';
import { InputError, requireKeys } from '../../../transforms/errors.js';
import { checkDerivatives } from '../../../transforms/verify/check.js';
import type { Space } from '../../spaces/space.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { checkChoice, checkVector } from './checks.js';
import { checkHeat, checkMotion, checkSliding } from './coupled-refusals.js';
import { heatParameters } from './heat.js';
import type { FlowBoundary, FlowOptions } from './options.js';

const optionNames = [
  ...['velocity', 'pressure', 'fluid', 'density', 'temperature', 'boundaries', 'force', 'gauge', 'form'],
  ...['stabilisation', 'theta', 'initial', 'parameters', 'terms', 'rule', 'heat', 'motion', 'sliding'],
];
const boundaryNames = ['on', 'velocity', 'components', 'symmetry', 'traction', 'conformation'];

function checkBoundary(boundary: FlowBoundary, { fluid, velocity: { domain } }: FlowOptions): void {
  const { on, velocity, components, symmetry, traction, conformation } = boundary;
  requireKeys('key of a boundary', boundary, boundaryNames);
  checkChoice('conformation', conformation, ['developed', 'relaxed']);
  checkVector(`The velocity on "${on}"`, velocity, domain.dimension);
  checkVector(`The traction on "${on}"`, traction, domain.dimension);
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
  if (fluid?.kind !== 'viscosity' && fluid?.kind !== 'viscoelastic')
    throw new InputError(
      `A flow needs a viscosity or a viscoelastic law as its fluid, not one of the kind ${fluid?.kind}.`,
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

export function checkOptions(options: FlowOptions): void {
  const { velocity, pressure, fluid, boundaries, density, theta, gauge, stabilisation, parameters = {} } = options;
  requireKeys('option of a flow', options, optionNames);
  if (!velocity?.domain || !pressure?.domain || !Array.isArray(boundaries))
    throw new InputError('A flow needs a space for its velocity, one for its pressure, and a list of boundaries.');
  const { dimension, cellDimension } = velocity.domain;
  if (dimension < 2 || cellDimension !== dimension) throw new InputError('A flow needs a plane domain or a volume.');
  checkChoice('form', options.form, ['stress', 'laplace']);
  checkChoice('stabilisation', stabilisation, ['none', 'full', 'frozen']);
  checkFluid(options);
  if (typeof gauge === 'string') checkChoice('gauge', gauge, ['mean']);
  else checkVector('The point of the gauge', gauge, dimension);
  checkVector('The force', options.force, dimension);
  for (const boundary of boundaries) checkBoundary(boundary, options);
  const { heat, motion, sliding } = options;
  if (heat) checkHeat(heat, options);
  if (motion) checkMotion(motion, options);
  if (sliding) checkSliding(sliding, options);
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
