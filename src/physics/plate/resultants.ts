// Kirchhoff's plate at a point. With one coordinate and ν = 0 it is the beam of Bernoulli and Euler.
import { dot, matvec, trace } from '../../../transforms/math/tensor.js';
import type { ScalarAt, VectorAt } from '../../assembly/terms.js';

export interface Section {
  /** D = E t³ / (12 (1 − ν²)), or a beam's EI. */
  stiffness: number;
  poisson: number;
}

const form = (a: number[], H: number[][], b: number[]): number => dot(a, matvec(H, b));

/** D Δ²w */
export const pressure = (w: ScalarAt, { stiffness: D }: Section): number =>
  D * (w.grad.length === 1 ? w.d(0, 0, 0, 0) : w.d(0, 0, 0, 0) + 2 * w.d(0, 0, 1, 1) + w.d(1, 1, 1, 1));

/** M = D (ν Δw I + (1 − ν) ∇∇w) */
export function moments(w: ScalarAt, { stiffness: D, poisson: nu }: Section): number[][] {
  const H = w.hess;
  return H.map((row, i) => row.map((h, j) => D * ((1 - nu) * h + (i === j ? nu * trace(H) : 0))));
}

/** Q = −D ∇Δw */
export const shear = (w: ScalarAt, { stiffness: D }: Section): number[] =>
  w.grad.map((_, i) => -D * w.grad.reduce((sum, _, j) => sum + w.d(j, j, i), 0));

export const edgeMoment = (w: ScalarAt, section: Section, n: number[]): number => form(n, moments(w, section), n);

/** The effective shear Q · n − ∂Mₙₜ/∂s, on an edge that runs along the given parameter. */
export function edgeForce(w: ScalarAt, section: Section, n: number[], geometry: VectorAt, along: number): number {
  const plain = dot(shear(w, section), n);
  if (n.length === 1) return plain;
  const t = [-n[1], n[0]];
  const tangent = geometry.local(along);
  // ∂n/∂s = κ t and ∂t/∂s = −κ n
  const kappa = -dot(geometry.local(along, along), n) / dot(tangent, tangent);
  const third = n.map((_, i) =>
    form(
      t,
      n.map((_, j) => n.map((_, k) => w.d(...[i, j, k].sort((a, b) => a - b)))),
      t,
    ),
  );
  const H = w.hess;
  const twist = dot(third, n) + kappa * (form(t, H, t) - form(n, H, n));
  return plain - (1 - section.poisson) * section.stiffness * twist;
}

/** The jump of the twisting moment at a corner where both parameters start, or both end; at the others, minus that. */
export function cornerForce(w: ScalarAt, { stiffness: D, poisson: nu }: Section, geometry: VectorAt): number {
  const [a, b] = [geometry.local(0), geometry.local(1)].map((v) => v.map((x) => x / Math.sqrt(dot(v, v))));
  const H = w.hess;
  const cosine = dot(a, b);
  return ((1 - nu) * D * (2 * form(a, H, b) - cosine * (form(a, H, a) + form(b, H, b)))) / Math.sqrt(1 - cosine ** 2);
}
