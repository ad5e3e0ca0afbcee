// What the weak forms of a flow share: its settings, and the velocity, viscosity and cell size at a point.
import type { Viscosity } from '../../../laws/transport.js';
import { constant } from '../../../transforms/intrinsics.js';
import {
  ddot,
  dot,
  inverse,
  matmul,
  matvec,
  subtract,
  sym,
  trace,
  transpose,
} from '../../../transforms/math/tensor.js';
import type { VectorAt } from '../../assembly/terms.js';
import type { FlowAt, FlowPoint, VectorDatum } from './options.js';

export interface Model {
  inertia: boolean;
  unsteady: boolean;
  /** Whether rates are taken at the nodes of a moving mesh, whose velocity is the field `w`. */
  ale?: boolean;
  /** Whether the temperature is the field `T`. */
  thermal?: boolean;
  laplace: boolean;
  stabilisation: 'none' | 'full' | 'frozen';
  /** Of the velocity. */
  degree: number;
  bodyForce?: VectorDatum;
}

export type Weak = (fields: FlowAt, tests: FlowAt, at: FlowPoint) => number;

/** The velocity relative to the mesh. */
export const convectiveVelocity = ({ ale }: Model, { u, w }: FlowAt): number[] =>
  ale ? subtract(u.value, w.value) : u.value;

export const rateOf = <T extends { value: unknown }>(field: T): T['value'] => (field as T & { rate: T }).rate.value;

/** γ̇² = 2 D : D */
export const shearRateSquared = ({ grad }: VectorAt): number => 2 * ddot(sym(grad), sym(grad));

export const temperatureAt = ({ thermal }: Model, { T }: Pick<FlowAt, 'T'>, at: FlowPoint): number =>
  thermal ? T.value : at.parameters.temperature;

export const viscosityAt = (law: Viscosity, model: Model, fields: Pick<FlowAt, 'u' | 'T'>, at: FlowPoint): number =>
  law.viscosity(shearRateSquared(fields.u), temperatureAt(model, fields, at), at.parameters);

/** A coefficient as the stabilisation reads it. If that is frozen, the Jacobian takes the coefficient as constant. */
export const stabilisationWeight = ({ stabilisation }: Model, x: number): number =>
  stabilisation === 'frozen' ? constant(x) : x;

/** G = (∂ξ/∂x)ᵀ ∂ξ/∂x. Along a unit vector n, the cell's size is 1/√(n · G n). */
export function metricOf(geometry: VectorAt): number[][] {
  const slopes = inverse(geometry.value.map((_, axis) => geometry.local(axis)));
  return matmul(slopes, transpose(slopes));
}

/** The coefficients of  c (∂φ/∂t + a · ∇φ) − k Δφ. */
interface Transport {
  c: number;
  a: number[];
  k: number;
}

/**
 * The C in the diffusive limit τ = h²/(C k) of quadratic elements. The stabilisation leaves the viscous term coercive if
 * C exceeds the constant of the inverse inequality h² ‖Δv‖² ≤ C ‖∇v‖², which is 48 on a right triangle with legs h. The
 * value is an empirical one that leaves room for distorted cells. The confined cylinder is validated with it.
 */
const DIFFUSIVE_CONSTANT = 314;

/**
 * The factor τ of the transport equation's residual. Its diffusive limit falls with the fourth power of the degree, as
 * the inverse inequality does. The grad-div factor is 1/(τ tr G) where convection rules, and fades where diffusion does.
 */
export function stabilisationParameters(
  { degree, unsteady }: Model,
  G: number[][],
  { c, a, k }: Transport,
  dt: number,
): { tau: number; gradDiv: number } {
  const convective = (2 * degree * c) ** 2 * dot(a, matvec(G, a));
  const diffusive = ((DIFFUSIVE_CONSTANT * (degree / 2) ** 4 * k) ** 2 * ddot(G, G)) / a.length;
  const steady = convective + diffusive;
  return {
    tau: 1 / Math.sqrt(unsteady ? steady + ((2 * c) / dt) ** 2 : steady),
    gradDiv: convective / Math.sqrt(steady) / trace(G),
  };
}
