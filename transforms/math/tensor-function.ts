// A matrix with the eigenvectors of A and new eigenvalues f(λ). In the eigenbasis, with diagonal μ and off-diagonal
// entries E, to second order
//   Fᵢⱼ = θᵢⱼ(μ) Eᵢⱼ + Σₖ ψᵢⱼₖ Eᵢₖ Eₖⱼ,   θᵢⱼ = (fᵢ − fⱼ)/(μᵢ − μⱼ),   ψᵢⱼₖ = (θᵢₖ − θⱼₖ)/(μᵢ − μⱼ),
//   Fₘₘ = fₘ(μ) + Σ χₘᵢⱼ Eᵢⱼ²  over i < j.
// Eᵢⱼ moves λᵢ and λⱼ apart by Eᵢⱼ²/(μᵢ − μⱼ) each. So with D = ∂ᵢ − ∂ⱼ, χₘ = D fₘ/(μᵢ − μⱼ) for any other m, while
// χᵢ + χⱼ = D(fᵢ + fⱼ)/(μᵢ − μⱼ) and χᵢ − χⱼ = D θᵢⱼ.
import { grad, jvp } from '../derivatives.js';
import { InputError, SolveError } from '../errors.js';
import { atOrder, derivativeOrder, detached, lean, perturbation } from '../intrinsics.js';
import { ascending, congruence, eigen } from './eigen.js';
import { leanings, quotient } from './eigenvalue-quotient.js';
import {
  describeShape,
  type Matrix,
  type ReadonlyMatrix,
  type ReadonlyVector,
  sizeOf,
  sumOf,
  symmetricOf,
  type Vector,
  vectorOf,
} from './shape.js';
import { sym, transpose } from './tensor.js';

type Mapping = (eigenvalues: Vector) => Vector;

function theta(f: Mapping, x: Vector, i: number, j: number): number {
  const pair = (at: Vector): Vector => {
    const mapped = f(at);
    return [mapped[i], mapped[j]];
  };
  return quotient(pair, x, i, j, 0);
}

/** χₘᵢⱼ for each m. */
function chi(f: Mapping, x: Vector, i: number, j: number): Vector {
  const slopeQuotient = (g: (at: Vector) => number): number => {
    const pair = (at: Vector): Vector => {
      const slopes = grad(g)(at);
      return [slopes[i], slopes[j]];
    };
    return quotient(pair, x, i, j, 0);
  };
  const sum = slopeQuotient((at) => {
    const mapped = f(at);
    return mapped[i] + mapped[j];
  });
  const apart = vectorOf(x.length, (k) => Number(k === i) - Number(k === j));
  const difference = jvp((at: Vector) => theta(f, at, i, j))(apart, x);
  return vectorOf(x.length, (m) => {
    if (m === i || m === j) return 0.5 * (sum + apart[m] * difference);
    return slopeQuotient((at) => f(at)[m]);
  });
}

function addSecondOrder(F: Matrix, f: Mapping, x: Vector, E: Matrix, i: number, j: number): void {
  const coefficients = detached(atOrder(0, () => chi(f, x, i, j)));
  for (let m = 0; m < x.length; m++) {
    F[m][m] += coefficients[m] * E[i][j] ** 2;
    if (m === i || m === j) continue;
    const psi = atOrder(0, () => quotient((at) => [theta(f, at, i, m), theta(f, at, j, m)], x, i, j, 0));
    F[i][j] += detached(psi) * E[i][m] * E[m][j];
  }
}

/** Equal eigenvalues have no eigenvectors of their own, to which different values could belong. */
function requireContinuous(values: Vector, mapped: Vector): void {
  const jump = 1e-8 * sumOf(mapped.length, (i) => Math.abs(mapped[i]));
  for (let i = 1; i < values.length; i++)
    if (values[i] === values[i - 1] && Math.abs(mapped[i] - mapped[i - 1]) > jump)
      throw new SolveError('spectral has no derivative where equal eigenvalues get different values. Treat all alike.');
}

/**
 * The matrix with the eigenvectors of sym A, and the values that `f` gives for its eigenvalues. They come in ascending
 * order, but `f` must treat them alike. First and second derivatives are exact, also where eigenvalues coincide.
 *
 * @example
 * const tension = spectral(strain, (principal) => principal.map((x) => Math.max(x, 0)));
 */
export function spectral(A: ReadonlyMatrix, f: (eigenvalues: number[]) => ReadonlyVector): Matrix {
  const n = sizeOf('spectral', A);
  const order = derivativeOrder();
  if (typeof f !== 'function') throw new InputError(`spectral needs a function of the eigenvalues, not ${typeof f}.`);
  if (order > 2) throw new InputError('spectral has derivatives up to second order only. Use isotropic or logm.');
  const mapping: Mapping = (at) => {
    const mapped = f(at.slice());
    if (mapped?.length !== n || typeof mapped[0] !== 'number')
      throw new InputError(`spectral needs a value for each of ${n} eigenvalues, not ${describeShape(mapped)}.`);
    return vectorOf(n, (i) => mapped[i]);
  };
  const onDiagonal = (entries: Vector): Matrix => symmetricOf(n, (i, j) => (i === j ? entries[i] : 0));
  const S = sym(A);
  const { values, Q } = ascending(eigen(S));
  if (order === 0) return congruence(Q, onDiagonal(mapping(values)));

  const E = congruence(transpose(Q), perturbation(S));
  const leaning = leanings(values, E);
  const held = vectorOf(n, (i) => values[i] + leaning[i]);
  const diagonal = vectorOf(n, (i) => held[i] + (E[i][i] - lean(E[i][i])));
  const mapped = mapping(diagonal);
  requireContinuous(values, detached(mapped));
  const F = onDiagonal(mapped);
  for (let i = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      const coefficient = atOrder(order - 1, () => theta(mapping, order === 1 ? held : diagonal, i, j));
      F[i][j] = (order === 1 ? detached(coefficient) : coefficient) * E[i][j];
      if (order === 2) addSecondOrder(F, mapping, held, E, i, j);
      F[j][i] = F[i][j];
    }
  }
  return congruence(Q, F);
}
