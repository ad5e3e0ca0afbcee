// The interface between slabs: made a distance again, given its volume, and measured.
import { InputError } from '../../../transforms/errors.js';
import { type Cut, cutOf } from '../../geometry/space-time/cut.js';
import { type ClosestPoints, closestPointsOn } from '../../geometry/space-time/distance.js';
import {
  curvatureOf,
  nodalSlopes,
  reinitialised,
  thicknessOf,
  withVolume,
} from '../../geometry/space-time/level-set.js';
import type { Simplices } from '../../geometry/space-time/simplices.js';

export interface LevelSet {
  phi: Float64Array;
  cut: Cut;
  /** Absent once a phase is gone. */
  closest?: ClosestPoints;
  thickness: number;
  /** The volume that mass correction added. */
  added: number;
}

export interface Front extends LevelSet {
  kappa: Float64Array;
  /** The rate of φ at each node as it moves with the mesh, and that rate at its nearest point of the interface. */
  rate: Float64Array;
  approach: Float64Array;
}

/** Measures a level set as it is. */
export function measured(shape: Simplices, phi: Float64Array): LevelSet {
  const cut = cutOf(shape, phi);
  if (cut.surface)
    return {
      phi,
      cut,
      closest: closestPointsOn(shape, cut.patches),
      thickness: thicknessOf(shape, phi, cut),
      added: 0,
    };
  const thickness = shape.volumes[0] ** (1 / shape.dimension);
  const sign = cut.volume ? -1 : 1;
  return { phi: phi.map(() => 100 * sign * thickness), cut, thickness, added: 0 };
}

/** Reinitialises a level set, and shifts it to enclose a volume if one is given. Where it is not `current`, only its sign counts. */
export function settled(shape: Simplices, raw: Float64Array, volume?: number, current?: Uint8Array): LevelSet {
  const found = measured(shape, raw);
  const { closest, thickness } = found;
  if (!closest) return found;
  const known = current ? raw.map((value, a) => (current[a] ? value : Math.sign(value) * closest.distances[a])) : raw;
  const phi = reinitialised(shape, known, closest, thickness);
  const cut = cutOf(shape, phi);
  const shifted = volume === undefined ? { phi, cut } : withVolume(shape, phi, volume, thickness / 2);
  return { ...found, ...shifted, added: shifted.cut.volume - cut.volume };
}

/** The level set at the start, with the volume that its nodal values enclose. */
export function firstLevelSet(shape: Simplices, phi: Float64Array): Float64Array {
  const { surface, volume } = cutOf(shape, phi);
  if (!surface)
    throw new InputError(
      `The level set is ${volume ? 'negative' : 'positive'} at every node, so the mesh sees one phase only. Move the interface into it, or refine it.`,
    );
  return settled(shape, phi, volume).phi;
}

/** `velocity` is relative to the mesh. */
export function frontOf(shape: Simplices, now: LevelSet, velocity: Float64Array, mirrored: readonly number[]): Front {
  const { phi, closest, thickness } = now;
  const { slopes } = nodalSlopes(shape, phi);
  const rate = new Float64Array(phi.length);
  for (let k = 0; k < slopes.length; k++) rate[Math.floor(k / shape.dimension)] -= slopes[k] * velocity[k];
  if (!closest) return { ...now, kappa: rate.fill(0), rate, approach: rate };
  return {
    ...now,
    kappa: curvatureOf(shape, phi, closest, thickness, mirrored),
    rate,
    approach: closest.valuesOf(rate),
  };
}
