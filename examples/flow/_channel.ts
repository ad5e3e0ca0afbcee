// The channel of Schäfer and Turek (1996): four patches round the cylinder, and one behind it.
import { newtonian, withParameters } from 'pistou/laws';
import { type Flow, flow } from 'pistou/physics';
import { arc, patch, splineDomain, splines } from 'pistou/splines';

export const LENGTH = 2.2;
export const HEIGHT = 0.41;
export const DIAMETER = 0.1;
const corners = [
  [HEIGHT, 0],
  [HEIGHT, HEIGHT],
  [0, HEIGHT],
  [0, 0],
];
const between = (a: number[], b: number[], share: number): number[] => a.map((x, i) => x + share * (b[i] - x));
const quadratic = [0, 0, 0, 1, 1, 1];

/** The patch from one row of control points to another. Cells grow on the way, the more the smaller `middle` is. */
const swept = (near: number[][], far: number[][], middle: number) =>
  patch({
    degrees: [2, 2],
    knots: [quadratic, quadratic],
    points: near.flatMap((x, k) => [x, between(x, far[k], middle), far[k]]),
    weights: [1, Math.SQRT1_2, 1].flatMap((w) => [w, w, w]),
  });

export interface Channel {
  /** The mean speed of the inflow. */
  speed: number;
  elements: number;
  degree: number;
  continuity: number;
  theta?: number;
  /** The cylinder's rate of turning, by time. */
  spin?: (time: number) => number;
}

export function channel({ speed, elements, degree, continuity, theta, spin = () => 0 }: Channel): Flow {
  const sides = corners.map((from, k) => [0, 0.5, 1].map((share) => between(from, corners[(k + 1) % 4], share)));
  const around = sides.map((side, k) => {
    const [from, to] = [-1, 1].map((end) => ((2 * k + end) * Math.PI) / 4);
    return swept(arc({ radius: DIAMETER / 2, centre: [0.2, 0.2], from, to }).points, side, 0.1);
  });
  const wake = swept(
    sides[0],
    sides[0].map(([, y]) => [LENGTH, y]),
    0.25,
  );
  const domain = splineDomain([...around, wake], {
    elements: (k) => (k < 4 ? elements : [3 * elements, elements]),
    groups: {
      cylinder: { sides: around.map((_, k) => ({ patch: k, side: 0 })) },
      inlet: { facets: ([x]) => x < 1e-9 },
      walls: { facets: ([, y]) => y < 1e-9 || y > HEIGHT - 1e-9 },
    },
  });
  return flow({
    velocity: splines(domain, { degree, continuity, rational: false, fit: 'projection' }),
    pressure: splines(domain, { degree: degree - 1, continuity, rational: false }),
    fluid: withParameters(newtonian, { eta: 0.001 }),
    density: 1,
    form: 'laplace',
    supports: [
      { on: 'inlet', x: ([, y]) => (6 * speed * y * (HEIGHT - y)) / HEIGHT ** 2, y: 0 },
      { on: 'walls' },
      {
        on: 'cylinder',
        x: ([, y], { time }) => spin(time) * (0.2 - y),
        y: ([x], { time }) => spin(time) * (x - 0.2),
      },
    ],
    theta,
  });
}

/** The coefficients of drag and lift. */
export const coefficients = (force: number[], speed: number): number[] =>
  force.map((component) => (2 * component) / (speed ** 2 * DIAMETER));
