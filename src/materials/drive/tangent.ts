// Linear solves with the tangent of a material point. On an edge of a yield surface, such as Tresca's, some changes of
// strain leave the stress alone. The step is then the shortest of those that do best, by the pseudo-inverse.
import { SingularValueDecomposition } from 'ml-matrix';
import { factorise } from '../../../transforms/math/elimination.js';
import { dot, type Matrix } from '../../../transforms/math/tensor.js';

export interface Tangent {
  isSingular: boolean;
  solve(rightHandSide: number[]): number[];
}

/** A singular value below this share of the largest is rounding. */
const NEGLIGIBLE = 1e-13;
/** A load without any symmetry, to which a singular tangent answers with a huge strain. */
const PROBE = [0.83, -0.59, 0.97, 0.71, -0.89, 0.67];

/** `units` has the size of each row: the stiffness for a stress, and 1 for a strain. */
export function tangentOf(jacobian: Matrix, units: number[]): Tangent {
  const solve = factorise(jacobian);
  const response = solve(PROBE.map((entry, i) => entry * units[i]));
  const isSuspect = !response.every((entry) => Math.abs(entry) < 1e-3 / NEGLIGIBLE);
  if (!isSuspect || !jacobian.flat().every(Number.isFinite)) return { isSingular: false, solve };

  const svd = new SingularValueDecomposition(jacobian.map((row, i) => row.map((entry) => entry / units[i])));
  const values = svd.diagonal;
  const rank = values.filter((value) => value > NEGLIGIBLE * values[0]).length;
  if (rank === values.length) return { isSingular: false, solve };
  const left = svd.leftSingularVectors.transpose().to2DArray();
  const right = svd.rightSingularVectors.to2DArray();
  return {
    isSingular: true,
    solve(rightHandSide) {
      const scaled = rightHandSide.map((entry, i) => entry / units[i]);
      const shares = values.map((value, k) => (k < rank ? dot(left[k], scaled) / value : 0));
      return right.map((row) => dot(row, shares));
    },
  };
}
