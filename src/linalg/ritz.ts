import { EigenvalueDecomposition } from 'ml-matrix';
import { norm, scale } from './vectors.js';

/** Rounding and discretisation split a double eigenvalue into a pair, whose imaginary parts are below this share. */
const NEARLY_REAL = 0.1;

export interface RitzPair {
  value: number;
  /** Of unit length, in Arnoldi's orthonormal basis. */
  vector: Float64Array;
}

/** Of the square part of a Hessenberg matrix, which is given column by column. */
function decomposed(hessenberg: readonly number[][]): EigenvalueDecomposition | undefined {
  if (!hessenberg.length || !hessenberg.flat().every(Number.isFinite)) return undefined;
  return new EigenvalueDecomposition(hessenberg.map((_, i) => hessenberg.map((column) => column[i] ?? 0)));
}

/** Whether all Ritz values are real, or nearly. */
export function hasRealSpectrum(hessenberg: readonly number[][]): boolean {
  const { realEigenvalues = [], imaginaryEigenvalues = [] } = decomposed(hessenberg) ?? {};
  return realEigenvalues.every((real, k) => Math.abs(imaginaryEigenvalues[k]) <= NEARLY_REAL * Math.abs(real));
}

export function negativeRitzPairs(hessenberg: readonly number[][]): RitzPair[] {
  const decomposition = decomposed(hessenberg);
  if (!decomposition) return [];
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = decomposition;
  return realEigenvalues.flatMap((value, k) => {
    if (!(Math.abs(imaginaryEigenvalues[k]) < -NEARLY_REAL * value)) return [];
    const vector = Float64Array.from(eigenvectorMatrix.getColumn(k));
    return [{ value, vector: scale(1 / norm(vector), vector) }];
  });
}
