// The weak forms of two fluids and their level set on a slab: Karyofylli et al., (13) to (15), with a smoothed interface.
import type { Values } from '../../../laws/parameters.js';
import type { Viscosity } from '../../../laws/transport.js';
import { grad } from '../../../transforms/derivatives.js';
import { add, dot, matvec, scale, subtract, trace } from '../../../transforms/math/tensor.js';
import type { Field } from '../../assembly/terms.js';
import type { SlabFields, SlabForm, SlabPoint, SlabVector } from '../../solvers/slabs/in-space.js';
import { datumAt, type TimedDatum } from '../conditions.js';
import { galerkin } from '../flow/equations.js';
import { shearRateSquared } from '../flow/model.js';

type Vector = Field & { components: number };

/**
 * The pressure is p + γ κ χ(φ), with χ = 1 inside and a known curvature κ: the known part takes the jump, which a
 * continuous p cannot. The fields `…Before` are those at the end of the last slab, and `heaviest` is each cell's greatest density.
 */
export type TwoPhaseFields = Record<'u' | 'uBefore', Vector> &
  Record<'p' | 'phi' | 'kappa' | 'heaviest' | 'phiBefore', Field>;

export interface TwoPhaseParameters {
  /** Inside, then outside. */
  densities: number[];
  laws: Values[];
  temperature: number;
  gamma: number;
  gravity: number[];
  /** How far the cut cells reach across the interface. */
  thickness: number;
}

export type Form = SlabForm<TwoPhaseFields, TwoPhaseParameters>;
type At = SlabPoint<TwoPhaseParameters>;
type Local = SlabFields<TwoPhaseFields>;

/** Half-widths of the smoothing, in thicknesses. A force on a surface needs more points across it than a density does. */
export const SURFACE_WIDTH = 1;
const FLUID_WIDTH = 0.5;

/** From 1 at s = −1 to 0 at s = 1, with two continuous derivatives. */
export function indicator(s: number): number {
  const x = Math.max(-1, Math.min(1, s));
  return 0.5 - (x * (15 + x * x * (3 * x * x - 10))) / 16;
}

const mixture = ([inside, outside]: number[], chi: number): number => outside + chi * (inside - outside);

/** The share of the inside phase in the density and the viscosity. */
const insideFraction = (phi: number, { thickness }: TwoPhaseParameters): number =>
  indicator(phi / (FLUID_WIDTH * thickness));

export const densityAt = (phi: number, parameters: TwoPhaseParameters): number =>
  mixture(parameters.densities, insideFraction(phi, parameters));

const materialDerivative = (field: SlabVector, u: number[]): number[] => add(field.rate.value, matvec(field.grad, u));

/** The cell's size, and the time τ that the shortest of its layer, convection and diffusion takes. */
function cellScales(u: number[], nu: number, { jacobian, x, layer, meshVelocity }: At): { h: number; tau: number } {
  const h = jacobian ** (1 / x.length);
  const a = subtract(u, meshVelocity);
  return { h, tau: 1 / Math.sqrt(4 / layer ** 2 + (4 * dot(a, a)) / h ** 2 + ((12 * nu) / h ** 2) ** 2) };
}

/** The fluid at a point. `chi` is the indicator of the inside phase. */
type Fluid = Record<'density' | 'eta' | 'chi', number>;

/** Navier–Stokes with Galerkin least squares. A body force per volume acts as a further acceleration, beside gravity. */
function navierStokes(
  fields: Local,
  tests: Local,
  at: At,
  { density, eta, chi }: Fluid,
  bodyForce?: TimedDatum<readonly number[]>,
): number {
  const { u, p, kappa } = fields;
  const { u: v, p: q } = tests;
  const { gravity, gamma } = at.parameters;
  const forcing = bodyForce ? datumAt(bodyForce, at.x, at).map((b, i) => gravity[i] + b / density) : gravity;
  const acceleration = materialDerivative(u, u.value);
  const plain = galerkin(fields, tests, { eta, inertia: scale(density, acceleration), laplace: false });
  const { h, tau } = cellScales(u.value, eta / density, at);
  // Surface tension balances γ κ ∇χ, so neither is in the residual.
  const residual = add(scale(density, subtract(acceleration, forcing)), add(p.grad, scale(gamma * chi, kappa.grad)));
  // With the point's own density, the light phase would rule a cut cell's pressure, and the heavy one sink through it.
  const test = subtract(materialDerivative(v, u.value), scale(1 / fields.heaviest.value, q.grad));
  const gradDiv = (density * h ** 2) / (4 * at.x.length * tau);
  return plain - density * dot(forcing, v.value) + tau * dot(test, residual) + gradDiv * trace(u.grad) * trace(v.grad);
}

const transport: Form = ({ u, phi }, { phi: v }, at) => {
  const [residual, test] = [phi, v].map(({ rate, grad }) => rate.value + dot(u.value, grad));
  return (v.value + cellScales(u.value, 0, at).tau * test) * residual;
};

/** The forms in the band round the interface, and in the rest, where φ is no unknown and only tells the phase. */
export function flowForms(
  laws: Viscosity['viscosity'][],
  bodyForce?: TimedDatum<readonly number[]>,
): Record<'near' | 'far', Form> {
  const viscosities = ({ u }: Local, { parameters }: At): number[] =>
    laws.map((law, k) => law(shearRateSquared(u), parameters.temperature, parameters.laws[k]));
  return {
    near(fields, tests, at) {
      const { value: phi } = fields.phi;
      const chi = indicator(phi / (SURFACE_WIDTH * at.parameters.thickness));
      const eta = mixture(viscosities(fields, at), insideFraction(phi, at.parameters));
      const fluid = { density: densityAt(phi, at.parameters), eta, chi };
      return navierStokes(fields, tests, at, fluid, bodyForce) + transport(fields, tests, at);
    },
    far(fields, tests, at) {
      const chi = fields.phiBefore.value < 0 ? 1 : 0;
      const { densities, gamma } = at.parameters;
      const fluid = { density: mixture(densities, chi), eta: mixture(viscosities(fields, at), chi), chi };
      const flow = navierStokes(fields, tests, at, fluid, bodyForce);
      return flow - gamma * fields.kappa.value * chi * trace(tests.u.grad);
    },
  };
}

/** γ (I − n ⊗ n) : ∇v with the normal in space, spread by |∇χ|, and the known part of the pressure. */
export const capillary: Form = ({ phi, kappa }, { u: v }, { parameters: { gamma, thickness } }) => {
  const width = SURFACE_WIDTH * thickness;
  const slope = Math.sqrt(dot(phi.grad, phi.grad) + 1e-6);
  const n = scale(1 / slope, phi.grad);
  const delta = (-grad(indicator)(phi.value / width) * slope) / width;
  const beltrami = trace(v.grad) - dot(n, matvec(v.grad, n));
  return gamma * (delta * beltrami - kappa.value * indicator(phi.value / width) * trace(v.grad));
};

export const velocityJump: Form = ({ u, uBefore, phiBefore }, { u: v }, { parameters }) =>
  densityAt(phiBefore.value, parameters) * dot(subtract(u.value, uBefore.value), v.value);

export const levelSetJump: Form = ({ phi, phiBefore }, { phi: v }) => (phi.value - phiBefore.value) * v.value;

const inflow = ({ uBefore }: Local, { normal, meshVelocity }: At): number =>
  Math.max(0, -dot(subtract(uBefore.value, meshVelocity), normal));

/** What flows in is of the phase that was there. */
export const levelSetInflow: Form = (fields, tests, at) => inflow(fields, at) * levelSetJump(fields, tests, at);

/** On an open boundary, it takes out the kinetic energy that fluid would bring in. */
export const backflow: Form = (fields, { u: v }, at) =>
  0.5 * densityAt(fields.phiBefore.value, at.parameters) * inflow(fields, at) * dot(fields.u.value, v.value);
