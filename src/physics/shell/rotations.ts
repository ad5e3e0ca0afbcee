// Nitsche's method for the rotation about an edge: held by a support, or the same on both sides of a joint.
import { add, cross, dot, matvec, norm, scale, subtract } from '../../../transforms/math/tensor.js';
import { sideLayer } from '../../geometry/spline/sides.js';
import type { Region, RegionBlock } from '../../spaces/space.js';
import { interfaceRegion } from '../../spaces/spline/interface-region.js';
import { quadratureBlocks } from '../../spaces/spline/regions.js';
import { creases, orientation } from './edges.js';
import { atRest, dualsOf, finiteStrains, linearised, normalOf, unit } from './energy.js';
import { bendingMoment, combined, couple, covariant } from './forces.js';
import { type Jet, jetOf } from './jets.js';
import type { At, ShellAt, ShellOptions } from './options.js';
import { moduli } from './penalties.js';

/** θ_n, to first order. */
export const rotationOf = (X: Jet, U: Jet, n: number[]): number => linearised((V) => dot(normalOf(add(X, V)), n), U);

/** −λ g + ½ α g², for a constraint g = 0 whose multiplier is λ. */
const nitscheEnergy = (moment: number, gap: number, h: number, { parameters }: At): number =>
  gap * ((parameters.penalties[2] * moduli(parameters).bending * gap) / (2 * h) - moment);

/** B_nn of a deformed shell, and the vector whose product with a change of the normal it works on. */
function finiteMoment(X: Jet, U: Jet, n: number[], { parameters }: At): { moment: number; across: number[] } {
  const x = add(X, U);
  return {
    moment: dot(couple(finiteStrains, X, U, parameters, n, n), normalOf(x)),
    across: combined(dualsOf(x), covariant(X, n)),
  };
}

export function heldRotation({ u, h }: ShellAt, at: At, angle: number, nonlinear: boolean): number {
  const X = jetOf(at.geometry, 2);
  const U = jetOf(u, 2);
  const n = at.normal;
  if (!nonlinear) return nitscheEnergy(bendingMoment(X, U, at.parameters, n), rotationOf(X, U, n) - angle, h.value, at);
  // The normal must stay at right angles to the turned conormal. The gap is an angle, because its sine would also
  // vanish with the shell upside down.
  const turned = subtract(scale(Math.cos(angle), n), scale(Math.sin(angle), normalOf(X)));
  const { moment, across } = finiteMoment(X, U, n, at);
  const gap = Math.atan2(dot(normalOf(add(X, U)), turned), dot(unit(across), turned));
  return nitscheEnergy(moment / norm(across), gap, h.value, at);
}

/** The second side of a joint. Its conormal is right up to a sign, which B_nn does not see. */
export function secondSide({ u }: ShellAt, at: At): { X: Jet; U: Jet; n: number[]; t: number[] } {
  const X = jetOf(at.geometry.other, 2);
  const t = cross(normalOf(jetOf(at.geometry, 1)), at.normal);
  return { X, U: jetOf(u.other, 2), n: cross(t, normalOf(X)), t };
}

/**
 * Keeps the angle between two sides. `sign` is −1 if their normals agree and 1 if not. The moment is the second
 * side's alone, which stays consistent where several sheets are joined to one.
 */
const joined =
  (sign: number, nonlinear: boolean) =>
  (fields: ShellAt, at: At): number => {
    const Y = jetOf(at.geometry, 2);
    const V = jetOf(fields.u, 2);
    const { X, U, n, t } = secondSide(fields, at);
    const angle = (both: Jet): number[] => {
      const y = add(Y, both.slice(0, 6));
      const x = add(X, both.slice(6));
      const a = normalOf(y);
      const b = normalOf(x);
      return [dot(a, b), dot(unit(combined([y[1], y[2]], matvec(dualsOf(Y), t))), cross(a, b))];
    };
    const both = [...V, ...U];
    const [cos, sin] = angle(atRest(both));
    const opening = (moved: Jet): number => dot(angle(moved), [-sin, cos]);
    const h = fields.h.other.value;
    if (!nonlinear)
      return nitscheEnergy(sign * bendingMoment(X, U, at.parameters, n), linearised(opening, both), h, at);
    const { moment, across } = finiteMoment(X, U, n, at);
    return nitscheEnergy((sign * moment) / norm(across), opening(both), h, at);
  };

const jointEnergies = [false, true].map((nonlinear) => [joined(-1, nonlinear), joined(1, nonlinear)]);

function creaseBlocks(space: ShellOptions['space'], rule: number): RegionBlock[] {
  const { cells } = space.domain;
  return [0, 1].flatMap((axis) => {
    const [before, after] = [1, 0].map((end) => {
      const parts = cells.grids.flatMap(({ first, counts }, patch) =>
        creases(space, patch, axis).map((line) => ({
          patch,
          side: 2 * axis + end,
          cells: sideLayer(counts, 2 * axis, line - end).map((cell) => first + cell),
        })),
      );
      return quadratureBlocks(cells, parts, rule)[0];
    });
    return before ? [{ sides: [before.sides[0], after.sides[0]], weights: before.weights }] : [];
  });
}

/** The interfaces at which one patch's normal points to the other's back. */
export const flippedInterfaces = ({ domain }: ShellOptions['space']): typeof domain.topology.interfaces =>
  domain.topology.interfaces.filter(
    ({ sides: [a, b], reversed }) => (orientation[a.side] === orientation[b.side]) !== reversed[0],
  );

/** Terms for the lines across which the space is only continuous. */
export function jointTerms(
  { space, nonlinear = false }: ShellOptions,
  rule: number,
): { name: string; on: Region; energy: (fields: ShellAt, at: At) => number }[] {
  const { domain } = space;
  const all = space.smooth ? [] : domain.topology.interfaces;
  const flipped = space.smooth ? [] : flippedInterfaces(space);
  const [alike, opposed] = [all.filter((link) => !flipped.includes(link)), flipped].map(
    (links) => interfaceRegion(domain, links, rule).blocks,
  );
  return [[...alike, ...creaseBlocks(space, rule)], opposed].flatMap((blocks, k) =>
    blocks.length
      ? [{ name: 'joints', on: { name: 'joints', blocks }, energy: jointEnergies[Number(nonlinear)][k] }]
      : [],
  );
}
