// The log-conformation equation in the plane: Zwicke, Knechtges, Behr and Elgeti (2016), equation 18.
import { componentsOf, tensorOf, type Viscoelastic } from '../../../laws/viscoelastic.js';
import { stumpff } from '../../../transforms/math/series.js';
import { solveLocal } from '../../../transforms/math/solve-local.js';
import type { FlowParameters } from './options.js';

/** (r coth r − 1)/r² of s = r². Series take over where that is 0/0. */
const coupling = (s: number): number =>
  s < 1 ? (stumpff(2, -s) - stumpff(3, -s)) / stumpff(1, -s) : (Math.sqrt(s) / Math.tanh(Math.sqrt(s)) - 1) / s;

/** DΨ/Dt of a polymer that does not relax, under the velocity gradient `L[i][j]` = ∂uᵢ/∂xⱼ. */
export function stretching(Psi: number[], L: number[][]): number[] {
  const gamma = (Psi[0] - Psi[2]) / 2;
  const shear = Psi[1];
  const strain = (L[0][1] + L[1][0]) / 2;
  const spin = (L[0][1] - L[1][0]) / 2;
  const turn = 2 * coupling(gamma ** 2 + shear ** 2) * (gamma * strain - (shear * (L[0][0] - L[1][1])) / 2);
  const twist = 2 * spin - turn;
  const plane = [2 * L[0][0] + twist * shear, 2 * strain - twist * gamma, 2 * L[1][1] - twist * shear];
  return Psi.length === 3 ? plane : [...plane, 0];
}

/** Ψ in a steady flow of uniform velocity gradient. */
export function steadyConformation(law: Viscoelastic, L: number[][], parameters: FlowParameters): number[] {
  const residual = (Psi: number[]): number[] => {
    const relaxation = componentsOf(law.polymer(tensorOf(Psi), parameters).relaxation);
    return stretching(Psi, L).map((rate, c) => relaxation[c] - rate);
  };
  return solveLocal(residual, law.outOfPlane ? [0, 0, 0, 0] : [0, 0, 0]);
}
