// Nitsche's method on a sliding interface and on its uncovered parts: Helmig, Key, Behr and Elgeti, equations 30 to 36.
// These are the terms of the first side's test functions. The other side gets its own when it is the first.
import type { Viscosity } from '../../../../laws/transport.js';
import { add, dot, matvec, scale, subtract, transpose } from '../../../../transforms/math/tensor.js';
import type { VectorAt } from '../../../assembly/terms.js';
import { datumAt, scaledVector } from '../../conditions.js';
import { conductivityAt } from '../heat.js';
import { convectiveVelocity, metricOf, type Model, viscosityAt, type Weak } from '../model.js';
import type { FlowAt, FlowPoint, Heat, SlidingWall } from '../options.js';

export interface Coupling {
  fluid: Viscosity;
  heat?: Heat;
  model: Model;
  /** α, times the square of the degree. */
  penalty: number;
}

/** 1/h along the normal. */
const inverseCellSize = (geometry: VectorAt, n: number[]): number => Math.sqrt(dot(n, matvec(metricOf(geometry), n)));

/** The viscous traction at unit viscosity. */
const viscousTraction = ({ laplace }: Model, { grad }: VectorAt, n: number[]): number[] =>
  matvec(laplace ? grad : add(grad, transpose(grad)), n);

/**
 * The speed at which fluid enters the first side. Weighing the jump by it is upwinding, which removes energy. As printed
 * in the paper, both convective terms have the other sign, and add energy.
 */
const inflowSpeed = (model: Model, fields: FlowAt, n: number[]): number =>
  Math.max(0, -dot(convectiveVelocity(model, fields), n));

/** The weight of the first side in averages, and η¹η²/(η¹ + η²), which is either side's coefficient times its weight. */
const averaging = (own: number, other: number): number[] => [other / (own + other), (own * other) / (own + other)];

function flowCoupling({ fluid, heat, model, penalty }: Coupling, fields: FlowAt, tests: FlowAt, at: FlowPoint): number {
  const { u, p, T } = fields;
  const { u: v, p: q } = tests;
  const n = at.normal;
  const otherSide = { u: u.other, T: heat ? T.other : T };
  const [share, eta] = averaging(viscosityAt(fluid, model, fields, at), viscosityAt(fluid, model, otherSide, at));
  const jump = subtract(u.value, u.other.value);
  const pressure = share * p.value + (1 - share) * p.other.value;
  const traction = subtract(
    scale(eta, add(viscousTraction(model, u, n), viscousTraction(model, u.other, n))),
    scale(pressure, n),
  );
  const tau = (penalty / 2) * eta * (inverseCellSize(at.geometry, n) + inverseCellSize(at.geometry.other, n));
  const upwind = model.inertia ? at.parameters.density * inflowSpeed(model, fields, n) : 0;
  const adjoint = subtract(scale(eta, viscousTraction(model, v, n)), scale(share * q.value, n));
  return dot(subtract(scale(tau + upwind, v.value), adjoint), jump) - dot(traction, v.value);
}

function heatCoupling({ heat, model, penalty }: Coupling, fields: FlowAt, { T: v }: FlowAt, at: FlowPoint): number {
  const { T } = fields;
  const n = at.normal;
  const [, k] = averaging(conductivityAt(heat!, T.value, at), conductivityAt(heat!, T.other.value, at));
  const tau = (penalty / 2) * k * (inverseCellSize(at.geometry, n) + inverseCellSize(at.geometry.other, n));
  const upwind = at.parameters.capacity * inflowSpeed(model, fields, n);
  const flux = k * dot(add(T.grad, T.other.grad), n);
  return ((tau + upwind) * v.value - k * dot(v.grad, n)) * (T.value - T.other.value) - flux * v.value;
}

export const interfaceForm =
  (coupling: Coupling): Weak =>
  (fields, tests, at) =>
    flowCoupling(coupling, fields, tests, at) + (coupling.heat ? heatCoupling(coupling, fields, tests, at) : 0);

/** Without a velocity the wall is at rest, and without a temperature it is adiabatic. */
export const wallForm =
  ({ fluid, heat, model, penalty }: Coupling, { velocity, temperature }: Omit<SlidingWall, 'on'>): Weak =>
  (fields, { u: v, p: q, T: s }, at) => {
    const { u, p, T } = fields;
    const n = at.normal;
    const eta = viscosityAt(fluid, model, fields, at);
    const tau = penalty * inverseCellSize(at.geometry, n);
    const slip = velocity ? subtract(u.value, scaledVector(velocity, at.x, at)) : u.value;
    const traction = subtract(scale(eta, viscousTraction(model, u, n)), scale(p.value, n));
    const adjoint = subtract(scale(eta, viscousTraction(model, v, n)), scale(q.value, n));
    const upwind = model.inertia ? at.parameters.density * inflowSpeed(model, fields, n) : 0;
    const held = dot(subtract(scale(tau * eta + upwind, v.value), adjoint), slip) - dot(traction, v.value);
    if (!heat || temperature === undefined) return held;
    const excess = T.value - datumAt(temperature, at.x, at);
    return (
      held + conductivityAt(heat, T.value, at) * ((tau * s.value - dot(s.grad, n)) * excess - dot(T.grad, n) * s.value)
    );
  };
