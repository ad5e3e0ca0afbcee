// A first patch from its sides, and the checks of its corners.
import { InputError } from '../../../transforms/errors.js';
import { gridIndices } from '../grid.js';
import { greville } from '../spline/knots.js';
import { basesOf, netSize, type Patch } from '../spline/patch.js';
import { distance, formatPoint } from '../points.js';
import { between, SHARP, turn } from './curves.js';

/** Coons's blend of bottom and top with left and right; without the former, the ruled surface between the latter. */
export function coons(along: Patch[] | undefined, [left, right]: Patch[]): Patch {
  const first = along?.[0] ?? { degrees: [1], knots: [[0, 0, 1, 1]] };
  const frame = { degrees: [...first.degrees, ...left.degrees], knots: [...first.knots, ...left.knots] };
  const [xi, eta] = basesOf(frame).map(greville);
  const points = gridIndices([xi.length, eta.length]).map(([i, j]) => {
    if (along && (j === 0 || j === eta.length - 1)) return along[Math.sign(j)].points[i];
    if (i === 0 || i === xi.length - 1) return (i ? right : left).points[j];
    const across = (k: number): number[] => between(along![0].points[k], along![1].points[k], eta[j]);
    const ruled = between(left.points[j], right.points[j], xi[i]);
    const twice = between(across(0), across(xi.length - 1), xi[i]);
    return across(i).map((x, c) => x + ruled[c] - twice[c]);
  });
  return { ...frame, points };
}

/** Corners that turn by less than this are straight. */
export const STRAIGHT = 1e-9;

/**
 * Refuses reflex corners, at which every map folds. If the sides were `fitted`, a corner that the fit alone has bent
 * backwards moves onto the line between its neighbours. Returns the straight corners as well.
 */
export function withCheckedCorners(shape: Patch, fitted: boolean): { shape: Patch; straight: number[][] } {
  const [n, m] = netSize(shape);
  const points = [...shape.points];
  const last = n * m - 1;
  const straight = [
    [n, 0, 1],
    [n - 2, n - 1, 2 * n - 1],
    [last - n, last, last - 1],
    [last - n + 2, last - n + 1, last - 2 * n + 1],
  ].flatMap((path) => {
    const [a, b, c] = path.map((k) => points[k]);
    const angle = turn(a, b, c);
    if (angle > STRAIGHT) return [];
    if (angle < -(fitted ? SHARP / 10 : STRAIGHT))
      throw new InputError(
        `The corner at ${formatPoint(b)} is reflex, with an inner angle of ${(180 - (180 * angle) / Math.PI).toPrecision(5)}°, so every map folds there. Choose other corners.`,
      );
    if (fitted) points[path[1]] = between(a, c, distance(a, b) / (distance(a, b) + distance(b, c)));
    return [b];
  });
  return { shape: { ...shape, points }, straight };
}
