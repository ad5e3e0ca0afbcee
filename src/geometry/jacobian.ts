import type { Mesh } from './mesh.js';

/** Sets J[3k + i] = ∂xᵢ/∂ξₖ for the cell at `nodes[offset]`, from `gradients[k][node]`. */
export function cellJacobian(
  { coordinates, dimension }: Mesh,
  nodes: Int32Array,
  offset: number,
  gradients: number[][],
  J: Float64Array,
): void {
  // Differences from the first node keep their digits in a mesh far from the origin.
  const first = nodes[offset] * dimension;
  for (let k = 0; k < gradients.length; k++) {
    const gradient = gradients[k];
    let x = 0;
    let y = 0;
    let z = 0;
    for (let a = 1; a < gradient.length; a++) {
      const g = gradient[a];
      if (g === 0) continue;
      const at = nodes[offset + a] * dimension;
      x += g * (coordinates[at] - coordinates[first]);
      if (dimension > 1) y += g * (coordinates[at + 1] - coordinates[first + 1]);
      if (dimension > 2) z += g * (coordinates[at + 2] - coordinates[first + 2]);
    }
    J[3 * k] = x;
    J[3 * k + 1] = y;
    J[3 * k + 2] = z;
  }
}

/** det J, or the unsigned √det(JᵀJ) where the cell has a lower dimension than the space. */
export function measureRatio(J: Float64Array, cellDimension: number, dimension: number): number {
  if (cellDimension === 1) return dimension === 1 ? J[0] : Math.hypot(J[0], J[1], J[2]);
  const x = J[1] * J[5] - J[2] * J[4];
  const y = J[2] * J[3] - J[0] * J[5];
  const z = J[0] * J[4] - J[1] * J[3];
  if (cellDimension === 2) return dimension === 2 ? z : Math.hypot(x, y, z);
  return x * J[6] + y * J[7] + z * J[8];
}
