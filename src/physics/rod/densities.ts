// The rod of Gebhardt and Romero (2021), which neither shears nor twists: its two energies per unit length.
import type { Numbers, Values } from '../../../laws/parameters.js';
import type { Section } from '../../../laws/section.js';
import { InputError } from '../../../transforms/errors.js';
import { add, cross, dot, norm, scale } from '../../../transforms/math/tensor.js';
import type { Point, VectorAt } from '../../assembly/terms.js';
import type { Checked } from './checked.js';
import type { RodParameters } from './description.js';

export type At = Point<RodParameters>;

/** A plane rod lies in z = 0. */
export const spatial = (v: readonly number[]): number[] => [v[0], v[1], v.length > 2 ? v[2] : 0];

/** φ′ = D + u′, its length, and the director d. */
export function tangentOf(u: VectorAt, { geometry }: At): { slope: number[]; length: number; d: number[] } {
  const slope = spatial(add(geometry.ds(1), u.ds(1)));
  const length = norm(slope);
  return { slope, length, d: scale(1 / length, slope) };
}

/** |φ′| − 1, without cancellation, and κ = φ′ × φ″/|φ′|² (eq. 6). */
export function strainsOf(u: VectorAt, at: At): { stretch: number; curvature: number[] } {
  const { slope, length } = tangentOf(u, at);
  return {
    stretch: dot(u.ds(1), add(scale(2, at.geometry.ds(1)), u.ds(1))) / (length + 1),
    curvature: scale(1 / dot(slope, slope), cross(slope, spatial(u.ds(2)))),
  };
}

/** Two unit normals of d. They jump as d crosses z = 0, but are smooth on each side (Duff et al. 2017). */
export function normalsOf([x, y, z]: number[]): number[][] {
  const sign = z < 0 ? -1 : 1;
  const a = -1 / (sign + z);
  return [
    [1 + sign * x * x * a, sign * x * y * a, -sign * x],
    [x * y * a, sign + y * y * a, -y],
  ];
}

const times = (factor: number, value: Numbers): Numbers =>
  Array.isArray(value) ? value.map((item) => times(factor, item)) : factor * value;

/**
 * In the plane the section bends about its axis 3. In space the rod has no frame, and κ is resolved along any two
 * normals, as |κ| has no derivative in a straight rod. The mean over a quarter turn keeps a derivative by one bending
 * stiffness alone from depending on that choice.
 */
export function strainEnergy({ energy, loads = [] }: Section): (fields: { u: VectorAt }, at: At) => number {
  return ({ u }, at) => {
    const p: Values = { ...at.parameters.section };
    for (const name of loads) p[name] = times(at.load, p[name]);
    const { stretch, curvature } = strainsOf(u, at);
    const W = (k2: number, k3: number): number => energy([stretch, 0, 0], [0, k2, k3], p);
    if (at.x.length === 2) return W(0, curvature[2]);
    const [k2, k3] = normalsOf(tangentOf(u, at).d).map((normal) => dot(normal, curvature));
    return 0.5 * (W(k2, k3) + W(-k3, k2));
  };
}

/** ½ ρA |φ̇|² + ½ ρI |ḋ|² (eq. 21), where |ḋ| = |d × φ̇′|/|φ′|. */
export function kineticEnergy({ u: v }: { u: VectorAt }, at: At, { u }: { u: VectorAt }): number {
  const { mass, rotaryInertia } = at.parameters;
  const { slope } = tangentOf(u, at);
  const spin = scale(1 / dot(slope, slope), cross(slope, spatial(v.ds(1))));
  return 0.5 * mass * dot(v.value, v.value) + 0.5 * rotaryInertia * dot(spin, spin);
}

/** Refuses a section whose energy depends on the direction of bending, at curvatures from gentle to several turns. */
export function checkIsotropy({ name, section, length }: Checked): void {
  for (const stretch of [0, 1e-3])
    for (const size of [0.01, 1, 30]) {
      const energies = [0, 0.7, Math.PI / 2, 3.5].map((angle) => {
        const [k2, k3] = scale(size / length, [Math.cos(angle), Math.sin(angle)]);
        return section.energy([stretch, 0, 0], [0, k2, k3], section.parameters);
      });
      // The allowance of 1e-6 is for laws such as 1 − cos κ, which lose digits at a gentle curvature.
      if (energies.some((W) => Math.abs(W - energies[0]) > 1e-6 * Math.abs(energies[0])))
        throw new InputError(
          `${name} does not twist, so in space its section must bend alike in all directions, and ${section.name} does not. Give it ends with two coordinates, or use a beam.`,
        );
    }
}
