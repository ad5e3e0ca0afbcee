// From the fields on the mesh to those on a slab, and the pressure back again.
import type { Simplices } from '../../geometry/space-time/simplices.js';
import { extruded, type Slab } from '../../geometry/space-time/slab.js';
import type { Band } from './band.js';
import { densityAt, indicator, SURFACE_WIDTH, type TwoPhaseFields, type TwoPhaseParameters } from './equations.js';
import type { Front } from './front.js';
import type { TwoPhaseState } from './options.js';

/** Adds `sign` times the known part of the pressure, γ κ χ(φ). */
export const withPressureJump = (
  p: Float64Array,
  sign: number,
  { kappa, phi }: Pick<Front, 'kappa' | 'phi'>,
  { gamma, thickness }: TwoPhaseParameters,
): Float64Array =>
  p.map((value, a) => value + sign * gamma * kappa[a] * indicator(phi[a] / (SURFACE_WIDTH * thickness)));

export function withZeroMean({ corners, volumes, dimension }: Simplices, values: Float64Array): Float64Array {
  const integral = corners.reduce((sum, a, k) => sum + volumes[Math.floor(k / (dimension + 1))] * values[a], 0);
  const mean = integral / (dimension + 1) / volumes.reduce((sum, volume) => sum + volume);
  return values.map((value) => value - mean);
}

function greatestByCell({ nodes, width }: Slab, values: Float64Array): Float64Array {
  const greatest = new Float64Array(nodes.length / width);
  for (let k = 0; k < nodes.length; k++) {
    const cell = Math.floor(k / width);
    greatest[cell] = Math.max(greatest[cell], values[nodes[k]]);
  }
  return greatest;
}

/** The known fields, and a guess of the others: the flow stays as it is, and the level set keeps its rate. */
export function slabFields(
  { slab, reached }: Band,
  front: Front,
  { velocity, pressure }: TwoPhaseState['fields'],
  parameters: TwoPhaseParameters,
  { dt, enclosed }: { dt: number; enclosed: boolean },
): Record<keyof TwoPhaseFields, Float64Array> {
  const smooth = withPressureJump(pressure, -1, front, parameters);
  const level = enclosed ? smooth[slab.base.corners[0]] : 0;
  const later = front.phi.map((value, a) => value + reached[a] * dt * front.rate[a]);
  const u = extruded(slab, velocity);
  const phi = extruded(slab, front.phi, later);
  const densities = phi.map((value) => densityAt(value, parameters));
  return {
    u,
    p: extruded(slab, smooth).map((p) => p - level),
    phi,
    kappa: extruded(slab, front.kappa),
    heaviest: greatestByCell(slab, densities),
    uBefore: u,
    phiBefore: extruded(slab, front.phi),
  };
}
