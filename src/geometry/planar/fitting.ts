// Two opposite sides as splines with the same knots: exactly where possible, or by adaptive least squares (Hinz,
// Möller and Vuik 2018, §5).
import { InputError } from '../../../transforms/errors.js';
import { pointAt } from '../spline/evaluate.js';
import { fitPatch } from '../spline/fit.js';
import { range } from '../grid.js';
import { type Basis, bracket, breaksOf, greville, type Joint, jointsOf, openBasis } from '../spline/knots.js';
import { basesOf, inBases, type Patch } from '../spline/patch.js';
import { distance, formatPoint } from '../points.js';
import { between, type Curve, SHARP, turn } from './curves.js';

/** Knots of opposite sides that are this close were rounded, and become one. */
const NEAR = 1e-6;
const MOST_SPANS = 1000;

function union(joints: Joint[]): Joint[] {
  const merged: Joint[] = [];
  for (const joint of joints.toSorted((a, b) => a.at - b.at)) {
    const last = merged.at(-1);
    if (last && joint.at - last.at < NEAR) last.continuity = Math.min(last.continuity, joint.continuity);
    else merged.push({ ...joint });
  }
  return merged;
}

/** Least squares, with the ends and kinks met. */
export function fitted(at: Curve['at'], basis: Basis): Patch {
  const { degree, knots } = basis;
  const breaks = breaksOf(basis);
  const count = 2 * degree + 2;
  const parameters = breaks
    .slice(1)
    .flatMap((end, k) => range(count).map((i) => [breaks[k] + ((i + 0.5) / count) * (end - breaks[k])]));
  const pinned = greville(basis).flatMap((t, a) => (knots[a + 1] === knots[a + degree] ? [[a, at(t)] as const] : []));
  const points = parameters.map(([t]) => at(t));
  return fitPatch({ degrees: [degree], knots: [knots] }, parameters, points, new Map(pinned));
}

/** The share s at which a closed spline's first point must lie from its last inner point to its first, to be C¹. */
export function seamShare({ degree, knots }: Basis): number {
  const first = knots[degree + 1];
  const last = 1 - knots.at(-degree - 2)!;
  return last / (first + last);
}

function closedSmoothly(shape: Patch): Patch {
  const { points } = shape;
  const seam = between(points.at(-2)!, points[1], seamShare(basesOf(shape)[0]));
  return { ...shape, points: points.with(0, seam).with(-1, seam) };
}

const hasSmoothSeam = ({ at }: Curve): boolean =>
  Math.abs(turn(at(1 - 1e-6), at(0), at(1e-6))) < SHARP / 10 &&
  Math.abs(distance(at(1 - 1e-6), at(1)) / distance(at(0), at(1e-6)) - 1) < 0.01;

function exactPair(shapes: Patch[], least: number): Patch[] {
  const joints = union(shapes.flatMap((shape) => jointsOf(basesOf(shape)[0])));
  const basis = openBasis(Math.max(least, ...shapes.map(({ degrees }) => degrees[0])), [0, 1], joints);
  const snapped = (t: number): number => joints.find(({ at }) => Math.abs(at - t) < NEAR)?.at ?? t;
  return shapes.map((shape) => inBases({ ...shape, knots: [shape.knots[0].map(snapped)] }, [basis]));
}

/** The largest distance at equal parameters in each span, which bounds that between the shapes. */
export function spanErrors({ at, sites }: Curve, shape: Patch): number[] {
  const breaks = breaksOf(basesOf(shape)[0]);
  const errors = breaks.slice(1).map(() => 0);
  const probes = errors.flatMap((_, k) => [0, 0.25, 0.5, 0.75].map((s) => breaks[k] + s * (breaks[k + 1] - breaks[k])));
  for (const t of [...sites, ...probes]) {
    const k = bracket(breaks, t, 'right');
    errors[k] = Math.max(errors[k], distance(at(t), pointAt(shape, [t])));
  }
  return errors;
}

/** Spans are halved until both curves are within `tolerance`. Splines are kept, at degree 2 or more. */
export function fitPair(curves: Curve[], tolerance: number, closed: boolean, wanted?: number): Patch[] {
  const [a, b] = curves.map(({ exact }) => exact);
  if (a && b) return exactPair([a, b], wanted ?? 2);
  const degree = wanted ?? 3;
  const smooth = (at: number): Joint => ({ at, continuity: degree - 1 });
  const periodic = closed && curves.every(hasSmoothSeam);
  let joints = union(curves.flatMap(({ kinks }) => kinks.map((at) => ({ at, continuity: 0 }))));
  if (!joints.length) joints = [0.25, 0.5, 0.75].map(smooth);
  for (;;) {
    const basis = openBasis(degree, [0, 1], joints);
    const breaks = breaksOf(basis);
    const shapes = curves.map(({ at }) => fitted(at, basis)).map((shape) => (periodic ? closedSmoothly(shape) : shape));
    const errors = curves.map((curve, side) => spanErrors(curve, shapes[side]));
    const coarse = range(breaks.length - 1).filter((k) => errors.some((own) => own[k] > tolerance));
    if (!coarse.length) return shapes;
    const middles = coarse.map((k) => (breaks[k] + breaks[k + 1]) / 2);
    if (breaks.length > MOST_SPANS || coarse.some((k) => breaks[k + 1] - breaks[k] < 4 * NEAR)) {
      const { at } = curves[errors.findIndex((own) => own[coarse[0]] > tolerance)];
      throw new InputError(
        `The boundary near ${formatPoint(at(middles[0]))} is too rough to fit within ${tolerance.toPrecision(2)}. Raise the tolerance.`,
      );
    }
    joints = union([...joints, ...middles.map(smooth)]);
  }
}
