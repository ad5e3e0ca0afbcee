// Functions that are smooth across an edge, from their derivatives across it (Kapl, Kosmač and Vitrih, equation 9).
import { factorial } from '../../../transforms/math/series.js';
import { memo } from '../../../transforms/memo.js';
import { binomial } from '../../geometry/spline/basis.js';
import { range } from '../../geometry/grid.js';
import { type Basis, basisSize, breaksOf, findSpan, greville } from '../../geometry/spline/knots.js';
import { dot, wedge } from '../../geometry/points.js';
import type { SplineDomain } from '../spline/types.js';
import { type Edge, mapAt } from './edges.js';
import { applied, basisSeries, derivative, dual, padded, plus, type Series, times } from './series.js';

/** ∂ᵤF = α n + β ∂ᵥF on one side of an edge, where n is a normal that both sides share, as series about some v. */
export interface Gluing {
  alpha: Series;
  beta: Series;
}

/** A function's derivatives f₀ … fₛ along n, as series about any v. It is zero outside `support`. */
export interface Mode {
  support: number[];
  at(v: number): Series[];
}

/** The values and slopes of α and β, for each frame of the edge. */
export function gluingAt(domain: SplineDomain, edge: Edge): (v: number) => Gluing[] {
  const tangent = mapAt(domain, edge[0], 0.5, 1)(0, 1);
  return (v) =>
    edge.map((frame) => {
      const F = mapAt(domain, frame, v, 2);
      const t = F(0, 1);
      const dt = F(0, 2);
      const w = F(1, 0);
      const dw = F(1, 1);
      const beta = dot(w, t) / dot(t, t);
      return {
        alpha: [wedge(w, t), wedge(dw, t) + wedge(w, dt)].map((a) => a / dot(tangent, tangent)),
        beta: [beta, (dot(dw, t) + dot(w, dt) - 2 * beta * dot(t, dt)) / dot(t, t)],
      };
    });
}

/** ∂ᵤˡ φ = Σⱼ C(l, j) αʲ βˡ⁻ʲ fⱼ⁽ˡ⁻ʲ⁾ for each l. Beyond l = 1 this needs a map that is bilinear along the edge. */
export function crossDerivatives({ alpha, beta }: Gluing, f: Series[]): Series[] {
  const result = f.map((own) => own.map(() => 0));
  f.forEach((own, j) => {
    if (own.every((c) => c === 0)) return;
    let factor = range(j).reduce((power) => times(power, alpha), padded([1], own.length));
    for (let l = j; l < f.length; l++) {
      result[l] = plus(result[l], binomial(l, j), times(own, factor));
      own = derivative(own);
      factor = times(factor, beta);
    }
  });
  return result;
}

/** The modes whose fⱼ is one B-spline, with series of the given length. */
export function splineModes(basis: Basis, j: number, smoothness: number, length: number): Mode[] {
  const known = new Map<number, ReturnType<typeof basisSeries>>();
  const zero = padded([], length);
  return range(basisSize(basis)).map((i) => ({
    support: [basis.knots[i], basis.knots[i + basis.degree + 1]],
    at(v) {
      const { first, series } = memo(known, v, () => basisSeries(basis, v));
      return range(smoothness + 1).map((l) => (l === j ? padded(series[i - first] ?? [], length) : zero));
    },
  }));
}

/** A coefficient: the frame's place in the edge, the row in from it, the number along it, and the value. */
export type Entry = [side: number, row: number, along: number, value: number];

/** Writes modes in the first rows of tensor-product bases, of which the one along the edge must hold the products. */
export function extension(along: Basis, across: Basis[], gluing: (v: number) => Gluing[]): (mode: Mode) => Entry[] {
  const breaks = breaksOf(along);
  const spans = breaks.slice(1).map((end, e) => {
    const middle = (breaks[e] + end) / 2;
    return { middle, gluing: gluing(middle), duals: [] as { i: number; weights: Series }[] };
  });
  greville(along).forEach((v, i) => {
    const { middle, duals } = spans[breaks.indexOf(along.knots[findSpan(along, v)])];
    duals.push({ i, weights: dual(along, i, middle) });
  });
  const rows = across.map((basis) =>
    range(basis.degree + 1).map((i) => dual(basis, i, 0).map((w, l) => w / factorial(l))),
  );
  return ({ support: [start, end], at }) => {
    const entries: Entry[] = [];
    for (const { middle, gluing, duals } of spans) {
      if (middle < start || middle > end) continue;
      const f = at(middle);
      gluing.forEach((own, side) => {
        const derivatives = crossDerivatives(own, f);
        for (const { i, weights } of duals) {
          if (along.knots[i] < start || along.knots[i + along.degree + 1] > end) continue;
          const coefficients = derivatives.map((series) => applied(weights, series));
          f.forEach((_, row) => entries.push([side, row, i, applied(rows[side][row], coefficients)]));
        }
      });
    }
    const largest = heightOf(entries);
    return entries.filter(([, , , value]) => Math.abs(value) > 1e-14 * largest);
  };
}

export const heightOf = (entries: Entry[]): number =>
  entries.reduce((most, entry) => Math.max(most, Math.abs(entry[3])), 0);
