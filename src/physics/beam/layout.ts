// The spaces and collocation points of a structure. Displacement and change of rotation are continuous through a rigid
// joint, so its members share one node there, and the equation of that node is the sum of their end forces.
import { InputError } from '../../../transforms/errors.js';
import { range } from '../../geometry/grid.js';
import type { Side } from '../../geometry/spline/index.js';
import { interval } from '../../geometry/spline/knots.js';
import { basesOf, type Patch } from '../../geometry/spline/patch.js';
import type { Region } from '../../spaces/space.js';
import { grevilleSites, onePerNode } from '../../spaces/spline/greville.js';
import { pointsAt, type Site, splineDomain, splines, type SplineSpace } from '../../spaces/spline/index.js';
import type { BeamStructure } from './description.js';
import type { Members } from './members.js';

export type Station = Site & { node: number };

export interface Layout {
  members: Members;
  /** Continuous at joints. It is rational on NURBS, so as to hold the rigid motions. */
  displacements: SplineSpace;
  /** Continuous at joints, with the same nodes. */
  rotations: SplineSpace;
  /** Separate for each member. */
  resultants: SplineSpace;
  /** Points with the nodes of `displacements`: between the ends, and at the given ends. */
  inner: Station[];
  atEnds(ends: readonly Side[]): Station[];
  /** All points, with the nodes of `resultants`. */
  all: Station[];
  region(name: string, stations: Station[]): Region;
}

/** The parameters that cut a curve into equal spans, its ends included. */
export function evenBreaks(curve: Patch, elements: number): number[] {
  const [start, end] = interval(basesOf(curve)[0]);
  return range(elements + 1).map((k) => (k === elements ? end : start + (k / elements) * (end - start)));
}

export const onePerJoint = onePerNode<Station>;

export function layoutOf(
  structure: BeamStructure,
  members: Members,
  groups: Record<string, { sides: Side[] }>,
): Layout {
  const { degree = 6, elements = 12, method = 'mixed', varying = {}, smoothAtKnots, tolerance } = structure;
  const { curves } = members;
  const order = method === 'primal' ? 2 : 1;
  if (degree <= order)
    throw new InputError(`The ${method} method needs a whole degree from ${order + 1} up, not ${degree}.`);
  const breaks = (k: number): number[][] => [
    Object.values(varying).flatMap((variation) => evenBreaks(curves[k], variation.elements ?? 1)),
  ];
  const domain = splineDomain(curves, { elements, breaks, groups, tolerance });
  const [defect] = domain.topology.defects;
  if (defect) {
    const advice = defect.kind === 'gap' ? 'Close the gap or raise "tolerance"' : 'Split the members where they meet';
    throw new InputError(`Cannot join the members: ${defect.message}. ${advice}.`);
  }
  domain.cells.grids.forEach(({ joints }, k) => {
    const rough = joints[0].find(({ continuity }) => continuity < order);
    if (rough)
      throw new InputError(
        `The ${method} method needs continuity ${order}, but ${curves[k].name} has ${rough.continuity} at ξ = ${rough.at}. Split it there into two members.`,
      );
    if (curves[k].degrees[0] > degree)
      throw new InputError(`The degree must be at least that of ${curves[k].name}, ${curves[k].degrees[0]}.`);
  });
  const displacements = splines(domain, { degree, smoothAtKnots });
  const resultants = splines(domain, { degree, smoothAtKnots, rational: false, glue: false });
  return {
    members,
    displacements,
    rotations: displacements.rational ? splines(domain, { degree, smoothAtKnots, rational: false }) : displacements,
    resultants,
    inner: curves.flatMap((_, patch) => grevilleSites(displacements, { patch }, 1)),
    atEnds: (ends) => ends.flatMap(({ patch, side }) => grevilleSites(displacements, { patch, side })),
    all: curves.flatMap((_, patch) => grevilleSites(resultants, { patch })),
    region: (name, stations) => ({
      name,
      blocks: [{ sides: [pointsAt(domain, stations)], rows: Int32Array.from(stations, ({ node }) => node) }],
    }),
  };
}
