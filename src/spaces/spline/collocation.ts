// Regions of collocation points, and what a strong form asks of the space and the map there.
import { InputError } from '../../../transforms/errors.js';
import { det } from '../../../transforms/math/tensor.js';
import { derivativesAt } from '../../geometry/spline/evaluate.js';
import { axisNames, combinations } from '../../geometry/grid.js';
import { greville, interval } from '../../geometry/spline/knots.js';
import { netLengths } from '../../geometry/spline/patch.js';
import { dot, formatPoint } from '../../geometry/points.js';
import { patchLabel } from '../../geometry/spline/sides.js';
import type { Region } from '../space.js';
import { type Family, familyPoints, superconvergent } from './collocation-families.js';
import { grevilleSites } from './greville.js';
import { pointsAt, type Site } from './regions.js';
import { requireSmoothness } from './splines.js';
import type { Part, SplineDomain, SplineSpace } from './types.js';

/** A point, and the node whose equation it adds to. */
export type Row = Site & { node: number };

const direction = ({ patches }: SplineDomain, patch: number, axis: number): string =>
  `The space on ${patchLabel(patches, patch)}, direction ${axisNames[axis]}`;

/** An equation of this order holds across a knot only if the lower derivatives of space and map are continuous. */
export function requireOrder(space: SplineSpace, order: number, model: string): void {
  requireSmoothness(space, { degree: order, continuity: order - 1 }, model);
  const { cells, patches } = space.domain;
  cells.grids.forEach(({ joints }, k) =>
    joints.forEach((line, axis) => {
      const rough = line.find(({ continuity }) => continuity < order - 1);
      if (rough)
        throw new InputError(
          `${model} needs a map of continuity ${order - 1}, but ${patchLabel(patches, k)} has ${rough.continuity} at ${axisNames[axis]} = ${rough.at}.`,
        );
    }),
  );
}

/** At each site the Jacobian, relative to what the size of its patch suggests. */
function relativeJacobians({ patches, dimension, cellDimension }: SplineDomain, sites: Site[]): number[] {
  const speeds = patches.map((shape) =>
    netLengths(shape).reduce((all, length, k) => (all * length) / (shape.knots[k].at(-1)! - shape.knots[k][0]), 1),
  );
  return sites.map(({ patch, parameters }) => {
    const tangents = derivativesAt(patches[patch], parameters, 1).slice(1);
    const gram = () => Math.sqrt(Math.max(0, det(tangents.map((a) => tangents.map((b) => dot(a, b))))));
    return (dimension === cellDimension ? det(tangents) : gram()) / speeds[patch];
  });
}

const SINGULAR = 1e-11;

/** Points with the nodes whose equations they give. A map that is singular or folded at one of them is refused. */
export function rowRegion(domain: SplineDomain, name: string, rows: Row[]): Region {
  const signs = new Map<number, number>();
  relativeJacobians(domain, rows).forEach((jacobian, k) => {
    const { patch, parameters } = rows[k];
    if (!signs.has(patch)) signs.set(patch, Math.sign(jacobian));
    if (jacobian * signs.get(patch)! > SINGULAR) return;
    const [x] = derivativesAt(domain.patches[patch], parameters, 0);
    throw new InputError(
      `The map of ${patchLabel(domain.patches, patch)} is ${Math.abs(jacobian) > SINGULAR ? 'folded' : 'singular'} at the collocation point ${formatPoint(x)}, with parameters ${formatPoint(parameters)}, of ${name}.`,
    );
  });
  const { normals, ...points } = pointsAt(domain, rows);
  const sides = [rows[0]?.side === undefined ? points : { ...points, normals }];
  return { name, blocks: rows.length ? [{ sides, rows: Int32Array.from(rows, ({ node }) => node) }] : [] };
}

/** A family's points inside a patch, or on the whole of a side. */
export function familyRows(space: SplineSpace, part: Part, family: Family): Row[] {
  const sites = grevilleSites(space, part, part.side === undefined ? 1 : 0);
  if (family === 'greville') return sites;
  const moves = space.patches[part.patch].bases.map((basis, axis) => {
    const owner = direction(space.domain, part.patch, axis);
    if (basis.period) throw new InputError(`${owner}: a periodic space takes Greville or least-squares points.`);
    const points = familyPoints(basis, family, owner);
    return new Map(greville(basis).map((u, i) => [u, points[i]]));
  });
  return sites.map((site) => ({ ...site, parameters: site.parameters.map((u, axis) => moves[axis].get(u)!) }));
}

/** Every superconvergent point of a patch, but for those of its boundary where the map is singular. */
export function superconvergentSites({ domain, patches }: SplineSpace, patch: number): Site[] {
  const { bases } = patches[patch];
  const lines = bases.map((basis, axis) => {
    const points = superconvergent(basis, direction(domain, patch, axis));
    return basis.period ? points.filter((u) => u < interval(basis)[1]) : points;
  });
  const sites = combinations(lines).map((parameters) => ({ patch, parameters }));
  const outer = sites.filter(({ parameters }) => parameters.some((u, axis) => interval(bases[axis]).includes(u)));
  const singular = new Set(
    relativeJacobians(domain, outer).flatMap((J, k) => (Math.abs(J) > SINGULAR ? [] : [outer[k]])),
  );
  return sites.filter((site) => !singular.has(site));
}
