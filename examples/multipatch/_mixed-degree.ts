import { dot, trace } from 'pistou';
import { type Host, solve, view } from 'pistou/fem';
import { type Derivatives, exactAt, smoothCollocation } from 'pistou/physics';
import { mixedDegree, readSplines, splineDomain } from 'pistou/splines';
import { lShape } from './_domains.js';
import { squaredNorms } from './_errors.js';

// Kapl, Kosmač and Vitrih, equations (15) and (16).
const exact = ([x, y]: number[]): number => Math.cos(x) * Math.sin(y);
const slope = (x: number[], normal: number[]): number => dot(exactAt(exact, x).grad, normal);

const upToSecond = (u: Derivatives) => [[u.value], u.grad, [trace(u.hess)]];
const upToFourth = (u: Derivatives) => [
  ...upToSecond(u),
  [0, 1].map((i) => u.d(0, 0, i) + u.d(1, 1, i)),
  [u.d(0, 0, 0, 0) + 2 * u.d(0, 0, 1, 1) + u.d(1, 1, 1, 1)],
];

export const parameters = { elements: 16, points: 'greville', geometry: '' };
export const choices = { points: ['greville', 'superconvergent'] as const };

/** Collocates Δu or Δ²u, and gives the relative errors of u, ∇u, Δu and so on. */
export function collocated(order: 2 | 4, { geometry, elements, points }: typeof parameters, host: Host): object {
  const domain = splineDomain(geometry ? readSplines(geometry) : lShape, { elements, dimension: 2 });
  const space = mixedDegree(domain, { smoothness: order });
  const parts = order === 2 ? upToSecond : upToFourth;
  const problem = smoothCollocation({
    space,
    points: points as (typeof choices.points)[number],
    // The benchmark with Greville points has unweighted rows. By default the weights follow the mesh.
    length: order === 2 && points === 'greville' && !geometry ? 1 : undefined,
    equation: (u) => parts(u)[order][0],
    loads: [{ source: (x) => parts(exactAt(exact, x))[order][0] }],
    supports: [{ on: 'boundary', value: exact, ...(order === 4 && { slope }) }],
  });
  const { state } = solve(problem);
  host.show(() => view(problem, state, [{ values: ({ u }, { x }) => ({ u: u.value, error: u.value - exact(x) }) }]));
  const { errors, sizes } = squaredNorms(problem, state, exact, parts);
  return {
    unknowns: space.dimension,
    equations: problem.fields.multiplier.space.size,
    ...Object.fromEntries(errors.map((error, k) => [k ? `h${k}Error` : 'l2Error', Math.sqrt(error / sizes[k])])),
  };
}
