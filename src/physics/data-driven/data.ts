// Strain–stress data, and the norm in which a state's distance from them is measured.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { InputError } from '../../../transforms/errors.js';
import { dot, inverse, matvec, transpose } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { checkedVector, zeros } from './vectors.js';

/** One row for each measurement. A row of one component may be a plain number. */
export interface StrainStressData {
  strain: readonly (number | readonly number[])[];
  stress: readonly (number | readonly number[])[];
}

/** C: a number, its diagonal, or the whole matrix. It has the unit of a stiffness. */
export type Weight = number | readonly (number | readonly number[])[];

/** The least and greatest value of each number of a pair. */
export interface Range {
  low: number[];
  high: number[];
}

/** Data may have further keys, such as their source. */
const someData = is.kind<StrainStressData>(
  'a record with rows of strain and of stress',
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  (value) => (typeof value === 'string' ? 'Read the file with readData.' : undefined),
);

/** Each measurement as its strains and then its stresses. By default the first row tells the number of components. */
export function pairsOf(data: StrainStressData, components?: number): number[][] {
  is.check(someData, data, 'The data');
  const { strain, stress } = data;
  if (!strain?.length) throw new InputError('The data are empty: give rows of strain and of stress.');
  if (stress?.length !== strain.length)
    throw new InputError(`The data have ${strain.length} rows of strain, but ${stress?.length ?? 0} of stress.`);
  const strains = components ?? [strain[0]].flat().length;
  const row = (what: string, values: StrainStressData['strain'], k: number): number[] => {
    const value = values[k];
    return checkedVector(`The ${what} in row ${k} of the data`, typeof value === 'number' ? [value] : value, strains);
  };
  return Array.from(strain, (_, k) => row('strain', strain, k).concat(row('stress', stress, k)));
}

export const rangeOf = (pairs: number[][]): Range => ({
  low: pairs[0].map((_, i) => pairs.reduce((least, pair) => Math.min(least, pair[i]), Infinity)),
  high: pairs[0].map((_, i) => pairs.reduce((most, pair) => Math.max(most, pair[i]), -Infinity)),
});

/** For each component, the ratio of the sizes of stress and strain. */
export function secantWeight(pairs: number[][]): number[] {
  const n = pairs[0].length / 2;
  const size = (i: number): number => Math.sqrt(pairs.reduce((sum, pair) => sum + pair[i] ** 2, 0));
  const ratios = zeros(n).map((_, i) => size(n + i) / size(i));
  const flat = ratios.findIndex((ratio) => !(ratio > 0 && ratio < Infinity));
  if (flat >= 0)
    throw new InputError(`The data's strain or stress is always zero in component ${flat}. Give a weight.`);
  return ratios;
}

export interface Metric {
  C: number[][];
  /** ½ Δeᵀ C Δe + ½ Δsᵀ C⁻¹ Δs (Gebhardt et al., eq. 6) */
  cost(de: number[], ds: number[]): number;
  /** Coordinates of a pair in which that distance is Euclid's. */
  whitened(pair: number[]): number[];
}

export function metricOf(weight: Weight, n: number): Metric {
  const rows: readonly (number | readonly number[])[] = typeof weight === 'number' ? zeros(n).fill(weight) : weight;
  if (rows.length !== n) throw new InputError(`The weight must be a number, ${n} numbers, or a ${n}×${n} matrix.`);
  const C = rows.map((row, i) =>
    checkedVector('A row of the weight', typeof row === 'number' ? zeros(n).with(i, row) : row, n),
  );
  const symmetric = C.map((row, i) => row.map((c, j) => 0.5 * (c + C[j][i])));
  const cholesky = new CholeskyDecomposition(new Matrix(symmetric));
  const L = cholesky.lowerTriangularMatrix.to2DArray();
  const sound = (c: number, i: number, j: number): boolean =>
    Math.abs(c - C[j][i]) <= 1e-12 * Math.sqrt(C[i][i] * C[j][j]) && L[i][i] ** 2 > 1e-14 * C[i][i];
  if (!cholesky.isPositiveDefinite() || !C.every((row, i) => row.every((c, j) => sound(c, i, j))))
    throw new InputError(`The weight must be symmetric and positive definite, but is ${JSON.stringify(weight)}.`);
  const compliance = inverse(symmetric);
  const upper = transpose(L);
  const lowerInverse = inverse(L);
  return {
    C: symmetric,
    cost: (de, ds) => 0.5 * (dot(de, matvec(symmetric, de)) + dot(ds, matvec(compliance, ds))),
    whitened: (pair) => matvec(upper, pair.slice(0, n)).concat(matvec(lowerInverse, pair.slice(n))),
  };
}
