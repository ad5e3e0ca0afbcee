// A plane C¹ space carried onto a surface, which is projected into that same space (Reichle et al. 2023, §5.1).
import { InputError } from '../../../transforms/errors.js';
import { leastSquares } from '../../linalg/least-squares.js';
import { inBases, type Patch } from '../../geometry/spline/patch.js';
import { formatPoint, wedge } from '../../geometry/points.js';
import { tripleProduct } from '../../linalg/products.js';
import { identity, multiply, type SparseMatrix } from '../../linalg/sparse.js';
import type { Points } from '../space.js';
import { valueMatrix } from '../spline/trace.js';
import type { SplineDomain, SplineSpace } from '../spline/types.js';

/** For each point of a plane domain: its position, the weight function and the Jacobian. */
function chartsAt({ geometry }: SplineDomain, points: Points): { x: number[]; W: number; J: number }[] {
  const { functions: n, nodes, values, tableOf } = geometry.space.tabulate(points, 1);
  const width = geometry.space.rational ? 3 : 2;
  return Array.from({ length: points.cells.length * points.perCell }, (_, k) => {
    const cell = Math.floor(k / points.perCell);
    const first = 3 * n * ((tableOf?.[cell] ?? 0) * points.perCell + (k % points.perCell));
    const jet = (c: number): number[] =>
      [0, 1, 2].map((d) => {
        let sum = 0;
        for (let a = 0; a < n; a++)
          sum += values[first + d * n + a] * geometry.coefficients[nodes[cell * n + a] * width + c];
        return sum;
      });
    const X = [jet(0), jet(1)];
    const W = width > 2 ? jet(2) : [1, 0, 0];
    const x = X.map(([value]) => value / W[0]);
    const [a, b] = [1, 2].map((d) => X.map((own, i) => (own[d] - x[i] * W[d]) / W[0]));
    return { x, W: W[0], J: wedge(a, b) };
  });
}

/** The patches of the L² projection of a map from the plane into space. */
export function projectedPatches(
  space: SplineSpace & { extraction: SparseMatrix },
  map: (x: number[]) => number[],
): Patch[] {
  const { domain, extraction } = space;
  const [{ sides, weights }] = domain.region(undefined, 2 * space.degree + 1).blocks;
  const charts = chartsAt(domain, sides[0]);
  const images = charts.map(({ x }) => {
    const image = map(x);
    if (image?.length === 3 && image.every(Number.isFinite)) return image;
    throw new InputError(
      `The surface must give three finite coordinates, but at ${formatPoint(x)} it gives (${image}).`,
    );
  });
  // The functions are polynomials over W, so the polynomials are fitted to W times the map.
  const measures = Float64Array.from(charts, ({ J, W }, k) => (weights![k % weights!.length] * J) / W ** 2);
  const B = valueMatrix(space, sides);
  const fit = leastSquares(tripleProduct(identity(charts.length), B.pattern, extraction)(B), measures);
  const coordinates = [0, 1, 2].map((c) =>
    multiply(extraction, fit(Float64Array.from(images, (image, k) => image[c] * charts[k].W))),
  );
  return space.patches.map(({ bases, nodes }, k) => {
    const fine = inBases(domain.patches[k], bases);
    return {
      ...fine,
      points: [...nodes].map((node, a) => coordinates.map((own) => own[node] / (fine.weights?.[a] ?? 1))),
    };
  });
}
