// Collocation points along one direction (Orlich 2022, §5.2 and §6).
import { InputError, SolveError } from '../../../transforms/errors.js';
import { basisAt } from '../../geometry/spline/basis.js';
import { fitPatch } from '../../geometry/spline/fit.js';
import { range } from '../../geometry/grid.js';
import { type Basis, basisSize, breaksOf, greville, jointsOf } from '../../geometry/spline/knots.js';

export const families = ['greville', 'demko', 'alternating', 'clustered'] as const;
/** Each has one point for each basis function. */
export type Family = (typeof families)[number];

/** Where `isBelow` turns false between the two ends. */
export function bisect(isBelow: (u: number) => boolean, low: number, high: number): number {
  for (let k = 0; k < 54; k++) {
    const middle = (low + high) / 2;
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The extrema of the spline that oscillates between ±1, by Remez's exchange from the Greville points. */
function demko(basis: Basis): number[] {
  const space = { degrees: [basis.degree], knots: [basis.knots] };
  let sites = greville(basis);
  const signs = sites.map((_, i) => [(-1) ** i]);
  for (let round = 0; round < 50; round++) {
    const { points } = fitPatch(
      space,
      sites.map((u) => [u]),
      signs,
    );
    const at = (u: number, order: number) => {
      const { first, values } = basisAt(basis, u, order);
      return values[order].reduce((sum, value, j) => sum + value * points[first + j][0], 0);
    };
    // One extremum lies between each two zeros.
    const zeros = sites.slice(1).map((end, i) => bisect((u) => signs[i][0] * at(u, 0) > 0, sites[i], end));
    sites = sites.map((site, i) =>
      i && i < zeros.length ? bisect((u) => signs[i][0] * at(u, 1) > 0, zeros[i - 1], zeros[i]) : site,
    );
    if (sites.every((u) => Math.abs(at(u, 0)) < 1 + 1e-13)) return sites;
  }
  throw new SolveError('The Demko points do not settle on these knots. Use the Greville points.');
}

/** On [0, 1], the zeros of the second derivative of Galerkin's leading error, which is Bernoulli's polynomial Bₚ₋₁. */
export function superconvergentShares(degree: number): number[] {
  if (degree % 2 === 0) return degree === 2 ? [0.5] : [0, 0.5, 1];
  // Bₙ′ = n Bₙ₋₁, and Bₙ has the mean 0.
  let powers = [1];
  for (let n = 1; n < degree; n++) {
    const raised = powers.map((c, k) => (n * c) / (k + 1));
    powers = [-raised.reduce((mean, c, k) => mean + c / (k + 2), 0), ...raised];
  }
  const root = bisect((t) => powers[0] * powers.reduceRight((sum, c) => sum * t + c) > 0, 0, 0.5);
  return [root, 1 - root];
}

/** All of them, ascending. One that two cells share counts once. */
export function superconvergent(basis: Basis, owner: string): number[] {
  const rough = jointsOf(basis).find(({ continuity }) => continuity < basis.degree - 1);
  if (rough)
    throw new InputError(
      `${owner}: superconvergent points need the full continuity ${basis.degree - 1}, but it is ${rough.continuity} at ${rough.at}. Use the Greville or Demko points.`,
    );
  const breaks = breaksOf(basis);
  const shares = superconvergentShares(basis.degree);
  const points = [...new Set(breaks.slice(1).flatMap((end, e) => shares.map((s) => (1 - s) * breaks[e] + s * end)))];
  if (points.length < basisSize(basis) - 2)
    throw new InputError(
      `${owner}: ${breaks.length - 1} elements have too few superconvergent points for degree ${basis.degree}. Use more elements.`,
    );
  return points;
}

/** Whether to keep point k of the 2 · cells. */
const kept = {
  clustered: (k: number) => k % 4 < 2,
  // The outer point of each cell, and both of the cell at the centre or just right of it.
  alternating: (k: number, cells: number) => k >> 1 === cells >> 1 || k % 2 === Number(k >> 1 > cells >> 1),
};

/** One point for each function, ascending, with both ends. At even degrees the Greville points are superconvergent. */
export function familyPoints(basis: Basis, family: Family, owner: string): number[] {
  if (family === 'demko') return demko(basis);
  if (family === 'greville' || basis.degree % 2 === 0) return greville(basis);
  const all = superconvergent(basis, owner);
  const chosen = range(all.length).filter((k) => kept[family](k, all.length / 2));
  const unused = range(all.length).filter((k) => !kept[family](k, all.length / 2));
  for (let turn = 0; chosen.length < basisSize(basis) - 2; turn++)
    chosen.push(turn % 2 ? unused.shift()! : unused.pop()!);
  return [basis.knots[0], ...chosen.sort((a, b) => a - b).map((k) => all[k]), basis.knots.at(-1)!];
}
