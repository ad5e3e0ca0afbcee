import type { Interface } from '../../geometry/spline/interfaces.js';
import type { Basis } from '../../geometry/spline/knots.js';
import type { Patch } from '../../geometry/spline/patch.js';
import type { PatchTopology } from '../../geometry/spline/topology.js';
import type { Multipatch } from '../../geometry/spline/multipatch.js';
import type { Domain, Space } from '../space.js';
import type { Cells } from './cells.js';

/** A patch or one of its sides: all of it, or what belongs to the listed cells. */
export interface Part {
  patch: number;
  side?: number;
  cells?: number[];
}

/** Patches cut into cells, as `splineDomain` makes them. */
export interface SplineDomain extends Domain {
  geometry: { space: SplineSpace; coefficients: Float64Array };
  patches: Patch[];
  topology: PatchTopology;
  cells: Cells;
  /** Whether spaces are continuous across interfaces unless they say otherwise. */
  glued: boolean;
  /** What each patch's weights are multiplied by in the geometry, and the interfaces at which they still jump. */
  weighting: { scales: number[]; jumps: Interface[] };
  /** The parts of a group, which are all patches or all sides; every patch without a name. */
  parts(group?: string): Part[];
  /** The patches with other coefficients of the geometry, such as an optimiser's. */
  shape(coefficients?: Float64Array): Multipatch;
}

/** A direction of a space. If it is periodic, its knots run on past both ends, and function i + period is function i. */
export interface SpaceBasis extends Basis {
  period?: number;
}

export interface SpacePatch {
  bases: SpaceBasis[];
  /** The node of each tensor-product function, the first direction fastest. */
  nodes: Int32Array;
}

/** Tensor-product splines on each patch of a domain. */
export interface SplineSpace extends Space {
  domain: SplineDomain;
  patches: SpacePatch[];
}
