// Exactly Cˢ spaces on patches that are bilinear along their interfaces: patch functions, the modes of each interface,
// and the conditions under which two interfaces agree on the corner between them.
import { InputError } from '../../../transforms/errors.js';
import { factorial } from '../../../transforms/math/series.js';
import { range } from '../../geometry/grid.js';
import { basisSize, breaksOf } from '../../geometry/spline/knots.js';
import { basesOf } from '../../geometry/spline/patch.js';
import { distance } from '../../geometry/points.js';
import { patchLabel, sideKey, sideLayer } from '../../geometry/spline/sides.js';
import { Triplets } from '../../linalg/triplets.js';
import { constrained } from '../constrained.js';
import type { SplineDomain, SplineSpace } from '../spline/types.js';
import { combinedSpace, type SmoothSpace, type Summand } from './combined.js';
import { crossDerivatives, extension, type Gluing, gluingAt, heightOf, type Mode } from './edge-functions.js';
import {
  type Edge,
  edgeLabel,
  edgesOf,
  type End,
  type Frame,
  framed,
  mapAt,
  type Vertex,
  vertexLabel,
  verticesOf,
} from './edges.js';
import { echelon } from './rank.js';
import { padded } from './series.js';

/** Whether the map and its first s derivatives by u are those of a bilinear one, all along the side. */
function isBilinear(domain: SplineDomain, frame: Frame, s: number): boolean {
  const [start, end] = [0, 1].map((v) => mapAt(domain, frame, v, 1));
  const along = basesOf(domain.patches[frame.patch])[1 - (frame.side >> 1)];
  const count = 2 * along.degree * (breaksOf(along).length - 1);
  return range(count + 1).every((k) => {
    const v = k / count;
    const F = mapAt(domain, frame, k / count, s);
    const linear = (a: number) => [0, 1].map((i) => (a > 1 ? 0 : (1 - v) * start(a, 0)[i] + v * end(a, 0)[i]));
    return range(s + 1).every((a) => distance(F(a, 0), linear(a)) <= factorial(a) * domain.topology.tolerance);
  });
}

/** The edges of a domain that admits the named Cˢ space. */
export function bilinearEdges(domain: SplineDomain, name: string, s: number): Edge[] {
  const edges = edgesOf(domain, name, s);
  for (const edge of edges) {
    const curved = edge.length > 1 && edge.find((frame) => !isBilinear(domain, frame, s));
    if (curved)
      throw new InputError(
        `Cannot build ${name}: ${patchLabel(domain.patches, curved.patch)} is not bilinear to order ${s} along the interface of ${edgeLabel(domain, edge)}. For curved interfaces there is approximateC1.`,
      );
  }
  return edges;
}

/** For each node, the number of interfaces in whose first s + 1 rows it lies. */
export function rowCounts({ size, patches }: SplineSpace, edges: Edge[], s: number): Uint8Array {
  const counts = new Uint8Array(size);
  for (const { patch, side } of edges.filter(({ length }) => length > 1).flat())
    for (const depth of range(s + 1))
      for (const a of sideLayer(patches[patch].bases.map(basisSize), side, depth)) counts[patches[patch].nodes[a]]++;
  return counts;
}

/** The coefficient of vᵐ in fⱼ at an end of an interface. */
interface Unknown {
  end: End;
  j: number;
  m: number;
}

/**
 * Independent conditions on the series of the fⱼ at a vertex. They do not involve the mesh. Each reaches as low an order
 * of derivatives as it can, so that they stay independent when the k-th derivatives of the modes grow as h⁻ᵏ.
 */
function vertexConditions(domain: SplineDomain, vertex: Vertex, s: number): { unknowns: Unknown[]; rows: number[][] } {
  const corners = vertex.filter((ends) => ends.every(({ edge }) => edge.length > 1));
  if (!corners.length) return { unknowns: [], rows: [] };
  const same = (a: End, b: End) => a.edge === b.edge && a.v === b.v;
  const ends = corners.flat().filter((end, k, all) => all.findIndex((other) => same(end, other)) === k);
  const unknowns = ends.flatMap((end) => range(s + 1).flatMap((j) => range(2 * s + 1 - j).map((m) => ({ end, j, m }))));
  // In units of one length, since the parameters of a long edge and a short one run at different speeds.
  const lengthOf = ({ frame, v }: End) => Math.hypot(...mapAt(domain, frame, v, 1)(0, 1));
  const speeds = new Map(ends.map((end) => [end, lengthOf(end) / lengthOf(ends[0])]));
  const units = unknowns.map(({ end, j, m }) => speeds.get(end)! ** (j + m) * factorial(j));
  /** [unknown] ↦ (a, b) ↦ ∂ᵤᵃ ∂ᵥᵇ φ, with v leading away from the vertex. */
  const blocks = (own: End) => {
    const gluing = gluingAt(domain, own.edge)(own.v)[own.edge.indexOf(own.frame)];
    return unknowns.map(({ end, j, m }, k) => {
      if (!same(end, own)) return () => 0;
      const f = range(s + 1).map((l) => padded([], 2 * s + 1).with(m, l === j ? units[k] : 0));
      const series = crossDerivatives(gluing, f);
      return (a: number, b: number) => series[a][b] * factorial(b) * (own.v ? -1 : 1) ** b;
    });
  };
  const rows = corners.flatMap((corner) => {
    const [first, second] = corner.map(blocks);
    return range(s + 1).flatMap((a) =>
      range(s + 1).map((b) => {
        const row = unknowns.map((_, k) => first[k](a, b) - second[k](b, a));
        const size = Math.max(...row.map(Math.abs));
        return row.map((entry) => entry / size);
      }),
    );
  });
  const groups = range(2 * s + 1).map((r) => unknowns.flatMap(({ j, m }, k) => (j + m === 2 * s - r ? [k] : [])));
  const independent = echelon(rows, groups, () => vertexLabel(domain, vertex));
  return { unknowns, rows: independent.map((row) => row.map((entry, k) => entry / units[k])) };
}

/** The last tensor-product space holds the modes. The patch functions vanish to order s on the interfaces. */
export function gluedSpace(
  tensorSpaces: SplineSpace[],
  edges: Edge[],
  s: number,
  inside: Summand[][],
  modesOf: (edge: Edge, gluing: (v: number) => Gluing[]) => Mode[],
): SmoothSpace {
  const high = tensorSpaces.at(-1)!;
  const functions = [...inside];
  const { domain } = high;
  const counts = rowCounts(high, edges, s);
  const numbered = new Map<Edge, { mode: Mode; node: number; height: number }[]>();
  for (const edge of edges.filter(({ length }) => length > 1)) {
    const views = edge.map((frame) => framed(high, frame));
    const gluing = gluingAt(domain, edge);
    const extend = extension(
      views[0].along,
      views.map(({ across }) => across),
      gluing,
    );
    const own = modesOf(edge, gluing).map((mode) => {
      const entries = extend(mode);
      const height = heightOf(entries);
      // Two interfaces give half each of a corner, on which the conditions make them agree.
      const summands = entries.map(([side, row, k, value]): Summand => {
        const node = views[side].node(row, k);
        return [tensorSpaces.length - 1, node, value / height / counts[node]];
      });
      functions.push(summands);
      return { mode, node: functions.length - 1, height };
    });
    numbered.set(edge, own);
  }

  const conditions = new Triplets();
  let count = 0;
  for (const vertex of verticesOf(edges)) {
    const { unknowns, rows } = vertexConditions(domain, vertex, s);
    for (const end of new Set(unknowns.map(({ end }) => end)))
      for (const { mode, node, height } of numbered.get(end.edge)!.filter(({ mode }) => mode.support.includes(end.v))) {
        const f = mode.at(end.v);
        rows.forEach((row, r) => {
          const entry = unknowns.reduce((sum, u, k) => (u.end === end ? sum + row[k] * f[u.j][u.m] : sum), 0);
          conditions.add(count + r, node, entry / height);
        });
      }
    count += rows.length;
  }
  const loose = combinedSpace(tensorSpaces, functions, { degree: high.degree, smoothness: s });
  const space = constrained(loose, conditions.matrix(count, loose.size));
  return { ...space, dimension: space.extraction.pattern.columns };
}

/** The keys of the sides that lie on interfaces. */
export const innerSides = (edges: Edge[]): Set<number> =>
  new Set(
    edges
      .filter(({ length }) => length > 1)
      .flat()
      .map(sideKey),
  );
