// Time integrators, as the factors that give a field's rates from its change over the step and from its past.
import * as is from '../../../transforms/schema.js';
import type { Instant } from '../../assembly/terms.js';

export type Scheme = { name: 'alpha'; rho: number } | { name: 'theta' | 'hybrid'; theta: number };

/** Generalised-α, of second order. A step multiplies the highest frequencies by `rho`: 1 is the trapezoidal rule. */
export function generalisedAlpha(rho = 0.8): Scheme {
  is.check(
    is.numberThat('a number from 0 to 1', (x) => x >= 0 && x <= 1),
    rho,
    'The spectral radius',
  );
  return { name: 'alpha', rho };
}

/** The θ-scheme for first-order equations: 1 is backward Euler, and ½ is Crank–Nicolson. */
export function thetaScheme(theta = 0.5): Scheme {
  is.check(
    is.numberThat('a number above 0 and at most 1', (x) => x > 0 && x <= 1),
    theta,
    'θ',
  );
  return { name: 'theta', theta };
}

/**
 * The midpoint rule for a kinetic energy and the trapezoidal rule for all else (Gebhardt and Romero 2021, eqs. 52–55).
 * It damps nothing.
 */
export const hybridScheme = (): Scheme => ({ name: 'hybrid', theta: 0.5 });

/**
 * Generalised-α starts with short implicit steps. The first takes up a jump of the prescribed values, the second
 * one of their rates, and the third leaves the acceleration that the equations and their constraints ask for.
 */
export const SETTLING_STEPS = 3;

/** Factors of the change over the step, and of the last step's rate, acceleration and lag. */
export type Factors = number[];

export interface Stencil {
  rate: Factors;
  acceleration: Factors;
  /**
   * Generalised-α integrates not the highest derivative, but that plus h times this lag. Storing the lag keeps the
   * order when h changes (Jay and Negrut 2008).
   */
  lag: Factors;
}

const NONE = [0, 0, 0, 0];
const mix = (a: number, x: Factors, b: number, y: Factors): Factors => x.map((_, k) => a * x[k] + b * y[k]);

/**
 * The form of Arnold and Brüls (2007), whose equations hold at the end of the step, so that constraints, reactions and
 * point variables need no shifted time. With w for the integrated quantity and z for the highest derivative,
 * αₘ w + (1 − αₘ) wₙ = α_f z + (1 − α_f) zₙ.
 */
function alphaStencil(rho: number, order: number, h: number): Stencil {
  const [change, rate, acceleration, lag] = [0, 1, 2, 3].map((i) => NONE.map((_, k) => (i === k ? 1 : 0)));
  // Jansen, Whiting and Hulbert (2000) for first order; Chung and Hulbert (1993) for second.
  const alphaM = order === 1 ? (3 - rho) / (2 + 2 * rho) : (2 - rho) / (1 + rho);
  const alphaF = 1 / (1 + rho);
  const gamma = 0.5 + alphaM - alphaF;
  const beta = (1 + alphaM - alphaF) ** 2 / 4;
  const zOld = order === 1 ? rate : acceleration;
  const wOld = mix(1, zOld, h, lag);
  const w =
    order === 1
      ? mix(1 / (gamma * h), change, 1 - 1 / gamma, wOld)
      : mix(1 / (beta * h * h), mix(1, change, -h, rate), 1 - 0.5 / beta, wOld);
  const z = mix(1 / alphaF, mix(alphaM, w, 1 - alphaM, wOld), 1 - 1 / alphaF, zOld);
  return {
    rate: order === 1 ? z : mix(1, rate, h, mix(gamma, w, 1 - gamma, wOld)),
    acceleration: order === 1 ? NONE : z,
    lag: mix(1 / h, w, -1 / h, z),
  };
}

/** For the end of the step or, with `before`, for its start. */
export function stencilOf(scheme: Scheme, order: number, { dt: h, step }: Instant, before = false): Stencil {
  const kept = [0, 1, 0, 0];
  if (step === 0) return { rate: kept, acceleration: NONE, lag: NONE };
  if (scheme.name === 'hybrid' && order === 2)
    return { rate: before ? kept : [2 / h, -1, 0, 0], acceleration: [2 / (h * h), -2 / h, 0, 0], lag: NONE };
  if (scheme.name === 'alpha' && step > SETTLING_STEPS) return alphaStencil(scheme.rho, order, h);
  // A difference quotient is the rate at mid-step, so the first velocity is half a step on, and the last is brought level.
  const span = step === 1 ? h / 2 : h;
  const acceleration = [1 / (h * span), -1 / span, 0, 0];
  const ahead = order === 2 && step === SETTLING_STEPS ? h / 2 : 0;
  return { rate: mix(1, [1 / h, 0, 0, 0], ahead, acceleration), acceleration, lag: NONE };
}
