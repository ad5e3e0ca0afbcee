// The geometries that the examples use when they are given no file.
import { type Patch, patch } from 'pistou/splines';

const [linear, quadratic] = [
  [0, 0, 1, 1],
  [0, 0, 0, 1, 1, 1],
];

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
  const [t, w] = [Math.tan(Math.PI / 8), Math.cos(Math.PI / 8)];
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
