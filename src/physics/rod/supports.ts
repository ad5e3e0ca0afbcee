// Supports and unit directors are constraints with multipliers, which hold for a rod in any direction and on any
// extraction of its space.
import { InputError } from '../../../transforms/errors.js';
import { cross, dot, identity, matvec, scale, subtract, transpose } from '../../../transforms/math/tensor.js';
import type { Field, VectorAt } from '../../assembly/terms.js';
import type { Region } from '../../spaces/space.js';
import { constrained, type SplineDomain, type SplineSpace, splines, vanishing } from '../../spaces/spline/index.js';
import type { Checked } from './checked.js';
import { type At, normalsOf, spatial, tangentOf } from './densities.js';
import { ends, type RodEnd, type SupportKind } from './description.js';
import { stations } from './loads.js';

export type RodFields = Record<string, VectorAt>;

export interface Constraint {
  name: string;
  field: Field;
  term: { on: Region; energy(fields: RodFields, at: At): number };
}

const isClamp = (support: SupportKind): boolean => support === 'clamped' || support === 'fixed';

/** The directions that are held: all, or those across the undeformed axis. */
function directions({ geometry }: At, all: boolean): number[][] {
  const D = geometry.ds(1);
  if (all) return identity(D.length);
  return D.length === 2 ? [[-D[1], D[0]]] : normalsOf(D);
}

/** With unit directors a clamp holds the stretch already. */
const holdsAll = ({ unitDirectors }: Checked, support: SupportKind, order: number): boolean =>
  order === 0 ? support !== 'roller' : support === 'fixed' && !unitDirectors;

/** The names of the multipliers, by the order of the derivative that they hold. */
const reactionNames = ['force', 'moment'];

/** The orders of the derivatives of u that a support holds. */
function heldOrders(support: SupportKind): number[] {
  if (support === 'free') return [];
  return isClamp(support) ? [0, 1] : [0];
}

/** The orders of the derivatives of a linear beam's deflection that vanish at an end. */
function vanishingOrders(support: SupportKind): number[] {
  if (support === 'free') return [2, 3];
  return isClamp(support) ? [0, 1] : [0, 2];
}

export function constraintsOf(rod: Checked, domain: SplineDomain): Constraint[] {
  // A point touches only one coefficient of a space of degree 0, and the others drop out of the problem.
  const space = splines(domain, { degree: 0 });
  const held = ends.flatMap((end, fraction) =>
    heldOrders(rod[end]).map((order): Constraint => {
      const name = `${end}.${reactionNames[order]}`;
      const all = holdsAll(rod, rod[end], order);
      const motion = order === 0 ? rod.motions[end] : undefined;
      const energy = (fields: RodFields, at: At): number => {
        const value = order ? fields.u.ds(1) : fields.u.value;
        const gap = motion ? subtract(value, scale(at.load, motion)) : value;
        return -dot(fields[name].value, matvec(directions(at, all), gap));
      };
      const field = { space, components: rod.dimension - Number(!all) };
      return { name, field, term: { on: stations(domain, `the ${end} end`, [fraction]), energy } };
    }),
  );
  if (!rod.unitDirectors) return held;
  const on = stations(domain, 'the nodes', domain.cells.grids[0].breaks[0]);
  const field = { space: splines(domain, { degree: 1 }), components: 1 };
  return [...held, { name: 'director', field, term: { on, energy: unitLength } }];
}

/** λ (|φ′|² − 1)/2 */
const unitLength = ({ u, director }: RodFields, { geometry }: At): number =>
  director.value[0] * (dot(geometry.ds(1), u.ds(1)) + 0.5 * dot(u.ds(1), u.ds(1)));

/** What the support at an end applies to the rod. */
export function reactionAt(rod: Checked, end: RodEnd): (fields: RodFields, at: At) => Record<string, number[]> {
  const all = [0, 1].map((order) => holdsAll(rod, rod[end], order));
  return (fields, at) => {
    const [force, couple] = reactionNames.map((kind, order) =>
      `${end}.${kind}` in fields
        ? matvec(transpose(directions(at, all[order])), fields[`${end}.${kind}`].value)
        : scale(0, at.x),
    );
    return { force, moment: cross(tangentOf(fields.u, at).slope, spatial(couple)) };
  };
}

export function checkSupported({ name, left, right }: Checked): void {
  const turns = !isClamp(left) && !isClamp(right) && (left === 'free' || right === 'free');
  const slides = [left, right].every((end) => end === 'free' || end === 'roller');
  if (turns || slides)
    throw new InputError(
      `${name} is not supported: with a ${left} and a ${right} end it can ${slides ? 'move' : 'turn'} freely. Clamp an end, pin one and hold the other, or solve its motion.`,
    );
}

/**
 * The modes of a linear beam have w⁗ ∝ w, so each end condition repeats every fourth derivative. Asking the same of
 * the space removes its outliers (Hiemstra et al. 2021).
 */
export function withoutOutliers(rod: Checked, space: SplineSpace, moving: boolean): SplineSpace {
  const rows = ends.map((end, fraction) => {
    const here = rod.loads.filter(({ at = NaN }) => Math.abs(at / rod.length - fraction) < 1e-9);
    const bent = !isClamp(rod[end]) && here.some(({ moment }) => moment !== undefined);
    if (bent || (!moving && rod[end] === 'free' && here.length))
      throw new InputError(
        `${rod.name}: removing outliers rules out the ${bent ? 'moment' : 'static force'} at its ${end} end. Keep the outliers.`,
      );
    const repeating = vanishingOrders(rod[end]);
    const orders = Array.from({ length: rod.degree - 1 }, (_, k) => k + 2).filter((k) => repeating.includes(k % 4));
    return vanishing(space, end, orders);
  });
  return constrained(space, rows);
}
