// The geometries that the examples use when they are given no file.
import { type Patch, patch, refine } from 'pistou/splines';

const linear = [0, 0, 1, 1];
const quadratic = [0, 0, 0, 1, 1, 1];

/** From its corners, in turn. */
export const quadrilateral = (a: number[], b: number[], c: number[], d: number[]): Patch =>
  patch({ degrees: [1, 1], knots: [linear, linear], points: [a, b, d, c] });

/** Bilinear patches around a centre, which is joined to every other point of the outline, from the first on. */
export const star = (centre: number[], outline: number[][]): Patch[] =>
  outline.flatMap((x, k) =>
    k % 2 ? [quadrilateral(centre, outline[k - 1], x, outline[(k + 1) % outline.length])] : [],
  );

/** A core, and a rim whose one inner side meets two of the core's. The interface is curved and has a kink. */
export function quarterDisc(radius: number): Patch[] {
  const scaled = (points: number[][]) => points.map((x) => x.map((value) => radius * value));
  const core = [
    [0, 0],
    [0.25, 0],
    [0.5, 0],
    [0, 0.25],
    [0.24, 0.24],
    [0.5, 0.22],
    [0, 0.5],
    [0.22, 0.5],
    [0.42, 0.42],
  ];
  const t = Math.tan(Math.PI / 8);
  const w = Math.cos(Math.PI / 8);
  const arc = [
    [1, 0],
    [1, t],
    [Math.SQRT1_2, Math.SQRT1_2],
    [t, 1],
    [0, 1],
  ];
  return [
    patch({ degrees: [2, 2], knots: [quadratic, quadratic], points: scaled(core) }),
    patch({
      degrees: [1, 2],
      knots: [linear, [0, 0, 0, 0.5, 0.5, 1, 1, 1]],
      points: scaled([2, 5, 8, 7, 6].flatMap((a, k) => [core[a], arc[k]])),
      weights: [1, w, 1, w, 1].flatMap((weight) => [1, weight]),
    }),
  ];
}

/** Three biquadratic patches around a vertex, all of whose sides are curved. */
export function curvedStar(): Patch[] {
  const outline = [
    [0.5, 0],
    [0.3, 0.5],
    [-0.25, 0.45],
    [-0.55, 0],
    [-0.25, -0.4],
    [0.3, -0.5],
  ];
  const bent = ([x, y]: number[]) => [0.5 + x + 0.3 * y * y, 0.5 + y - 0.4 * x * y + 0.2 * x * x];
  return star([0.05, -0.03], outline)
    .map((flat) => refine(flat, { degree: 2 }))
    .map((flat) => patch({ ...flat, points: flat.points.map(bent) }));
}

/** The domains of Kapl and Vitrih, with the inner vertex at the origin, by their number of patches. */
export const stars: Record<number, Patch[]> = {
  3: star(
    [0, 0],
    [
      [3.75, 2],
      [0.05, 3.85],
      [-3.55, 2],
      [-3.25, -2.2],
      [-0.15, -3.8],
      [3.7, -1.85],
    ],
  ),
  5: star(
    [0, 0],
    [
      [48, 0],
      [45, 32],
      [16, 46],
      [-17, 49],
      [-45, 32],
      [-59, 4],
      [-50, -20],
      [-30, -41],
      [8, -45],
      [42, -27],
    ].map(([x, y]) => [x / 15, y / 15]),
  ),
};

/** Domain G of Kapl, Kosmač and Vitrih. */
export const lShape: Patch[] = [
  quadrilateral([3, 3], [3, 6], [1, 6], [1, 1]),
  quadrilateral([3, 3], [1, 1], [7, 1], [7, 3]),
];
