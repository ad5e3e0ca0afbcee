// The approximate C¹ space of Weinmüller and Takacs (2022): exactly C¹ for gluing data that are replaced by splines.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { basisAt } from '../../geometry/spline/basis.js';
import { gridIndices, range } from '../../geometry/grid.js';
import { type Basis, basisSize, checkDegree, greville, jointsOf, openBasis } from '../../geometry/spline/knots.js';
import { leastSquares } from '../../linalg/least-squares.js';
import { patchLabel } from '../../geometry/spline/sides.js';
import { Triplets } from '../../linalg/triplets.js';
import { aSplineDomain } from '../spline/schemas.js';
import { spaceOf } from '../spline/tensor-space.js';
import type { SplineDomain, SplineSpace } from '../spline/types.js';
import { combinedSpace, type SmoothSpace, type Summand } from './combined.js';
import { extension, type Gluing, gluingAt, splineModes } from './edge-functions.js';
import { type Edge, edgesOf, type End, framed, mapAt, type Vertex, verticesOf } from './edges.js';
import { applied, basisSeries, derivative, dual, over, plus, type Series, times } from './series.js';

const approximateC1Options = is.record('option', {
  /** From 3 up. */
  degree: is.number,
  /** Of the splines that replace the gluing data: from 2 up, by default one less. */
  gluingDegree: is.optional(is.number),
});
export type ApproximateC1Options = is.Infer<typeof approximateC1Options>;

/** An edge's bases for the trace f₀ and the cross derivative f₁, and the function of each of their B-splines. */
interface EdgeSpace {
  bases: Basis[];
  functions: Summand[][][];
  gluing(v: number): Gluing[];
}

/** The same knots for another degree, with one continuous derivative less, or as many as that degree allows. */
const lessSmooth = (basis: Basis, degree: number, most = degree - 1): Basis =>
  openBasis(
    degree,
    [basis.knots[0], basis.knots.at(-1)!],
    jointsOf(basis).map(({ at, continuity }) => ({ at, continuity: Math.min(continuity - 1, most) })),
  );

/** Interpolates at Greville points, with the slopes at the ends: both sides then agree on each vertex function. */
function fittedGluing(exact: (v: number) => Gluing[], basis: Basis): (v: number) => Gluing[] {
  const size = basisSize(basis);
  // Each site is a parameter and the order of the derivative that is interpolated there.
  const sites = greville(basis).map((v, i) => {
    if (i === 1) return [0, 1];
    return i === size - 2 ? [1, 1] : [v, 0];
  });
  const entries = new Triplets();
  sites.forEach(([v, order], row) => {
    const { first, values } = basisAt(basis, v, order);
    values[order].forEach((value, k) => entries.add(row, first + k, value));
  });
  const solve = leastSquares(entries.matrix(size, size));
  const samples = sites.map(([v]) => exact(v));
  const fit = (side: number, key: keyof Gluing) =>
    solve(Float64Array.from(sites, ([, order], k) => samples[k][side][key][order]));
  const coefficients = [0, 1].map((side) => [fit(side, 'alpha'), fit(side, 'beta')]);
  return (v) => {
    const { first, series } = basisSeries(basis, v);
    const sum = (c: Float64Array) =>
      series.reduce(
        (all, own, k) => plus(all, c[first + k], own),
        series.map(() => 0),
      );
    return coefficients.map(([alpha, beta]) => ({ alpha: sum(alpha), beta: sum(beta) }));
  };
}

function edgeSpace(tensorSpaces: SplineSpace[], edge: Edge, gluingDegree: number): EdgeSpace {
  const trace = framed(tensorSpaces[0], edge[0]).along;
  const bases = [trace, lessSmooth(trace, trace.degree - 1)];
  const inner = edge.length > 1;
  const gluing = inner
    ? fittedGluing(gluingAt(tensorSpaces[0].domain, edge), lessSmooth(trace, gluingDegree))
    : () => [{ alpha: [1], beta: [0] }];
  const own = edge.map(({ side }) => 1 + (side >> 1));
  const views = edge.map((frame, side) => framed(tensorSpaces[own[side]], frame));
  const extend = extension(
    views[0].along,
    views.map(({ across }) => across),
    gluing,
  );
  const functions = bases.map((basis, j) =>
    splineModes(basis, j, 1, views[0].along.degree + 1).map((mode) =>
      extend(mode).map(([side, row, k, value]): Summand => [own[side], views[side].node(row, k), value]),
    ),
  );
  return { bases, functions, gluing };
}

/** The `count` B-splines nearest to the end v. */
const nearest = (basis: Basis, v: number, count: number) => range(count).map((k) => (v ? basisSize(basis) - 1 - k : k));

/** The product of the given coordinates, counted from the vertex, and its derivative by u: series along the edge. */
function monomialAt(domain: SplineDomain, { frame, v }: End, axes: number[]): Series[] {
  const F = mapAt(domain, frame, v, 2);
  const start = [
    [1, 0, 0],
    [0, 0, 0],
  ];
  return axes.reduce(([g, slope], i) => {
    const x = [0, F(0, 1)[i], F(0, 2)[i] / 2];
    const dx = [F(1, 0)[i], F(1, 1)[i]];
    return [times(g, x), plus(times(slope, x), 1, times(g, dx))];
  }, start);
}

/** It has a monomial's value, gradient and Hessian: on each patch, two edges' interpolants less their common part. */
function vertexFunction(low: SplineSpace, spaces: Map<Edge, EdgeSpace>, vertex: Vertex, axes: number[]): Summand[] {
  const edges = vertex
    .flat()
    .filter(({ edge, frame }) => frame === edge[0])
    .flatMap((end) => {
      const { bases, functions, gluing } = spaces.get(end.edge)!;
      const [g, slope] = monomialAt(low.domain, end, axes);
      const [{ alpha, beta }] = gluing(end.v);
      const f = [g, over(plus(slope, -1, times(derivative(g), beta)), alpha)];
      return bases.flatMap((basis, j) =>
        nearest(basis, end.v, 3 - j).flatMap((k) => {
          const factor = applied(dual(basis, k, end.v), f[j]);
          return functions[j][k].map(([space, node, value]): Summand => [space, node, factor * value]);
        }),
      );
    });
  const common = vertex.flatMap(([end]) => {
    const { across, along, node } = framed(low, end.frame);
    const series = monomialAt(low.domain, end, axes);
    return nearest(along, end.v, 2).flatMap((k) => {
      const derivatives = series.map((own) => applied(dual(along, k, end.v), own));
      return [0, 1].map((row): Summand => [0, node(row, k), -applied(dual(across, row, 0), derivatives)]);
    });
  });
  return [...edges, ...common].filter(([, , value]) => value !== 0);
}

function normalised(summands: Summand[]): Summand[] {
  const height = summands.reduce((most, [, , value]) => Math.max(most, Math.abs(value)), 0);
  return summands.map(([space, node, value]) => [space, node, value / height]);
}

/** Splines on any plane multi-patch domain whose normal derivative jumps by O(hᵖ), which is too little to slow convergence in H². */
export function approximateC1(domain: SplineDomain, options: ApproximateC1Options): SmoothSpace {
  is.check(aSplineDomain, domain, 'The first argument of approximateC1');
  is.check(approximateC1Options, options, 'The options of approximateC1');
  const { degree, gluingDegree = degree - 1 } = options;
  checkDegree(degree, 3, 'The approximate C¹ space');
  checkDegree(gluingDegree, 2, 'The gluing data');
  const edges = edgesOf(domain, 'the approximate C¹ space', 1);
  // An edge function holds the slope of its trace, which is therefore C² even where the map is only C¹.
  const bases = domain.cells.grids.map(({ breaks, joints }, k) =>
    breaks.map((line, axis) => {
      const cap = (at: number) => Math.max(2, joints[axis].find((joint) => joint.at === at)?.continuity ?? degree);
      const inner = line.slice(1, -1).map((at) => ({ at, continuity: Math.min(degree - 1, cap(at)) }));
      const basis = openBasis(degree, [line[0], line.at(-1)!], inner);
      if (basisSize(basis) >= 6 && basisSize(lessSmooth(basis, gluingDegree)) >= 4) return basis;
      throw new InputError(
        `The approximate C¹ space needs ${Math.max(6 - degree, 4 - gluingDegree)} elements a direction at degree ${degree}, but ${patchLabel(domain.patches, k)} has ${line.length - 1}.`,
      );
    }),
  );
  // After the patches' own bases, those that hold the edge functions of the sides at the ends of ξ, and of η.
  const tensorSpaces = [-1, 1, 0].map((raised) => {
    const own = bases.map((both) =>
      both.map((basis, axis) =>
        axis === raised ? lessSmooth(basis, degree - 1 + gluingDegree, gluingDegree - 1) : basis,
      ),
    );
    return spaceOf(domain, own, [], { rational: false, project: false });
  });
  const inside = tensorSpaces[0].patches.flatMap(({ bases, nodes }) => {
    const [m, n] = bases.map(basisSize);
    return gridIndices([m - 4, n - 4]).map(([i, j]): Summand[] => [[0, nodes[i + 2 + m * (j + 2)], 1]]);
  });
  const spaces = new Map(edges.map((edge) => [edge, edgeSpace(tensorSpaces, edge, gluingDegree)]));
  const alongEdges = [...spaces.values()].flatMap(({ functions }) =>
    functions.flatMap((all, j) => all.slice(3 - j, j - 3)),
  );
  const atVertices = verticesOf(edges).flatMap((vertex) =>
    [[], [0], [1], [0, 0], [0, 1], [1, 1]].map((axes) => vertexFunction(tensorSpaces[0], spaces, vertex, axes)),
  );
  // What edge functions have beyond degree p is small, so one more Gauss point is enough for them.
  const functions = [...inside, ...[...alongEdges, ...atVertices].map(normalised)];
  return combinedSpace(tensorSpaces, functions, { degree: degree + 1, smoothness: 1 });
}
