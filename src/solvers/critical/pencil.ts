// Whether a Jacobian was singular between two states. The matrices (1 − s) K₀ + s K₁ are singular for an s between 0 and 1
// exactly if K₁⁻¹ K₀ has a negative eigenvalue. That holds for unsymmetric matrices, and for eigenvalues that cross in
// pairs and leave the sign of the determinant alone.
import { partOf } from '../../assembly/pattern.js';
import type { Problem } from '../../assembly/problem.js';
import type { State } from '../../assembly/terms.js';
import { gmres, type Operator } from '../../linalg/krylov.js';
import { randomVector } from '../../linalg/random.js';
import { completed } from '../../linalg/ranks.js';
import { hasRealSpectrum, negativeRitzPairs, type RitzPair } from '../../linalg/ritz.js';
import type { LinearSolver } from '../../linalg/solver.js';
import { multiply, multiplyMagnitudes, type SparseMatrix } from '../../linalg/sparse.js';
import { dot, maxNorm, scale, times } from '../../linalg/vectors.js';
import type { Jacobian } from '../linear.js';

const INVERSE_ITERATIONS = 6;
/** A mode whose share of the start vector is above this cannot hide: GMRES must find it to get below. */
const RESOLVED = 1e-4;
/** The Arnoldi steps of the first, rough look, and of the one that confirms what it has seen. */
const ROUGH_STEPS = 12;
const EXACT_STEPS = 40;

/** For each free unknown, the largest magnitude of its field in a vector over all coefficients; 1 for a zero field. */
function fieldSizes({ spans, size, reduction }: Problem<unknown>, values: Float64Array): Float64Array {
  const sizes = new Float64Array(size);
  for (const span of spans) partOf(sizes, span).fill(maxNorm(partOf(values, span)) || 1);
  return Float64Array.from(reduction.leading, (i) => sizes[i]);
}

/** Random forces, each about as large as the terms of its equation. */
function randomForces(K: SparseMatrix, sizes: Float64Array): Float64Array {
  return times(completed(K, multiplyMagnitudes(K, sizes)), randomVector(sizes.length));
}

/** The mode of a Jacobian that is nearly singular, by inverse iteration. Its largest coefficient is 1. */
export function criticalMode<P extends object>(
  problem: Problem<unknown, P>,
  state: State<P>,
  jacobian: Jacobian<P>,
): Float64Array {
  const sizes = fieldSizes(problem, problem.unknowns(state));
  const terms = completed(jacobian.prepared, multiplyMagnitudes(jacobian.prepared, sizes));
  let mode: Float64Array = randomVector(sizes.length).map((x, j) => x * sizes[j]);
  for (let k = 0; k < INVERSE_ITERATIONS; k++) {
    const answer = jacobian.solveFree(mode.map((x, j) => (terms[j] * x) / sizes[j]));
    const largest = maxNorm(answer);
    mode = scale(1 / answer.find((x) => Math.abs(x) === largest)!, answer);
  }
  return problem.reduction.expand(mode);
}

/** Two crossings are of one mode if their vectors are so nearly parallel, unless their values are a double one's. */
const PARALLEL = 0.8;
const DOUBLE = 0.2;

const isSameMode = (a: RitzPair, b: RitzPair): boolean =>
  Math.abs(dot(a.vector, b.vector)) > PARALLEL && Math.abs(Math.log(a.value / b.value)) > DOUBLE;

/**
 * The negative eigenvalues, without those of a mode that crosses and comes back. Where a soft mode turns within a step,
 * the straight line between the two Jacobians does that, though the path itself does not.
 */
function crossings(hessenberg: readonly number[][]): number[] {
  const single: RitzPair[] = [];
  for (const pair of negativeRitzPairs(hessenberg)) {
    const partner = single.findIndex((other) => isSameMode(pair, other));
    if (partner < 0) single.push(pair);
    else single.splice(partner, 1);
  }
  return single.map(({ value }) => value);
}

/**
 * The solver holds K₁, the Jacobian at `state`. Where a slender body turns far within a step, the spectrum is complex, and
 * holds pairs of negative eigenvalues that the path does not have. Those count only if the step is suspect already.
 */
export function isSingularBetween(
  problem: Problem<unknown>,
  state: State,
  K0: SparseMatrix,
  solver: LinearSolver,
  isSuspect: boolean,
): boolean {
  const rough: Operator = (b) => solver.approximate?.(b) ?? solver.solve(b, { tolerance: 1e-3 });
  // The answer to random forces is rich in soft modes, and tells in which units to compare the fields.
  const answer = rough(randomForces(K0, fieldSizes(problem, problem.unknowns(state))));
  const units = fieldSizes(problem, problem.reduction.expand(answer));
  const inUnits = (x: Float64Array): Float64Array => x.map((value, j) => value / units[j]);

  function arnoldi(invert: Operator, resolved: number, steps: number): ReturnType<typeof gmres> {
    const ratio: Operator = (x) => inUnits(invert(completed(K0, multiply(K0, times(x, units)))));
    return gmres(
      ratio,
      (x) => x,
      inUnits(answer),
      (k, residual) => residual <= resolved || k >= steps,
    );
  }

  const first = arnoldi(rough, RESOLVED, ROUGH_STEPS).hessenberg;
  if (!crossings(first).length) return false;
  const countsPairs = isSuspect || hasRealSpectrum(first);
  if (!countsPairs && solver.determinantSign) return false;
  const { hessenberg, residual } = arnoldi((b) => solver.solve(b, { tolerance: 1e-10 }), 1e-8, EXACT_STEPS);
  const values = crossings(hessenberg);
  if (!countsPairs) return residual <= 1e-8 && values.length % 2 === 1;
  if (residual <= 1e-8) return values.length > 0;
  // A Ritz value that still moves need not be an eigenvalue.
  const earlier = crossings(hessenberg.slice(0, -3));
  return values.some((value) => earlier.some((other) => Math.abs(other / value - 1) < 0.01));
}
