import { dot, InputError, jvp, trace } from 'pistou';
import { problem, solve, study, view } from 'pistou/fem';
import { type Derivatives, exactAt } from 'pistou/physics';
import { exactC2, readSplines, type SplineDomain, splineDomain, withBoundary } from 'pistou/splines';
import { stars } from './_domains.js';
import { fullNorms, squaredNorms } from './_errors.js';

type Exact = (x: number[]) => number;

/** The cubed product of the lines through the ends of the boundary's sides (Kapl and Vitrih 2017, Example 18). */
function bubble({ patches, topology }: SplineDomain): Exact {
  const ends = topology.boundary.map(({ patch, side }) => {
    const { points, knots, degrees } = patches[patch];
    const width = knots[0].length - degrees[0] - 1;
    const corners = [0, width - 1, points.length - width, points.length - 1];
    return corners.filter((_, k) => ((k >> (side >> 1)) & 1) === (side & 1)).map((a) => points[a]);
  });
  const lines = ends.map(([p, q]) => {
    const a = q[1] - p[1];
    const b = p[0] - q[0];
    const heights = ends.flat().map(([x, y]) => a * (x - p[0]) + b * (y - p[1]));
    const half = heights.reduce((most, height) => (Math.abs(height) > Math.abs(most) ? height : most)) / 2;
    return [a / half, b / half, -(a * p[0] + b * p[1]) / half];
  });
  const distinct = lines.filter(
    (line, k) => lines.findIndex((other) => other.every((c, i) => Math.abs(c - line[i]) < 1e-9)) === k,
  );
  return ([x, y]) => distinct.reduce((all, [a, b, c]) => all * (a * x + b * y + c), 1) ** 3;
}

/** Δ³ is 4/5 of the sum of the sixth derivatives along four directions that are 45° apart. */
function trilaplacian(f: Exact, x: number[]): number {
  const along = (v: number[]) => [1, 2, 3, 4, 5, 6].reduce((g: Exact) => (y) => jvp(g)(v, y), f)(x);
  return (
    0.8 * [0, 1, 2, 3].reduce((sum, k) => sum + along([Math.cos((k * Math.PI) / 4), Math.sin((k * Math.PI) / 4)]), 0)
  );
}

const derivatives = (u: Derivatives) => [
  [u.value],
  u.grad,
  u.hess.flat(),
  [u.d(0, 0, 0), Math.sqrt(3) * u.d(0, 0, 1), Math.sqrt(3) * u.d(0, 1, 1), u.d(1, 1, 1)],
];

export default study({
  description:
    'The triharmonic equation in the C² space on bilinear patches, with relative errors. Level L has 2ᴸ elements.',
  parameters: { patches: 3, degree: 5, level: 3, geometry: '' },
  run({ patches, degree, level, geometry }, host) {
    if (!geometry && !stars[patches]) throw new InputError(`There are domains of 3 and 5 patches, not of ${patches}.`);
    if (!Number.isInteger(level) || level < 0)
      throw new InputError(`The level is a whole number from 0 up, not ${level}.`);
    const domain = splineDomain(geometry ? readSplines(geometry) : stars[patches], {
      elements: 2 ** level,
      dimension: 2,
    });
    const space = exactC2(domain, { degree });
    const exact = bubble(domain);
    // These are zero where the boundary is straight.
    const held = withBoundary(space, [
      {
        on: 'boundary',
        value: exact,
        slope: (x, normal) => dot(exactAt(exact, x).grad, normal),
        laplacian: (x) => trace(exactAt(exact, x).hess),
      },
    ]);
    const triharmonic = problem({
      fields: { u: held },
      terms: [
        { energy: ({ u }) => 0.5 * ((u.d(0, 0, 0) + u.d(0, 1, 1)) ** 2 + (u.d(0, 0, 1) + u.d(1, 1, 1)) ** 2) },
        { weak: (_, { u: v }, { x }) => trilaplacian(exact, x) * v.value },
      ],
    });
    const { state } = solve(triharmonic);
    host.show(() =>
      view(triharmonic, state, [{ values: ({ u }, { x }) => ({ u: u.value, error: u.value - exact(x) }) }]),
    );
    const { errors, sizes } = squaredNorms(triharmonic, state, exact, derivatives);
    const [l2Error, h1Error, h2Error, h3Error] = fullNorms(errors).map((error, k) => error / fullNorms(sizes)[k]);
    return { dimension: space.dimension, unknowns: triharmonic.reduction.size, l2Error, h1Error, h2Error, h3Error };
  },
});
