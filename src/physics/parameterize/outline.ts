// From curves in any order and direction to the sides of a patch.
import { InputError } from '../../../transforms/errors.js';
import { combinations, range } from '../../geometry/grid.js';
import { distance, formatPoint } from '../../geometry/points.js';
import {
  type Curve,
  joined,
  lengthOf,
  polygonOf,
  portion,
  reversed,
  SHARP,
  turn,
} from '../../geometry/planar/curves.js';
import { areaOf, crossingOf, encloses } from '../../geometry/planar/polygons.js';

/** The opposite sides along ξ (bottom, top) and along η (left, right). A ring has none along ξ, which runs outwards. */
export type Sides = [Curve[] | undefined, Curve[]];

const outlineOf = (loop: Curve[]): number[][] => [
  ...loop.flatMap((curve) => polygonOf(curve).slice(0, -1)),
  loop[0].at(0),
];

/** Closed chains, each counter-clockwise. */
function loopsOf(curves: Curve[], tolerance: number): Curve[][] {
  const loops: Curve[][] = [];
  for (const rest = [...curves]; rest.length;) {
    const loop = [rest.shift()!];
    for (;;) {
      const end = loop.at(-1)!.at(1);
      const open = [loop[0].at(0), ...rest.flatMap(({ at }) => [at(0), at(1)])];
      const gaps = open.map((x) => distance(x, end));
      const k = gaps.indexOf(Math.min(...gaps));
      if (gaps[k] > tolerance)
        throw new InputError(
          `The boundary is open at ${formatPoint(end)}: the nearest free end, ${formatPoint(open[k])}, is ${gaps[k].toPrecision(3)} away.`,
        );
      if (k === 0) break;
      const [next] = rest.splice((k - 1) >> 1, 1);
      loop.push(k % 2 ? next : reversed(next));
    }
    loops.push(areaOf(outlineOf(loop)) > 0 ? loop : [loop[0], ...loop.slice(1).reverse()].map(reversed));
  }
  return loops;
}

function nearestSite({ at, sites }: Curve, x: number[]): number {
  return sites.slice(0, -1).reduce((best, t) => (distance(at(t), x) < distance(at(best), x) ? t : best));
}

/** The four sharpest convex corners, and among equals those that give opposite sides like lengths. */
function findCorners({ at, kinks }: Curve): number[] {
  const sharp = [0, ...kinks]
    .map((t) => ({ t, angle: turn(at((t + 1 - 1e-6) % 1), at(t), at(t + 1e-6)) }))
    .filter(({ angle }) => angle > SHARP / 2)
    .sort((a, b) => b.angle - a.angle)
    .slice(0, 10)
    .sort((a, b) => a.t - b.t);
  const widths = (corners: number[]): number[] => corners.map((t, k) => (corners[k + 1] ?? corners[0] + 1) - t);
  if (sharp.length < 4) {
    const corners = sharp.length ? sharp.map(({ t }) => t) : [1 / 8];
    while (corners.length < 4) {
      const own = widths(corners);
      const k = own.indexOf(Math.max(...own));
      corners.splice(k + 1, 0, corners[k] + own[k] / 2);
    }
    return corners.map((t) => t % 1);
  }
  const merit = (four: typeof sharp): number => {
    const [a, b, c, d] = widths(four.map(({ t }) => t));
    return four.reduce((sum, { angle }) => sum + Math.min(angle, Math.PI / 2), 0) - imbalance(a, c) - imbalance(b, d);
  };
  return combinations(range(4).map(() => sharp))
    .filter((four) => four.every(({ t }, k) => !k || t > four[k - 1].t))
    .reduce((best, four) => (merit(four) > merit(best) + 1e-6 ? four : best))
    .map(({ t }) => t);
}

const imbalance = (a: number, b: number): number => 0.2 * Math.abs(Math.log(a / b));

function fourSides(loop: Curve[], wanted?: number[][]): Curve[] {
  if (loop.length === 4 && !wanted) return loop;
  const whole = joined(loop);
  const corners = wanted?.map((x) => nearestSite(whole, x)).sort((a, b) => a - b) ?? findCorners(whole);
  if (new Set(corners).size !== 4) throw new InputError('The corners must be four different points of the boundary.');
  return corners.map((t, k) => portion(whole, t, corners[(k + 1) % 4]));
}

function ring(loops: Curve[][], tolerance: number): Sides {
  const [inner, outer] = loops.sort((a, b) => areaOf(outlineOf(a)) - areaOf(outlineOf(b))).map((loop) => joined(loop));
  if (!encloses(polygonOf(outer), inner.at(0)))
    throw new InputError('The boundary has two loops, and neither lies inside the other.');
  const seam = nearestSite(outer, inner.at(0));
  const detour = distance(outer.at(0), inner.at(0)) - distance(outer.at(seam), inner.at(0));
  const aligned = detour <= tolerance + 0.01 * lengthOf(outer);
  return [undefined, [inner, aligned ? outer : portion(outer, seam, seam)]];
}

/** Ends within `tolerance` count as joined. `corners` are positions near the four corners. */
export function sidesOf(curves: Curve[], tolerance: number, corners?: number[][]): Sides {
  const loops = loopsOf(curves, tolerance);
  const crossing = crossingOf(loops.map(outlineOf));
  if (crossing) throw new InputError(`The boundary crosses or touches itself at ${formatPoint(crossing)}.`);
  if (loops.length > 2)
    throw new InputError(`The boundary has ${loops.length} loops. One patch has one, or two if it is a ring.`);
  if (loops.length === 2 && corners) throw new InputError('A ring has no corners.');
  if (loops.length === 2) return ring(loops, tolerance);
  const [bottom, right, top, left] = fourSides(loops[0], corners);
  return [
    [bottom, reversed(top)],
    [reversed(left), right],
  ];
}
