// What integrating the energy's variation by parts leaves in the surface, on its edges and at its corners:
// δE = ∫ f · v + ∮ (T · v + B_nn θ_n(v)) + Σ [[B_nt]] a₃ · v (Benzaken et al. 2021, §3.1).
import { grad } from '../../../transforms/derivatives.js';
import { add, cross, dot, matvec, scale, subtract, transpose } from '../../../transforms/math/tensor.js';
import {
  areaOf,
  density,
  dualsOf,
  energies,
  normalOf,
  type Section,
  smallStrains,
  type Strains,
  unit,
} from './energy.js';
import { along, divergence, type Jet, truncated } from './jets.js';

/** Σ weights[α] vectors[α] */
export const combined = (vectors: number[][], weights: number[]): number[] => matvec(transpose(vectors), weights);
export const covariant = (X: Jet, v: number[]): number[] => [dot(X[1], v), dot(X[2], v)];

/** P^α and Q^αβ: the derivatives of the energy per area of the cell's coordinates by u,α and u,αβ. */
function conjugates(strains: Strains, X: Jet, U: Jet, section: Section): { P: number[][]; Q: number[][][] } {
  const G = grad((V: Jet) => areaOf(X) * density(strains, X, V, section))(U);
  const mixed = scale(0.5, G[4]);
  return {
    P: [G[1], G[2]],
    Q: [
      [G[3], mixed],
      [mixed, G[5]],
    ],
  };
}

/** P^α − Q^αβ,β, from jets of order 3. */
function fluxes(X: Jet, U: Jet, section: Section): number[][] {
  const { P } = conjugates(smallStrains, truncated(X, 2), truncated(U, 2), section);
  // Both rows of Q in one list, so that one pass differentiates them.
  const rows = (x: Jet, u: Jet): number[][] => conjugates(smallStrains, x, u, section).Q.map((row) => row.flat());
  const shear = divergence(rows, X, U);
  return P.map((own, a) => subtract(own, shear.slice(3 * a, 3 * a + 3)));
}

/** The force per area that holds a small displacement, from jets of order 4. */
export const loadFor = (X: Jet, U: Jet, section: Section): number[] =>
  scale(
    -1 / areaOf(X),
    divergence((x, u) => fluxes(x, u, section), X, U),
  );

/** (a · B · b) a₃ for two tangent vectors, from jets of order 2. */
export function couple(strains: Strains, X: Jet, U: Jet, section: Section, a: number[], b: number[]): number[] {
  const rows = conjugates(strains, X, U, section).Q.map((row) => combined(row, covariant(X, b)));
  return scale(-1 / areaOf(X), combined(rows, covariant(X, a)));
}

/** B_nn, from jets of order 2. */
export const bendingMoment = (X: Jet, U: Jet, section: Section, n: number[]): number =>
  dot(couple(smallStrains, X, U, section, n, n), normalOf(X));

/** B_nt a₃, with t counter-clockwise about a₃, from jets of order 2. */
export const twist = (X: Jet, U: Jet, section: Section, n: number[]): number[] =>
  couple(smallStrains, X, U, section, n, cross(normalOf(X), n));

/** A · n, from jets of order 2. */
export function membraneForce(strains: Strains, X: Jet, U: Jet, section: Section, n: number[]): number[] {
  const G = grad((V: Jet) => energies(strains, X, V, section).membrane)(U);
  return combined([G[1], G[2]], covariant(X, n));
}

/** The ersatz force T on an edge that follows a coordinate line, from jets of order 3. */
export function edgeForce(X: Jet, U: Jet, section: Section, n: number[]): number[] {
  const outward = covariant(X, n);
  const tangent = matvec(dualsOf(X), cross(normalOf(X), n));
  const turning = (x: Jet, u: Jet): number[] => twist(x, u, section, unit(combined(dualsOf(x), outward)));
  return add(scale(1 / areaOf(X), combined(fluxes(X, U, section), outward)), along(turning, tangent, X, U));
}

/** The older force, whose tangential bending part is −2 b · B · n (their Remark 12). */
export function classicalEdgeForce(X: Jet, U: Jet, section: Section, n: number[]): number[] {
  const moment = bendingMoment(truncated(X, 2), truncated(U, 2), section, n);
  return add(edgeForce(X, U, section, n), scale(moment, along(normalOf, matvec(dualsOf(X), n), X, U)));
}
