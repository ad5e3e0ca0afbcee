// A proof that det ∂x/∂ξ > 0 on a polynomial patch. On each span the determinant is a polynomial, which lies between its
// Bernstein coefficients (Hinz et al. 2018, §8). Spans in doubt are halved, which tightens those bounds.
import { memo } from '../../../transforms/memo.js';
import { binomial } from '../../geometry/spline/basis.js';
import { flatten, gridIndices, product, range } from '../../geometry/grid.js';
import { breaksOf, interval, jointsOf, openBasis } from '../../geometry/spline/knots.js';
import { basesOf, inBases, netSize, type Patch } from '../../geometry/spline/patch.js';
import { transfer } from '../../geometry/spline/transfer.js';

/** Bernstein coefficients times their binomials, so that a product is a convolution. */
interface Polynomial {
  sizes: number[];
  values: Float64Array;
}

const layouts = new Map<string, { places: Int32Array; binomials: Float64Array }>();

/** Where the coefficients of one polynomial lie in a grid of other sizes, and their binomials. */
function layout(sizes: number[], within = sizes): { places: Int32Array; binomials: Float64Array } {
  return memo(layouts, `${sizes} ${within}`, () => {
    const indices = gridIndices(sizes);
    return {
      places: Int32Array.from(indices, (index) => flatten(index, within)),
      binomials: Float64Array.from(indices, (index) => product(index.map((i, axis) => binomial(sizes[axis] - 1, i)))),
    };
  });
}

/** By expansion along the first row. */
function determinant([row, ...rest]: Polynomial[][]): Polynomial {
  if (!rest.length) return row[0];
  const minors = row.map((_, k) => determinant(rest.map((other) => other.toSpliced(k, 1))));
  const sizes = row[0].sizes.map((n, axis) => n + minors[0].sizes[axis] - 1);
  const values = new Float64Array(product(sizes));
  const [first, second] = [row[0], minors[0]].map((factor) => layout(factor.sizes, sizes).places);
  row.forEach(({ values: a }, k) => {
    const b = minors[k].values;
    for (let i = 0; i < a.length; i++)
      for (let j = 0; j < b.length; j++) values[first[i] + second[j]] += (k % 2 ? -a[i] : a[i]) * b[j];
  });
  return { sizes, values };
}

const DEPTH = 6;

/** Whether Bernstein coefficients prove a positive value. Those at the vertices `mayVanish` may be zero. */
function isPositive(values: number[], sizes: number[], mayVanish: number[], rounding: number, depth = 0): boolean {
  const fails = (k: number): boolean => !(values[k] > (mayVanish.includes(k) ? -rounding : 0));
  if (!values.some((_, k) => fails(k))) return true;
  const halves = gridIndices(sizes.map(() => 2));
  const vertices = halves.map((half) =>
    flatten(
      half.map((h, axis) => h * (sizes[axis] - 1)),
      sizes,
    ),
  );
  if (depth === DEPTH || vertices.some(fails)) return false;
  const [whole, split] = [[], [{ at: 0.5, continuity: 0 }]].map((joints) =>
    sizes.map((n) => openBasis(n - 1, [0, 1], joints)),
  );
  const finer = transfer(
    values.map((value) => [value]),
    whole,
    split,
  );
  const doubled = sizes.map((n) => 2 * n - 1);
  return halves.every((half, k) => {
    const first = flatten(
      half.map((h, axis) => h * (sizes[axis] - 1)),
      doubled,
    );
    const own = Array.from(layout(sizes, doubled).places, (place) => finer[first + place][0]);
    return isPositive(
      own,
      sizes,
      mayVanish.filter((vertex) => vertex === vertices[k]),
      rounding,
      depth + 1,
    );
  });
}

export interface Certificate {
  /** The parameters in the middle of each span that is folded, or too nearly so to tell. */
  defects: number[][];
  /** The signed area or volume. */
  measure: number;
}

/** The determinant may vanish only where ξ and η are both at an end, as it does at a straight corner. */
export function certify(shape: Patch): Certificate {
  const bases = basesOf(shape);
  const { degrees } = shape;
  const pieces = inBases(
    shape,
    bases.map((basis) =>
      openBasis(
        basis.degree,
        interval(basis),
        jointsOf(basis).map(({ at }) => ({ at, continuity: 0 })),
      ),
    ),
  );
  const net = netSize(pieces);
  const breaks = bases.map(breaksOf);
  const counts = breaks.map(({ length }) => length - 1);
  const certificate: Certificate = { defects: [], measure: 0 };
  for (const span of gridIndices(counts)) {
    const first = flatten(
      span.map((i, axis) => i * degrees[axis]),
      net,
    );
    const tangents = degrees.map((degree, axis) => {
      const sizes = degrees.map((p, k) => p + Number(k !== axis));
      const { places, binomials } = layout(sizes, net);
      const stride = product(net.slice(0, axis));
      const step = (k: number, c: number) =>
        pieces.points[first + places[k] + stride][c] - pieces.points[first + places[k]][c];
      return degrees.map((_, c) => ({ sizes, values: binomials.map((factor, k) => degree * factor * step(k, c)) }));
    });
    const { sizes, values } = determinant(tangents);
    const { binomials } = layout(sizes);
    const J = Array.from(values, (value, k) => value / binomials[k]);
    const ends = [0, 1].map((axis) => [
      ...(span[axis] ? [] : [0]),
      ...(span[axis] < counts[axis] - 1 ? [] : [sizes[axis] - 1]),
    ]);
    const mayVanish = ends[0].flatMap((i) =>
      ends[1].flatMap((j) => range(sizes[2] ?? 1).map((k) => i + sizes[0] * (j + sizes[1] * k))),
    );
    certificate.measure += J.reduce((sum, value) => sum + value) / J.length;
    if (!isPositive(J, sizes, mayVanish, 1e-8 * Math.max(...J)))
      certificate.defects.push(span.map((i, axis) => (breaks[axis][i] + breaks[axis][i + 1]) / 2));
  }
  return certificate;
}
