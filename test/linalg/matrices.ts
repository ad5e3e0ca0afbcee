import { tripleProduct } from '../../src/linalg/products.js';
import { randomStream } from '../../src/linalg/random.js';
import { entryRows, fromTriplets, multiply, multiplyTransposed, type SparseMatrix } from '../../src/linalg/sparse.js';
import { axpy, maxNorm, norm } from '../../src/linalg/vectors.js';

type Add = (i: number, j: number, value: number) => void;

export function build(n: number, symmetric: boolean, fill: (add: Add) => void): SparseMatrix {
  const rows: number[] = [];
  const columns: number[] = [];
  const values: number[] = [];
  fill((i, j, value) => {
    rows.push(i);
    columns.push(j);
    values.push(value);
  });
  return fromTriplets(n, n, rows, columns, values, symmetric);
}

export const fromDense = (A: number[][], symmetric = false): SparseMatrix =>
  build(A.length, symmetric, (add) => {
    for (const [i, row] of A.entries()) for (const [j, value] of row.entries()) if (value) add(i, j, value);
  });

/** The rows and columns that `keep` accepts. */
export function restrict(A: SparseMatrix, keep: (i: number) => boolean): SparseMatrix {
  const kept = [...Array(A.pattern.rows).keys()].filter(keep);
  const E = fromTriplets(
    A.pattern.rows,
    kept.length,
    kept,
    [...kept.keys()],
    kept.map(() => 1),
  );
  return tripleProduct(E, A.pattern, E)(A);
}

export function rescale(A: SparseMatrix, rows: Float64Array, columns = rows): SparseMatrix {
  const rowOf = entryRows(A.pattern);
  const values = A.values.map((value, k) => value * (rows[rowOf[k]] * columns[A.pattern.indices[k]]));
  return { pattern: A.pattern, values, symmetric: A.symmetric && rows === columns };
}

/** Five-point differences on an m × m grid inside a fixed boundary, with central convection. */
export const grid = (m: number, convection = 0): SparseMatrix =>
  build(m * m, !convection, (add) => {
    for (let k = 0; k < m * m; k++) {
      add(k, k, 4);
      for (const next of [(k + 1) % m ? k + 1 : m * m, k + m].filter((next) => next < m * m)) {
        add(k, next, -1 + convection);
        add(next, k, -1 - convection);
      }
    }
  });

/** Unsupported linear elasticity on unit trilinear cubes, λ = μ = `modulus`. Nodes run fastest in x, slowest in z. */
export function elasticity(
  [nx, ny, nz]: number[],
  modulus: (x: number, y: number, z: number) => number = () => 1,
): SparseMatrix {
  const axes = [0, 1, 2];
  const bit = (a: number, d: number): number => (a >> d) & 1;
  const sign = (a: number, d: number): number => 2 * bit(a, d) - 1;
  // ∫ ∂ᵢNa ∂ⱼNb is a product of integrals along the axes.
  const integral = (a: number, i: number, b: number, j: number): number =>
    axes.reduce((product, d) => {
      if (d === i) return product * sign(a, d) * (d === j ? sign(b, d) : 0.5);
      if (d === j) return product * (sign(b, d) / 2);
      return product * (bit(a, d) === bit(b, d) ? 1 / 3 : 1 / 6);
    }, 1);
  const element = Float64Array.from({ length: 576 }, (_, k) => {
    const a = Math.floor(k / 72);
    const i = Math.floor(k / 24) % 3;
    const b = Math.floor(k / 3) % 8;
    const j = k % 3;
    const laplacian = axes.reduce((sum, d) => sum + integral(a, d, b, d), 0);
    return integral(a, i, b, j) + integral(a, j, b, i) + (i === j ? laplacian : 0);
  });
  const count = 576 * nx * ny * nz;
  const rows = new Int32Array(count);
  const columns = new Int32Array(count);
  const values = new Float64Array(count);
  for (let cell = 0, k = 0; k < count; cell++) {
    const x = cell % nx;
    const y = Math.floor(cell / nx) % ny;
    const z = Math.floor(cell / nx / ny);
    const node = (a: number): number => x + bit(a, 0) + (nx + 1) * (y + bit(a, 1) + (ny + 1) * (z + bit(a, 2)));
    const unknowns = Array.from({ length: 24 }, (_, q) => 3 * node(Math.floor(q / 3)) + (q % 3));
    const factor = modulus(x, y, z);
    for (let q = 0; q < 576; q++, k++) {
      rows[k] = unknowns[Math.floor(q / 24)];
      columns[k] = unknowns[q % 24];
      values[k] = factor * element[q];
    }
  }
  const n = 3 * (nx + 1) * (ny + 1) * (nz + 1);
  return fromTriplets(n, n, rows, columns, values, true);
}

/** The same, fixed on the face z = 0. */
export const clamped = (cells: number[], modulus?: (x: number, y: number, z: number) => number): SparseMatrix =>
  restrict(elasticity(cells, modulus), (i) => i >= 3 * (cells[0] + 1) * (cells[1] + 1));

/** An unsupported Hermite beam with EI = 1 and length 1: deflection and slope at each node. */
export function beam(elements: number): SparseMatrix {
  const h = 1 / elements;
  const k = [
    12,
    6 * h,
    -12,
    6 * h,
    6 * h,
    4 * h * h,
    -6 * h,
    2 * h * h,
    -12,
    -6 * h,
    12,
    -6 * h,
    6 * h,
    2 * h * h,
    -6 * h,
    4 * h * h,
  ];
  return build(2 * elements + 2, true, (add) => {
    for (let e = 0; e < elements; e++) k.forEach((value, q) => add(2 * e + (q >> 2), 2 * e + (q % 4), value / h ** 3));
  });
}

/** Stokes flow on a staggered m × m grid in a closed box. The m² pressures come last, and their mean is free. */
export function stokes(m: number, viscosity: number): SparseMatrix {
  const faces = m * (m - 1);
  const random = randomStream(3);
  return build(2 * faces + m * m, true, (add) => {
    const both: Add = (i, j, value) => {
      add(i, j, value);
      add(j, i, value);
    };
    for (let k = 0; k < 2 * faces; k++) {
      const along = (k % faces) % (m - 1);
      const across = Math.floor((k % faces) / (m - 1));
      const cell = (a: number): number => 2 * faces + (k < faces ? a + m * across : across + m * a);
      const area = 1 + random();
      add(k, k, 4 * viscosity);
      if (along < m - 2) both(k, k + 1, -viscosity);
      if (across < m - 1) both(k, k + m - 1, -viscosity);
      both(k, cell(along), -area);
      both(k, cell(along + 1), area);
    }
  });
}

export const relativeResidual = (A: SparseMatrix, x: Float64Array, b: Float64Array, transpose = false): number =>
  norm(axpy(-1, b, (transpose ? multiplyTransposed : multiply)(A, x))) / norm(b);

export const relativeError = (x: Float64Array, exact: ArrayLike<number>): number =>
  maxNorm(x.map((value, i) => value - exact[i])) / maxNorm(Float64Array.from(exact));

export function toDense({ pattern: { rows, columns, offsets, indices }, values }: SparseMatrix): number[][] {
  return Array.from({ length: rows }, (_, i) => {
    const row = new Array<number>(columns).fill(0);
    for (let k = offsets[i]; k < offsets[i + 1]; k++) row[indices[k]] = values[k];
    return row;
  });
}
