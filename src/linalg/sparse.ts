/** Compressed rows: row `i` has the ascending columns `indices[offsets[i]]` to `indices[offsets[i + 1] - 1]`. */
export interface SparsePattern {
  rows: number;
  columns: number;
  offsets: Int32Array;
  indices: Int32Array;
}

/** Both triangles are always stored. Solvers cache their analysis by the identity of `pattern`. */
export interface SparseMatrix {
  pattern: SparsePattern;
  values: Float64Array;
  symmetric: boolean;
}
