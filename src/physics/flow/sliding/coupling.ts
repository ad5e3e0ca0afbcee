// Nitsche's method on a sliding interface and on its uncovered parts: Helmig, Key, Behr and Elgeti, equations 30 to 36.
// These are the terms of the first side's test functions. The other side gets its own when it is the first.
import type { Viscosity } from '../../../../laws/transport.js';
import { add, dot, matvec, scale, subtract, transpose } from '../../../../transforms/math/tensor.js';
import type { VectorAt } from '../../../assembly/terms.js';
import { conductivityAt, numberOf } from '../heat.js';
import { carrier, metricOf, type Model, viscosityAt, type Weak } from '../model.js';
import { type FlowAt, type FlowPoint, type Heat, type SlidingWall, valueOf } from '../options.js';

export interface Coupling {
  fluid: Viscosity;
  heat?: Heat;
  model: Model;
  /** α, times the square of the degree. */
  penalty: number;
}

/** 1/h along the normal. */
const thinness = (geometry: VectorAt, n: number[]): number => Math.sqrt(dot(n, matvec(metricOf(geometry), n)));

/** The viscous traction at unit viscosity. */
const strainOn = ({ laplace }: Model, { grad }: VectorAt, n: number[]): number[] =>
  matvec(laplace ? grad : add(grad, transpose(grad)), n);

/**
 * The speed at which fluid enters the first side. Weighing the jump by it is upwinding, which removes energy. As printed
 * in the paper, both convective terms have the other sign, and add energy.
 */
const entering = (model: Model, fields: FlowAt, n: number[]): number => Math.max(0, -dot(carrier(model, fields), n));

/** The weight of the first side in averages, and η¹η²/(η¹ + η²), which is either side's coefficient times its weight. */
const averaging = (own: number, other: number): number[] => [other / (own + other), (own * other) / (own + other)];

function flowAcross({ fluid, heat, model, penalty }: Coupling, fields: FlowAt, tests: FlowAt, at: FlowPoint): number {
  const { u, p, T } = fields;
  const { u: v, p: q } = tests;
  const n = at.normal;
  const beyond = { u: u.other, T: heat ? T.other : T };
  const [share, eta] = averaging(viscosityAt(fluid, model, fields, at), viscosityAt(fluid, model, beyond, at));
  const jump = subtract(u.value, u.other.value);
  const pressure = share * p.value + (1 - share) * p.other.value;
  const traction = subtract(scale(eta, add(strainOn(model, u, n), strainOn(model, u.other, n))), scale(pressure, n));
  const tau = (penalty / 2) * eta * (thinness(at.geometry, n) + thinness(at.geometry.other, n));
  const upwind = model.inertia ? at.parameters.density * entering(model, fields, n) : 0;
  const adjoint = subtract(scale(eta, strainOn(model, v, n)), scale(share * q.value, n));
  return dot(subtract(scale(tau + upwind, v.value), adjoint), jump) - dot(traction, v.value);
}

function heatAcross({ heat, model, penalty }: Coupling, fields: FlowAt, { T: v }: FlowAt, at: FlowPoint): number {
  const { T } = fields;
  const n = at.normal;
  const [, k] = averaging(conductivityAt(heat!, T.value, at), conductivityAt(heat!, T.other.value, at));
  const tau = (penalty / 2) * k * (thinness(at.geometry, n) + thinness(at.geometry.other, n));
  const upwind = at.parameters.capacity * entering(model, fields, n);
  const flux = k * dot(add(T.grad, T.other.grad), n);
  return ((tau + upwind) * v.value - k * dot(v.grad, n)) * (T.value - T.other.value) - flux * v.value;
}

export const interfaceForm =
  (coupling: Coupling): Weak =>
  (fields, tests, at) =>
    flowAcross(coupling, fields, tests, at) + (coupling.heat ? heatAcross(coupling, fields, tests, at) : 0);

/** Without a velocity the wall is at rest, and without a temperature it is adiabatic. */
export const wallForm =
  ({ fluid, heat, model, penalty }: Coupling, { velocity, temperature }: Omit<SlidingWall, 'on'>): Weak =>
  (fields, { u: v, p: q, T: s }, at) => {
    const { u, p, T } = fields;
    const n = at.normal;
    const eta = viscosityAt(fluid, model, fields, at);
    const tau = penalty * thinness(at.geometry, n);
    const slip = velocity ? subtract(u.value, valueOf(velocity, at.x, at)) : u.value;
    const traction = subtract(scale(eta, strainOn(model, u, n)), scale(p.value, n));
    const adjoint = subtract(scale(eta, strainOn(model, v, n)), scale(q.value, n));
    const upwind = model.inertia ? at.parameters.density * entering(model, fields, n) : 0;
    const held = dot(subtract(scale(tau * eta + upwind, v.value), adjoint), slip) - dot(traction, v.value);
    if (!heat || temperature === undefined) return held;
    const excess = T.value - numberOf(temperature, at.x, at);
    return (
      held + conductivityAt(heat, T.value, at) * ((tau * s.value - dot(s.grad, n)) * excess - dot(T.grad, n) * s.value)
    );
  };
