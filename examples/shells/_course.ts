// The eight problems of Benzaken et al. (2021, §5). Each surface is one biquadratic element.
import { cross, jacobian, norm, scale } from 'pistou';
import { type Patch, patch } from 'pistou/splines';

const { PI, SQRT1_2, SQRT2, cos, exp, sin, sqrt } = Math;
const turn = [
  [1, 0],
  [1, 1],
  [0, 1],
];
const round = [1, SQRT1_2, 1];

function element(point: (i: number, j: number) => number[], weight = (_i: number, _j: number): number => 1): Patch {
  const net = <T>(entry: (i: number, j: number) => T): T[] =>
    [0, 1, 2].flatMap((j) => [0, 1, 2].map((i) => entry(i, j)));
  const knots = [0, 0, 0, 1, 1, 1];
  return patch({ degrees: [2, 2], knots: [knots, knots], points: net(point), weights: net(weight) });
}

const swept = (k: number, radius: number, z: number): number[] => [...scale(radius, turn[k]), z];
const inwards = (i: number, j: number): number => (j === 1 ? (1 + i / 2) / 3 : i / 2);
const ring = element(
  (i, j) => swept(j, 1 + i / 2, 0),
  (_, j) => round[j],
);
const astroid = element((i, j) => [inwards(i, j), inwards(j, i), 0]);
const cylinder = element(
  (i, j) => swept(i, 1, j / 2),
  (i) => round[i],
);
const saddle = element((i, j) => swept(i, j === 1 ? SQRT1_2 : SQRT2, j - 1));
const dome = element((i, j) => swept(j, [1, 1, 1 / 2][i], [0, 1 / sqrt(3), sqrt(3) / 2][i]));

/** a₁ and a₂. Loads need five derivatives of the surface where the solution has them, so it is written out. */
function tangents({ points, weights }: Patch, parameters: number[]): number[][] {
  const position = (u: number[]): number[] => {
    const [a, b] = u.map((t) => [(1 - t) * (1 - t), 2 * t * (1 - t), t * t]);
    const shares = points.map((_, k) => a[k % 3] * b[Math.floor(k / 3)] * (weights?.[k] ?? 1));
    const whole = weights ? shares.reduce((sum, share) => sum + share) : 1;
    return [0, 1, 2].map((c) => shares.reduce((sum, share, k) => sum + share * points[k][c], 0) / whole);
  };
  const J = jacobian(position)(parameters);
  return [0, 1].map((axis) => J.map((row) => row[axis]));
}

const stretched = (length: number, v: number[]): number[] => scale(length / norm(v), v);

function normal(length: number, surface: Patch, parameters: number[]): number[] {
  const [a1, a2] = tangents(surface, parameters);
  return stretched(length, cross(a1, a2));
}

export interface Obstacle {
  surface: Patch;
  /** At ξ = 0, ξ = 1, η = 0 and η = 1: clamped, simply supported, symmetric (Y) or free. */
  edges: string;
  exact(x: number[], parameters: number[]): number[];
}

export const course: Obstacle[] = [
  {
    surface: ring,
    edges: 'CFYY',
    exact: (_, [s, t]) => stretched(s, tangents(ring, [s, t])[0]).with(2, s * (exp(s) - 1)),
  },
  {
    surface: astroid,
    edges: 'CCSS',
    exact: (_, [s, t]) => [
      (s * (s - 1)) ** 2 * (0.5 - t) * t * (1 - t),
      (t * (t - 1)) ** 2 * (s - 0.5) * s * (1 - s),
      s * (1 - s) * sin(PI * s) * sin(PI * t),
    ],
  },
  {
    surface: cylinder,
    edges: 'CCSS',
    exact: (_, [s, t]) => normal((s * (s - 1)) ** 2 * t * (1 - t), cylinder, [s, t]),
  },
  { surface: cylinder, edges: 'YYFF', exact: (_, [s, t]) => normal(cos(PI * s) / 2, cylinder, [s, t]) },
  { surface: saddle, edges: 'YYSS', exact: (_, [s, t]) => scale(SQRT2 * t * (t - 1), [s * s - 1, s * (s - 2), 0]) },
  { surface: saddle, edges: 'FFCF', exact: (_, [, t]) => scale(t * sin((PI * t) / 2), [1, 1, 0]) },
  { surface: dome, edges: 'SSYY', exact: (_, [s, t]) => normal(-sin(PI * s), dome, [s, t]) },
  { surface: dome, edges: 'FCYY', exact: (_, [s]) => [0, 0, (s - 1) * (Math.E - exp(s))] },
];

const kinds = { C: { rotation: 0 }, S: {}, Y: { guided: true } };

export const supportsOf = (edges: string): { on: string; rotation?: number; guided?: boolean }[] =>
  ['left', 'right', 'bottom', 'top'].flatMap((on, k) =>
    edges[k] === 'F' ? [] : [{ on, ...kinds[edges[k] as keyof typeof kinds] }],
  );
