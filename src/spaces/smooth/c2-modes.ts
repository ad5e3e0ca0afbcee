// A local basis of all splines of one degree that are C² within two bilinear patches and across their interface.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { memo } from '../../../transforms/memo.js';
import { range } from '../../geometry/grid.js';
import { type Basis, breaksOf, openBasis } from '../../geometry/spline/knots.js';
import { crossDerivatives, type Gluing, type Mode, splineModes } from './edge-functions.js';
import { vanishes } from './rank.js';
import { applied, over, padded, plus, type Series, times } from './series.js';

/** How two patches lie, which decides how many polynomials are C² across their interface: 3d, 3d + 2 or 3d + 3. */
export interface Configuration {
  /** What it adds to 3d. */
  extra: 0 | 2 | 3;
  /** Whether the two patches' parameter lines continue each other at v. */
  isCollinear(v: number): boolean;
}

export function configurationOf(gluing: (v: number) => Gluing[], where: () => string): Configuration {
  const ends = [gluing(0), gluing(1)];
  const isZero = (value: number) => vanishes(value, where);
  // The cotangents of the angles at which the parameter lines meet the edge, and the widths of the patches.
  const shear = ([a, b]: Gluing[]) => a.beta[0] / a.alpha[0] - b.beta[0] / b.alpha[0];
  const tapers = [0, 1].map((side) => ends[1][side].alpha[0] / ends[0][side].alpha[0]);
  const proportional = isZero(tapers[0] / tapers[1] - 1);
  let extra: Configuration['extra'] = 0;
  if (proportional) extra = isZero(tapers[0] - 1) || isZero(shear(ends[0]) - shear(ends[1])) ? 3 : 2;
  return { extra, isCollinear: (v) => isZero(shear(gluing(v))) };
}

/** The mode in which a B-spline is fⱼ or, where the two α share their factor, the numerator of fⱼ = q / αʲ. */
function divided(mode: Mode, { extra }: Configuration, gluing: (v: number) => Gluing[]): Mode {
  if (!extra) return mode;
  return {
    support: mode.support,
    at(v) {
      const [f0, q1, q2] = mode.at(v);
      const [{ alpha, beta }] = gluing(v);
      const f1 = extra === 3 ? over(q1, alpha) : q1;
      // The second term cancels the pole of 2 α β f₁′.
      const numerator = extra === 3 ? plus(q2, 2 * alpha[1], times(f1, beta)) : q2;
      return [f0, f1, over(over(numerator, alpha), alpha)];
    },
  };
}

const sumOf = (modes: Mode[], factors: number[]): Mode => ({
  support: [Math.min(...modes.map(({ support }) => support[0])), Math.max(...modes.map(({ support }) => support[1]))],
  at: (v) =>
    modes.reduce(
      (sum: Series[], mode, k) => mode.at(v).map((f, j) => plus(sum[j] ?? padded([], f.length), factors[k], f)),
      [],
    ),
});

/**
 * With each fⱼ of continuity 4 − j, all three cross derivatives are C². Beyond those, the two next lower continuities of
 * each can be combined at a knot so that their jumps cancel: in one way, or in three where the patches are collinear.
 */
export function c2Modes(along: Basis, exact: (v: number) => Gluing[], configuration: Configuration): Mode[] {
  const d = along.degree;
  const breaks = breaksOf(along);
  const { extra } = configuration;
  const known = new Map<number, Gluing[]>();
  const gluing = (v: number) => memo(known, v, () => exact(v));
  const degrees = [d, extra === 3 ? d : d - 1, extra ? d : d - 2];
  const smooth = degrees.map((degree, j) =>
    openBasis(
      degree,
      [0, 1],
      breaks.slice(1, -1).map((at) => ({ at, continuity: 4 - j })),
    ),
  );
  const modesOf = (basis: Basis, j: number) =>
    splineModes(basis, j, 2, d + 3).map((mode) => divided(mode, configuration, gluing));

  const atKnots = breaks.slice(1, -1).flatMap((knot, e) => {
    const middles = [(breaks[e] + knot) / 2, (knot + breaks[e + 2]) / 2];
    const h = middles[1] - middles[0];
    const candidates = smooth.flatMap(({ degree, knots }, j) =>
      [1, 2].map((more) => {
        const first = knots.indexOf(knot);
        const basis = { degree, knots: knots.toSpliced(first, 0, ...range(more).fill(knot)) };
        // Of the B-splines that have all copies of the knot, the one centred on it.
        const own = modesOf(basis, j)[first - ((6 - j - more) >> 1)];
        return sumOf([own], [(d / h) ** j / own.at(knot)[j][0]]);
      }),
    );
    // The jumps of the first two derivatives along the edge, of each cross derivative, in units of h.
    const jumps = candidates.map((mode) =>
      [0, 1].flatMap((side) => {
        const [before, after] = middles.map((v) => crossDerivatives(gluing(v)[side], mode.at(v)));
        const width = Math.hypot(gluing(knot)[side].alpha[0], gluing(knot)[side].beta[0]);
        return [1, 2].flatMap((l) =>
          [1, 2].map((k) => {
            const at = (series: Series, v: number) =>
              applied(
                range(d + 1).map((n) => (n < k ? 0 : n * (k > 1 ? n - 1 : 1) * (knot - v) ** (n - k))),
                series,
              );
            return ((at(after[l], middles[1]) - at(before[l], middles[0])) * (h / d) ** (l + k)) / width ** l;
          }),
        );
      }),
    );
    // The columns keep their natural sizes: at a right angle some are zero but for rounding.
    const V = new SingularValueDecomposition(new Matrix(jumps).transpose()).rightSingularVectors;
    return (configuration.isCollinear(knot) ? [3, 4, 5] : [5]).map((k) => sumOf(candidates, V.getColumn(k)));
  });
  return [...smooth.flatMap(modesOf), ...atKnots];
}
