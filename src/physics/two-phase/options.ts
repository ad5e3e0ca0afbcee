// How a two-phase flow is described, and what is refused.
import { newtonian } from '../../../laws/fluid/newtonian.js';
import type { Law } from '../../../laws/law.js';
import { withParameters } from '../../../laws/parameters.js';
import type { Viscosity } from '../../../laws/transport.js';
import { InputError, requireKeys } from '../../../transforms/errors.js';
import type { View } from '../../assembly/view.js';
import type { Mesh } from '../../geometry/mesh.js';
import type { Motion } from '../../geometry/space-time/motion.js';
import type { Layers, SlabCell } from '../../geometry/space-time/slab.js';
import * as is from '../../../transforms/schema.js';
import { type MarchOptions, marchShape } from '../../solvers/slabs/march.js';

export interface Phase {
  density: number;
  /** A number, or a viscosity law. */
  viscosity: number | Law;
}

/** With `on` alone it is a wall at rest. Where two overlap, the later one holds. */
export interface TwoPhaseBoundary {
  on: string;
  velocity?: readonly number[] | ((x: number[], time: number) => readonly number[]);
  /** Holds only the normal velocity. Each facet must be at right angles to an axis. */
  slip?: boolean;
}

/** The end of a slab. It is also a view, for `host.show`. */
export interface TwoPhaseState extends View {
  time: number;
  step: number;
  /** By node of the mesh. */
  fields: Record<'velocity' | 'pressure' | 'levelSet', Float64Array>;
  /** Of the inside phase, and of the interface. */
  volume: number;
  surface: number;
  centroid: number[];
  meanVelocity: number[];
  /** The volume at the start, plus what has flowed in since. */
  dueVolume: number;
  /** The volume that mass correction has added so far. */
  corrected: number;
}

/** Two fluids, their interface at the start, and the slabs to take. */
export interface TwoPhaseOptions extends MarchOptions<TwoPhaseState> {
  /** Of triangles or tetrahedra. */
  mesh: Mesh;
  /** Where the level set is negative, and where it is not. */
  inside: Phase;
  outside: Phase;
  /** At the start. It need not be a distance. */
  levelSet(x: number[]): number;
  /** The rest of the boundary is free of traction. */
  boundaries: readonly TwoPhaseBoundary[];
  surfaceTension?: number;
  gravity?: readonly number[];
  /** The velocity at the start; zero by default. */
  initial?(x: number[]): readonly number[];
  /** For viscosity laws; 300 K by default. */
  temperature?: number;
  /** On by default. */
  massCorrection?: boolean;
  motion?: Motion;
  /** Prisms by default, and simplices if there are `layers`. */
  cell?: SlabCell;
  /** Those of the nodes that the interface passes, or those of each node by its distance from it. */
  layers?: Layers | ((distance: number) => Layers);
}

const keys =
  'mesh inside outside levelSet boundaries surfaceTension gravity initial temperature massCorrection motion cell layers';

const isPositive = (x: unknown): boolean => typeof x === 'number' && x > 0 && x < Infinity;

export function lawOf({ viscosity }: Phase, name: string): Viscosity {
  if (isPositive(viscosity)) return withParameters(newtonian, { eta: viscosity as number }) as Viscosity;
  if (typeof viscosity === 'object' && viscosity?.kind === 'viscosity') return viscosity;
  throw new InputError(`The viscosity ${name} must be a positive number or a viscosity law.`);
}

export function checkOptions(options: TwoPhaseOptions): void {
  requireKeys('option', options, [...keys.split(' '), ...Object.keys(marchShape)]);
  is.check(marchShape.duration, options.duration, 'The duration');
  is.check(marchShape.steps, options.steps, 'The number of steps');
  const { mesh, boundaries, gravity, surfaceTension = 0, temperature = 300 } = options;
  const d = mesh.dimension;
  if (d < 2) throw new InputError('Two-phase flow needs a mesh of triangles or tetrahedra.');
  for (const name of ['inside', 'outside'] as const) {
    requireKeys('key of a phase', options[name] ?? {}, ['density', 'viscosity']);
    if (!isPositive(options[name]?.density)) throw new InputError(`The density ${name} must be a positive number.`);
  }
  if (typeof options.levelSet !== 'function') throw new InputError('The level set must be a function of position.');
  if (surfaceTension !== 0 && !isPositive(surfaceTension))
    throw new InputError(`The surface tension must be a finite number from 0 up, not ${surfaceTension}.`);
  if (!isPositive(temperature)) throw new InputError(`The temperature must be positive, not ${temperature}.`);
  if (gravity && (gravity.length !== d || !gravity.every(Number.isFinite)))
    throw new InputError(`Gravity needs ${d} finite components, unlike (${gravity}).`);
  if (!Array.isArray(boundaries)) throw new InputError('The boundaries must be a list.');
  for (const boundary of boundaries) {
    requireKeys('key of a boundary', boundary, ['on', 'velocity', 'slip']);
    if (boundary.slip && boundary.velocity)
      throw new InputError(`"${boundary.on}" cannot both slip and have a velocity.`);
  }
}
