// All C² splines of one degree on bilinear patches, and their number (Kapl and Vitrih 2017).
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { breaksOf, checkDegree } from '../../geometry/spline/knots.js';
import { aSplineDomain } from '../spline/schemas.js';
import { splines } from '../spline/splines.js';
import type { SplineDomain } from '../spline/types.js';
import { bilinearEdges, gluedSpace, rowCounts } from './bilinear.js';
import { c2Modes, type Configuration, configurationOf } from './c2-modes.js';
import type { SmoothSpace, Summand } from './combined.js';
import { gluingAt } from './edge-functions.js';
import { type Edge, edgeLabel, framed, type Vertex, verticesOf } from './edges.js';

export interface C2Space extends SmoothSpace {
  /** The dimension by the paper's formulas. On the coarsest meshes only the sum of `edges` and `vertices` has a meaning. */
  predicted: { patches: number; edges: number; vertices: number };
}

/** Lemma 3. */
function edgeDimension({ extra, isCollinear }: Configuration, degree: number, breaks: number[]): number {
  const mu = breaks.filter(isCollinear).length;
  return (breaks.length - 1) * (3 * degree + extra) - 9 * mu - 11 * (breaks.length - mu);
}

/** Theorem 15, for ν edges of which ρ are interfaces between two collinear ones. */
function vertexDimension(vertex: Vertex, configurations: Map<Edge, Configuration>): number {
  const inner = vertex.flat().filter(({ edge, frame }) => frame === edge[1]);
  const rho = inner.filter(({ edge, v }) => configurations.get(edge)!.isCollinear(v)).length;
  if (inner.length < vertex.length) return inner.length ? 5 + 2 * (vertex.length + 1 - rho) : 0;
  const nu = vertex.length;
  return rho === 4 ? 9 : (nu >= 4 + rho ? 6 : 7) + 2 * (nu - rho);
}

const c2Options = is.record('option', {
  /** From 5 up. */
  degree: is.number,
});

/** All splines of a degree from 5 up that are C² within and between patches, which are bilinear along the interfaces. */
export function exactC2(domain: SplineDomain, options: is.Infer<typeof c2Options>): C2Space {
  is.check(aSplineDomain, domain, 'The first argument of exactC2');
  is.check(c2Options, options, 'The options of exactC2');
  const { degree } = options;
  checkDegree(degree, 5, 'The C² space');
  const edges = bilinearEdges(domain, 'the C² space', 2);
  const tensorSpace = splines(domain, { degree, continuity: 2, glue: false, rational: false });
  const inner = edges.filter(({ length }) => length > 1);
  const configurations = new Map(
    inner.map((edge) => [edge, configurationOf(gluingAt(domain, edge), () => edgeLabel(domain, edge))]),
  );
  const inside = [...rowCounts(tensorSpace, edges, 2)].flatMap((count, node): Summand[][] =>
    count ? [] : [[[0, node, 1]]],
  );
  const along = (edge: Edge) => framed(tensorSpace, edge[0]).along;
  const space = gluedSpace([tensorSpace], edges, 2, inside, (edge, gluing) =>
    c2Modes(along(edge), gluing, configurations.get(edge)!),
  );

  const predicted = {
    patches: inside.length,
    edges: inner.reduce(
      (sum, edge) => sum + edgeDimension(configurations.get(edge)!, degree, breaksOf(along(edge))),
      0,
    ),
    vertices: verticesOf(edges).reduce((sum, vertex) => sum + vertexDimension(vertex, configurations), 0),
  };
  const expected = predicted.patches + predicted.edges + predicted.vertices;
  // With fewer elements the conditions at the two ends of an edge overlap, and some may coincide.
  const separate = inner.every((edge) => breaksOf(along(edge)).length - 1 >= 8 - degree);
  if (separate ? space.dimension !== expected : space.dimension < expected)
    throw new InputError(
      `The C² space has ${space.dimension} functions where the formulas give ${expected}. Edges at a vertex are almost in line: make them exactly so, or clearly not.`,
    );
  return { ...space, predicted };
}
