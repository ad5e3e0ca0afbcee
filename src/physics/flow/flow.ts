// Incompressible flow, as a problem with its results.
import { parametersOf } from '../../../laws/parameters.js';
import type { Viscosity } from '../../../laws/transport.js';
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { type Problem, problem } from '../../assembly/problem.js';
import { integrate, probe, reaction } from '../../assembly/results.js';
import { aState } from '../../assembly/schemas.js';
import type { Definition, State } from '../../assembly/terms.js';
import { type View, view } from '../../assembly/view.js';
import { type ContextOptions, contextOptions } from '../../solvers/context.js';
import { thetaScheme } from '../../solvers/dynamics/schemes.js';
import { transient } from '../../solvers/dynamics/transient.js';
import type { MeshDomain } from '../../spaces/mesh-domain.js';
import { slidingTerms } from './sliding/sliding.js';
import { massBalance } from './balance.js';
import { gaugeOf, heldConformation, heldVelocity, pressureTerm, tractionTerm } from './boundaries.js';
import { type Conditions, conditionsOf } from './conditions.js';
import { viscoelasticForm, viscousForm } from './equations.js';
import { checkHeatParameters, heatParameters, heatTerms, heldTemperatures } from './heat.js';
import type { Model } from './model.js';
import { meshMotion } from './motion.js';
import { type FlowAt, type FlowFields, type FlowOptions, flowOptions, type FlowParameters } from './options.js';
import { checkDomain, checkOptions } from './refusals.js';
import { curl, energyAndEnstrophy, streamFunction } from './results.js';

type Solved = State<FlowParameters>;

/** The problem of an incompressible flow, and its results. */
export interface Flow {
  problem: Problem<FlowFields, FlowParameters>;
  /** What the fluid applies to a group whose velocity is held, from the residual. */
  force(state: Solved, on: string): number[];
  /** At a position; in the plane it has one component. */
  vorticity(state: Solved, x: readonly number[]): number[];
  /** As a function of position. It is zero on the group `zero`, which must be a streamline. */
  streamFunction(state: Solved, zero: string, options?: ContextOptions): (x: readonly number[]) => number;
  /** ½ ∫ |u|² and ½ ∫ |ω|² */
  integrals(state: Solved): { energy: number; enstrophy: number };
  view(state: Solved): View;
}

const shown = (fields: FlowAt): Record<string, number | number[]> => ({
  velocity: fields.u.value,
  pressure: fields.p.value,
  vorticity: curl(fields),
  ...(fields.Psi ? { logConformation: fields.Psi.value } : {}),
  ...(fields.T ? { temperature: fields.T.value } : {}),
});

/** Checks the parameters and the boundary data of each step, once. */
function validation(options: FlowOptions, { boundaries }: Conditions, start: FlowParameters): (state: Solved) => void {
  const { fluid, heat } = options;
  const checkParameters = (parameters: FlowParameters): void => {
    parametersOf(
      fluid as Viscosity,
      Object.fromEntries(Object.keys(fluid.parameters).map((name) => [name, parameters[name]])),
    );
    if (heat) checkHeatParameters(heat, parameters);
    for (const name of ['density', 'temperature', ...(heat ? ['capacity'] : [])])
      if (name in parameters && !(parameters[name] >= 0 && parameters[name] < Infinity))
        throw new InputError(`The ${name} must be a finite number from 0 up, not ${parameters[name]}.`);
  };
  checkParameters(start);
  const checkBalance = massBalance(options, boundaries, start);
  let last: Solved | undefined;
  return (state) => {
    if (state.parameters === last?.parameters && state.time === last.time && state.load === last.load) return;
    checkParameters(state.parameters);
    checkBalance(state);
    last = state;
  };
}

function definitionOf(options: FlowOptions, conditions: Conditions): Definition<FlowFields, FlowParameters> {
  const { velocity, pressure, fluid, density, temperature = 300, initial, theta } = options;
  const { boundaries, pressures, bodyForce } = conditions;
  const { heat, motion, sliding } = options;
  const { domain } = velocity;
  const elastic = fluid.kind === 'viscoelastic';
  const { stabilisation = elastic ? 'full' : 'none', rule = 2 * velocity.degree + 1, terms = [] } = options;
  const inertia = density !== undefined;
  const unsteady = theta !== undefined;
  const model: Model = {
    inertia,
    unsteady,
    ale: unsteady && !!motion,
    thermal: !!heat,
    stabilisation,
    bodyForce,
    laplace: options.form === 'laplace',
    degree: velocity.degree,
  };
  const order = unsteady ? { order: 1 } : {};
  const parameters = {
    ...fluid.parameters,
    ...(inertia && { density }),
    temperature,
    ...(heat && heatParameters(heat)),
    ...options.parameters,
  } as FlowParameters;
  const gauge = gaugeOf(options);
  const fields = {
    u: { space: velocity, components: domain.dimension, initial, ...((inertia || elastic) && order) },
    p: { space: pressure },
    ...(elastic && { Psi: { space: velocity, components: fluid.outOfPlane ? 4 : 3, ...order } }),
    ...(heat && { T: { space: velocity, initial: heat.initial ?? temperature, ...order } }),
    ...(motion && { w: { space: domain.geometry.space, components: domain.dimension, known: true } }),
    ...gauge.fields,
  };
  const weak = elastic ? viscoelasticForm(fluid, model) : viscousForm(fluid as Viscosity, model);
  return {
    fields: fields as FlowFields,
    parameters,
    terms: [
      { name: 'flow', weak, rule, symmetric: !inertia && !heat && stabilisation === 'none' },
      ...(heat ? heatTerms(fluid as Viscosity, heat, conditions, model, rule) : []),
      ...(sliding ? slidingTerms(options, sliding, model) : []),
      ...boundaries.flatMap(tractionTerm),
      ...pressures.map(pressureTerm),
      ...(gauge.terms as typeof terms),
      ...terms,
    ],
    prescribed: [
      ...boundaries.flatMap((boundary) => [...heldVelocity(boundary), ...heldConformation(fluid, boundary)]),
      ...heldTemperatures(conditions),
    ],
    ...(motion && { prepare: meshMotion((domain as MeshDomain).mesh, motion, parameters) }),
    validate: validation(options, conditions, parameters),
  };
}

/** Stokes, Navier–Stokes or viscoelastic flow, with the fields `u`, `p`, for a polymer `Psi`, and with heat `T`. */
export function flow(options: FlowOptions): Flow {
  is.check(flowOptions, options, 'The options of flow');
  checkDomain(options);
  const conditions = conditionsOf(options);
  checkOptions(options, conditions);
  const definition = definitionOf(options, conditions);
  const { theta } = options;
  const own = theta === undefined ? problem(definition) : transient({ ...definition, scheme: thetaScheme(theta) });
  return {
    problem: own,
    force: (state, on) => reaction(own, state, { field: 'u', on }).map((component) => -component),
    vorticity: (state, x) => probe(own, state, x, curl),
    streamFunction(state, zero, context = {}) {
      is.check(aState, state, 'The first argument of streamFunction');
      is.check(is.text, zero, 'The group on which the stream function is zero');
      is.check(contextOptions, context, 'The options of streamFunction');
      if (options.sliding) throw new InputError('The stream function does not reach across a sliding interface.');
      return streamFunction(own, state, zero, context);
    },
    integrals: (state) => integrate(own, state, energyAndEnstrophy),
    view: (state) => view(own, state, [{ values: shown }]),
  };
}
