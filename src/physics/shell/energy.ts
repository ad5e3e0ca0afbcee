// The Kirchhoff–Love energy. Linear strains, edge forces and loads are all derivatives of what stands here.
import { jvp } from '../../../transforms/derivatives.js';
import { add, cross, dot, inverse, matmul, norm, scale, trace } from '../../../transforms/math/tensor.js';
import type { Jet } from './jets.js';

export interface Section {
  thickness: number;
  young: number;
  poisson: number;
}

/** Covariant components. */
export type Strains = (X: Jet, U: Jet) => { membrane: number[][]; bending: number[][] };

const square = (entry: (a: number, b: number) => number): number[][] => [
  [entry(1, 1), entry(1, 2)],
  [entry(1, 2), entry(2, 2)],
];

export const unit = (v: number[]): number[] => scale(1 / norm(v), v);
export const areaOf = (X: Jet): number => norm(cross(X[1], X[2]));
export const normalOf = (X: Jet): number[] => unit(cross(X[1], X[2]));
const inverseMetric = (X: Jet): number[][] => inverse(square((a, b) => dot(X[a], X[b])));

/** The contravariant base vectors. */
export const dualsOf = (X: Jet): number[][] => matmul(inverseMetric(X), [X[1], X[2]]);

/** Half the change of the metric, and the fall of the curvature, when the surface X moves by U. */
export const finiteStrains: Strains = (X, U) => {
  const x = add(X, U);
  const N = normalOf(X);
  const n = normalOf(x);
  return {
    membrane: square((a, b) => (dot(X[a], U[b]) + dot(U[a], x[b])) / 2),
    bending: square((a, b) => dot(X[a + b + 1], N) - dot(x[a + b + 1], n)),
  };
};

/** The first-order part of a function that vanishes with the displacement. */
export const linearised = <R>(f: (U: Jet) => R, U: Jet): R => jvp(f)(U, atRest(U)) as R;

export const atRest = (U: Jet): Jet => U.map(() => [0, 0, 0]);

export const smallStrains: Strains = (X, U) => linearised((V) => finiteStrains(X, V), U);

/** ½ e : ℂ : e in plane stress. */
function planeStress(X: Jet, strain: number[][], { young, poisson }: Section): number {
  const e = matmul(inverseMetric(X), strain);
  return (young / (2 * (1 - poisson ** 2))) * (poisson * trace(e) ** 2 + (1 - poisson) * trace(matmul(e, e)));
}

/** Per undeformed area. */
export function energies(strains: Strains, X: Jet, U: Jet, section: Section): { membrane: number; bending: number } {
  const { membrane, bending } = strains(X, U);
  return {
    membrane: section.thickness * planeStress(X, membrane, section),
    bending: (section.thickness ** 3 / 12) * planeStress(X, bending, section),
  };
}

export function density(strains: Strains, X: Jet, U: Jet, section: Section): number {
  const { membrane, bending } = energies(strains, X, U, section);
  return membrane + bending;
}
