// How good a map is (Ji et al. 2023, eqs. 48 and 49), as numbers and as a picture.
import { det, transpose } from '../../../transforms/math/tensor.js';
import { problem } from '../../assembly/problem.js';
import type { Point } from '../../assembly/terms.js';
import { type View, view } from '../../assembly/view.js';
import { basisAt } from '../../geometry/spline/basis.js';
import { basesOf, netSize, type Patch } from '../../geometry/spline/patch.js';
import { splineDomain, splines } from '../../spaces/spline/index.js';
import { evenly } from '../../geometry/planar/curves.js';
import { STRAIGHT } from '../../geometry/planar/coons.js';

export interface Quality {
  /** Of J / (‖x_ξ‖ ‖x_η‖), which is 1 where the lines cross at right angles. */
  minScaledJacobian: number;
  meanScaledJacobian: number;
  /** Of (J / area − 1)², which is 0 where the cells are equal. */
  maxUniformity: number;
  meanUniformity: number;
}

/** On `samples` × `samples` evenly spaced parameters, the boundary included. */
export function qualityOf(shape: Patch, area: number, samples: number): Quality {
  const [n] = netSize(shape);
  const [columns, rows] = basesOf(shape).map((basis) => evenly(samples - 1).map((t) => basisAt(basis, t, 1)));
  const quality = { minScaledJacobian: Infinity, meanScaledJacobian: 0, maxUniformity: 0, meanUniformity: 0 };
  // The control points of a line of constant η, and their derivatives by η.
  const line = new Float64Array(4 * n);
  for (const row of rows) {
    line.fill(0);
    for (let j = 0; j < row.values[0].length; j++)
      for (let k = 0; k < 4 * n; k++)
        line[k] += row.values[(k >> 1) & 1][j] * shape.points[(row.first + j) * n + (k >> 2)][k & 1];
    for (const { first, values } of columns) {
      let xXi = 0;
      let yXi = 0;
      let xEta = 0;
      let yEta = 0;
      for (let i = 0; i < values[0].length; i++) {
        const k = 4 * (first + i);
        xXi += values[1][i] * line[k];
        yXi += values[1][i] * line[k + 1];
        xEta += values[0][i] * line[k + 2];
        yEta += values[0][i] * line[k + 3];
      }
      const J = xXi * yEta - xEta * yXi;
      const scaled = J && J / Math.sqrt(xXi ** 2 + yXi ** 2) / Math.sqrt(xEta ** 2 + yEta ** 2);
      const uneven = (J / area - 1) ** 2;
      quality.minScaledJacobian = Math.min(quality.minScaledJacobian, Math.abs(scaled) < STRAIGHT ? 0 : scaled);
      quality.meanScaledJacobian += scaled / samples ** 2;
      quality.maxUniformity = Math.max(quality.maxUniformity, uneven);
      quality.meanUniformity += uneven / samples ** 2;
    }
  }
  return quality;
}

function scaledJacobian(_: unknown, { geometry, x }: Point): { scaledJacobian: number } {
  const tangents = x.map((_, axis) => geometry.local(axis));
  const lengths = tangents.reduce((all, tangent) => all * Math.hypot(...tangent), 1);
  return { scaledJacobian: lengths > 0 ? det(transpose(tangents)) / lengths : 0 };
}

/** The cells of a surface or volume, coloured by the scaled Jacobian. */
export function pictureOf(shape: Patch): View {
  const space = splines(splineDomain(shape, { glue: false }), { degree: 1 });
  const blank = problem({ fields: { blank: { space } }, terms: [] });
  return view(blank, blank.start, [{ values: scaledJacobian }]);
}
