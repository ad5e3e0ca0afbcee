import { EigenvalueDecomposition } from 'ml-matrix';

/** Rounding and discretisation split a double eigenvalue into a pair, whose imaginary parts are below this share. */
const NEARLY_REAL = 0.1;

/** The negative real eigenvalues of the square part of a Hessenberg matrix, which is given column by column. */
export function negativeRitzValues(hessenberg: readonly number[][]): number[] {
  if (!hessenberg.length || !hessenberg.flat().every(Number.isFinite)) return [];
  const rows = hessenberg.map((_, i) => hessenberg.map((column) => column[i] ?? 0));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(rows);
  return realEigenvalues.filter((real, k) => Math.abs(imaginaryEigenvalues[k]) < -NEARLY_REAL * real);
}
