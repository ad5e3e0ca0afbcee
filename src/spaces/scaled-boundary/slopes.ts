// The condition for C¹ across one ray or straight cut, in terms of spline coefficients.
// With t along the interface, the slopes into both sides sum to a(t) (Σₛ Dₛu / αₛ − c(t) u′), where Dₛu is the
// difference of two layers of coefficients, αₛ is constant and c is linear. So the trace must be one order smoother at
// each knot where c is not zero, and then each coefficient of the bracket must vanish.
import { inverse, matmul } from '../../../transforms/math/tensor.js';
import { gauss } from '../../geometry/quadrature.js';
import { basisAt } from '../../geometry/spline/basis.js';
import type { Interface } from '../../geometry/spline/interfaces.js';
import { type Basis, findSpan, greville, jointsOf, openBasis } from '../../geometry/spline/knots.js';
import { netSize, type Patch } from '../../geometry/spline/patch.js';
import { dot, wedge } from '../../geometry/points.js';
import { sideLayer } from '../../geometry/spline/sides.js';
import type { SplineSpace } from '../spline/types.js';
import { towards } from './curves.js';

/** Pairs of an index and its factor. */
export type Combination = [number, number][];

export interface Seam {
  /** The nodes along the interface, and their basis on [0, 1]. */
  trace: number[];
  basis: Basis;
  /** The smaller basis that the trace must lie in. */
  smoother: Basis;
  /** For each of those nodes, a combination that must vanish. Its first two nodes are those beside the trace. */
  rows: Combination[];
}

/** A smaller |c|, a sum of cotangents, is rounding. */
const STRAIGHT = 1e-11;

/** Each coefficient of c u′ from those of u, by interpolation on one span. */
function tangentialRows(basis: Basis, c: (t: number) => number): Combination[] {
  const { degree, knots } = basis;
  const { points } = gauss(degree + 1);
  return greville(basis).map((site, i) => {
    const span = findSpan(basis, site);
    const ts = points.map(([s]) => knots[span] + s * (knots[span + 1] - knots[span]));
    const tables = ts.map((t) => basisAt(basis, t, 1).values);
    const local = matmul(
      [inverse(tables.map(([values]) => values))[i - span + degree]],
      tables.map(([, slopes], q) => slopes.map((slope) => c(ts[q]) * slope)),
    )[0];
    const rounding = 1e-12 * Math.max(...local.map(Math.abs));
    return local.flatMap((value, a): Combination => (Math.abs(value) > rounding ? [[span - degree + a, value]] : []));
  });
}

/** `nets` are the patches in the bases of the space. */
export function seamOf(space: SplineSpace, nets: Patch[], { sides, reversed }: Interface): Seam {
  const views = sides.map(({ patch, side }, k) => {
    const { points, weights } = nets[patch];
    const layers = [0, 1].map((depth) => sideLayer(netSize(nets[patch]), side, depth));
    const [on, beside] = layers.map((layer) => (k && reversed[0] ? layer.toReversed() : layer));
    const tangent = towards(points[on[0]], points[on.at(-1)!]);
    const inwards = [0, -1].map((end) => towards(points[on.at(end)!], points[beside.at(end)!]));
    const height = Math.abs(wedge(tangent, inwards[1]));
    return {
      nodes: [on, beside].map((layer) => layer.map((a) => space.patches[patch].nodes[a])),
      weight: weights?.[beside[0]] ?? 1,
      steepness: dot(tangent, tangent) / height,
      cotangents: inwards.map((d) => dot(tangent, d) / height),
    };
  });
  views.sort((a, b) => b.steepness - a.steepness);
  const snapped = (value: number): number => (Math.abs(value) < STRAIGHT ? 0 : value);
  const ends = [0, 1].map((end) => snapped(views[0].cotangents[end] + views[1].cotangents[end]));
  const c = (t: number): number => (1 - t) * ends[0] + t * ends[1];
  const basis = space.patches[sides[0].patch].bases[1 - (sides[0].side >> 1)];
  const joints = jointsOf(basis).map(({ at, continuity }) => ({
    at,
    continuity: continuity + (snapped(c(at)) ? 1 : 0),
  }));
  const [trace] = views[0].nodes;
  return {
    trace,
    basis,
    smoother: openBasis(basis.degree, [0, 1], joints),
    rows: tangentialRows(basis, c).map((row, i): Combination => [
      ...views.map(({ nodes, weight, steepness }): [number, number] => [nodes[1][i], steepness / weight]),
      [trace[i], -views[0].steepness - views[1].steepness],
      ...row.map(([a, value]): [number, number] => [trace[a], -value]),
    ]),
  };
}
