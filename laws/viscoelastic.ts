// A viscoelastic fluid in terms of Ψ = log C, whose conformation C obeys  C▽ + C · relaxation = 0.
import { InputError } from '../transforms/errors.js';
import * as is from '../transforms/schema.js';
import { described, type Description, positive, type Values } from './parameters.js';

/** The viscosities of solvent and polymer and the relaxation time, all at rest. */
export type Fluid = Values & { etaS: number; etaP: number; lambda: number };

export interface Polymer {
  stress: number[][];
  /** The rate at which Ψ falls in a fluid that stands still. */
  relaxation: number[][];
}

export interface ViscoelasticDefinition<P extends Values> extends Description<P> {
  /** Ψ is 2×2, or 3×3 with `outOfPlane`. */
  polymer(Psi: number[][], p: P): Polymer;
  /** Whether a plane flow changes Ψ₃₃, which is then one more unknown. */
  outOfPlane?: boolean;
}

export type Viscoelastic<P extends Values = Values> = {
  kind: 'viscoelastic';
  name: string;
} & ViscoelasticDefinition<P>;

/** Ψ from (Ψ₁₁, Ψ₁₂, Ψ₂₂) and, if it is there, Ψ₃₃. */
export const tensorOf = (c: readonly number[]): number[][] =>
  c.length === 3
    ? [
        [c[0], c[1]],
        [c[1], c[2]],
      ]
    : [
        [c[0], c[1], 0],
        [c[1], c[2], 0],
        [0, 0, c[3]],
      ];

export const componentsOf = (A: number[][]): number[] =>
  A.length === 2 ? [A[0][0], A[0][1], A[1][1]] : [A[0][0], A[0][1], A[1][1], A[2][2]];

/** Whether a law that also takes 3×3 matrices shows that it needs `outOfPlane`. */
export function lacksThirdDirection({ polymer, parameters, outOfPlane }: Viscoelastic): boolean {
  if (outOfPlane) return false;
  const Psi = [0.3, 0.2, -0.1];
  const plane = polymer(tensorOf(Psi), parameters);
  try {
    const whole = polymer(tensorOf([...Psi, 0]), parameters);
    return (['stress', 'relaxation'] as const).some((key) => {
      const own = componentsOf(plane[key]);
      const gaps = componentsOf(whole[key]).map((x, k) => Math.abs(x - (own[k] ?? 0)));
      return whole[key].length === 3 && Math.max(...gaps) > 1e-8 * Math.hypot(...own);
    });
  } catch {
    // It is written for the plane alone.
    return false;
  }
}

/** A dilute polymer solution or a melt. Its parameters include `etaS`, `etaP` and `lambda`. */
export function viscoelastic<P extends Fluid>(definition: ViscoelasticDefinition<P>): Viscoelastic<P> {
  const missing = ['etaS', 'etaP', 'lambda'].find((name) => typeof definition?.parameters?.[name] !== 'number');
  if (missing)
    throw new InputError(`viscoelastic needs the parameters etaS, etaP and lambda as numbers; ${missing} is not one.`);
  const bounds = { etaS: { min: 0 }, etaP: positive, lambda: positive, ...definition.bounds };
  return described('viscoelastic', { ...definition, bounds } as typeof definition, 'polymer', {
    outOfPlane: is.optional(is.boolean),
  });
}
