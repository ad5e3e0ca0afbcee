// The edges and vertices of a plane domain, each seen from the patches beside it.
import { InputError } from '../../../transforms/errors.js';
import { derivativesAt, parametersAt } from '../../geometry/spline/evaluate.js';
import { axisNames, combinations, range } from '../../geometry/grid.js';
import { shareOf } from '../../geometry/spline/interfaces.js';
import { type Basis, basisSize, breaksOf, interval } from '../../geometry/spline/knots.js';
import { basesOf, netLengths } from '../../geometry/spline/patch.js';
import { formatPoint, wedge } from '../../geometry/points.js';
import { allSides, patchLabel, type Side, sideKey, sideLabel } from '../../geometry/spline/sides.js';
import { interfaceTwins } from '../spline/numbering.js';
import type { SplineDomain, SplineSpace } from '../spline/types.js';
import { requireJoined } from './joined.js';

/** A patch in the coordinates of one of its sides: u leads inwards and v along the edge, both from 0 to 1. */
export interface Frame extends Side {
  reversed: boolean;
}

/** One frame on the boundary, and two with the same v on an interface. */
export type Edge = Frame[];

/** A frame where v is 0 or 1. */
export interface End {
  edge: Edge;
  frame: Frame;
  v: number;
}

/** The patch corners that meet there, each as the ends of its two sides. */
export type Vertex = [End, End][];

/** (a, b) ↦ ∂ᵤᵃ ∂ᵥᵇ of the map at (0, v). */
export function mapAt(
  { patches }: SplineDomain,
  frame: Frame,
  v: number,
  order: number,
): (a: number, b: number) => number[] {
  const { patch, side, reversed } = frame;
  const inOrder = <T>(across: T, along: T) => (side >> 1 ? [along, across] : [across, along]);
  const jet = derivativesAt(
    patches[patch],
    parametersAt(patches[patch], inOrder(side & 1, reversed ? 1 - v : v)),
    order,
  );
  const signs = inOrder(side & 1 ? -1 : 1, reversed ? -1 : 1);
  const speeds = basesOf(patches[patch]).map((basis, axis) => signs[axis] * (interval(basis)[1] - interval(basis)[0]));
  return (a, b) => {
    const [i, j] = inOrder(a, b);
    return jet[((a + b) * (a + b + 1)) / 2 + j].map((x) => x * speeds[0] ** i * speeds[1] ** j);
  };
}

/** A space's bases in u and v, and the node of each of their products. */
export function framed(
  { patches }: SplineSpace,
  { patch, side, reversed }: Frame,
): { across: Basis; along: Basis; node(i: number, j: number): number } {
  const { bases, nodes } = patches[patch];
  const unit = (basis: Basis, backwards: boolean): Basis => {
    const knots = basis.knots.map((t) => shareOf(interval(basis), t, backwards));
    return { degree: basis.degree, knots: backwards ? knots.reverse() : knots };
  };
  const across = unit(bases[side >> 1], !!(side & 1));
  const along = unit(bases[1 - (side >> 1)], reversed);
  const [m, n] = [across, along].map(basisSize);
  const node = (i: number, j: number) => {
    const a = side & 1 ? m - 1 - i : i;
    const b = reversed ? n - 1 - j : j;
    return nodes[side >> 1 ? b + n * a : a + m * b];
  };
  return { across, along, node };
}

export const edgeLabel = ({ patches }: SplineDomain, edge: Edge): string =>
  edge.map((frame) => sideLabel(patches, frame)).join(' and ');

export const vertexLabel = (domain: SplineDomain, [[{ frame, v }]]: Vertex): string =>
  `the vertex ${formatPoint(mapAt(domain, frame, v, 0)(0, 0))} of ${patchLabel(domain.patches, frame.patch)}`;

/** The sign of det J is tested at 2p + 1 points a span and direction, the corners among them. */
function requireRegular({ patches }: SplineDomain, failure: string): void {
  patches.forEach((shape, k) => {
    const lines = basesOf(shape).map((basis) => {
      const breaks = breaksOf(basis);
      const n = 2 * basis.degree;
      return [
        breaks[0],
        ...breaks.slice(1).flatMap((end, e) => range(n).map((i) => end - (i / n) * (end - breaks[e]))),
      ];
    });
    const typical = netLengths(shape).reduce(
      (all, length, axis) => (all * length) / (shape.knots[axis].at(-1)! - shape.knots[axis][0]),
      1,
    );
    const jets = combinations(lines).map((u) => derivativesAt(shape, u, 1));
    const sign = Math.sign(jets.reduce((sum, [, a, b]) => sum + wedge(a, b), 0));
    const fault = jets.find(([, a, b]) => !(sign * wedge(a, b) > 1e-7 * typical));
    if (fault)
      throw new InputError(
        `${failure}: the map of ${patchLabel(patches, k)} is singular or folded at ${formatPoint(fault[0])}. The angle at each corner must be below 180°.`,
      );
  });
}

/** The edges of a domain that admits the named space, whose maps need the given continuity within the patches. */
export function edgesOf(domain: SplineDomain, name: string, continuity: number): Edge[] {
  const failure = `Cannot build ${name}`;
  const { patches, topology, cells } = domain;
  if (!topology || domain.dimension !== 2 || domain.cellDimension !== 2)
    throw new InputError(`${failure}: it needs spline surfaces in a plane. For a file with z = 0, set dimension: 2.`);
  if (!domain.glued) throw new InputError(`${failure}: the domain must not have glue: false.`);
  requireJoined(domain, failure);
  cells.grids.forEach(({ joints }, k) =>
    joints.forEach((line, axis) => {
      const rough = line.find((joint) => joint.continuity < continuity);
      if (rough)
        throw new InputError(
          `${failure}: it needs maps of continuity ${continuity}, but ${patchLabel(patches, k)} or a neighbour has ${rough.continuity} at its ${axisNames[axis]} = ${rough.at}. Split it there.`,
        );
    }),
  );
  requireRegular(domain, failure);
  const lines = cells.grids.map(({ breaks }) =>
    breaks.map((own) => ({ degree: 1, knots: [own[0], ...own, own.at(-1)!] })),
  );
  const inner = topology.interfaces.map((link): Edge => {
    const edge = link.sides.map((side, s) => ({ ...side, reversed: s > 0 && link.reversed[0] }));
    const [a, b] = edge.map((frame) => mapAt(domain, frame, 0.5, 1)).map((F) => wedge(F(1, 0), F(0, 1)));
    if (a * b > 0) throw new InputError(`${failure}: the patches overlap at ${edgeLabel(domain, edge)}.`);
    if (!interfaceTwins(lines, link))
      throw new InputError(`${failure}: the elements differ along ${edgeLabel(domain, edge)}.`);
    return edge;
  });
  const joined = new Set(inner.flat().map(sideKey));
  return [
    ...inner,
    ...allSides(patches).flatMap((side) => (joined.has(sideKey(side)) ? [] : [[{ ...side, reversed: false }]])),
  ];
}

export function verticesOf(edges: Edge[]): Vertex[] {
  const cornerOf = ({ patch, side, reversed }: Frame, v: number) => {
    const along = reversed ? 1 - v : v;
    return 4 * patch + (side >> 1 ? along + 2 * (side & 1) : (side & 1) + 2 * along);
  };
  const corners: End[][] = [];
  for (const edge of edges)
    for (const frame of edge)
      for (const v of [0, 1]) {
        const corner = cornerOf(frame, v);
        corners[corner] ??= [];
        corners[corner].push({ edge, frame, v });
      }
  const seen = new Set<number>();
  return corners.flatMap((_, start) => {
    if (seen.has(start)) return [];
    const around = new Set([start]);
    for (const corner of around) {
      seen.add(corner);
      for (const { edge, v } of corners[corner]) for (const frame of edge) around.add(cornerOf(frame, v));
    }
    return [[...around].map((corner) => corners[corner] as [End, End])];
  });
}
