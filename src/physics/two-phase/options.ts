// How a two-phase flow is described, and what is refused.
import { newtonian } from '../../../laws/fluid/newtonian.js';
import { aLaw } from '../../../laws/law.js';
import { withParameters } from '../../../laws/parameters.js';
import type { Viscosity } from '../../../laws/transport.js';
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import type { View } from '../../assembly/view.js';
import { aMesh } from '../../geometry/mesh.js';
import type { Motion } from '../../geometry/space-time/motion.js';
import type { Layers } from '../../geometry/space-time/slab.js';
import { type MarchOptions, marchShape } from '../../solvers/slabs/march.js';
import { aTimedDatum, componentKeys } from '../conditions.js';

const aPhase = (name: string) =>
  is.record('key of a phase', {
    density: is.labelled(`The density ${name}`, is.positive),
    /** A number, or a viscosity law. */
    viscosity: is.labelled(`The viscosity ${name}`, is.either(is.positive, aLaw)),
  });
export type Phase = is.Infer<ReturnType<typeof aPhase>>;

const aSupport = is.record('key of a support', {
  on: is.text,
  ...componentKeys(aTimedDatum(is.number)),
  /** Holds only the normal velocity, which makes a slip wall. Each facet must be at right angles to an axis. */
  symmetry: is.optional(is.boolean),
});
/** `x`, `y` and `z` are components of the velocity. With `on` alone it is a wall. Where two overlap, the later holds. */
export type TwoPhaseSupport = is.Infer<typeof aSupport>;

const aLoad = is.record('key of a load', {
  /** A group of facets, for a traction or a pressure. */
  on: is.optional(is.text),
  /** Per area. */
  traction: is.optional(aTimedDatum(is.vector())),
  /** Against the outward normal. */
  pressure: is.optional(aTimedDatum(is.number)),
  /** Per volume, in both phases alike. */
  bodyForce: is.optional(aTimedDatum(is.vector())),
});

const aBoundary = is.record('key of a boundary', {
  on: is.text,
  velocity: is.optional(is.either(is.vector(), is.callback<(x: number[], time: number) => readonly number[]>())),
  slip: is.optional(is.boolean),
});
export type TwoPhaseBoundary = is.Infer<typeof aBoundary>;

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

/** A function of position. As a method, it may declare its argument as a tuple. */
type OfPosition<T> = { of(x: number[]): T }['of'];

const ownOptions = is.record('option', {
  /** Of triangles or tetrahedra. */
  mesh: aMesh,
  /** The fluid where the level set is negative. */
  inside: aPhase('inside'),
  /** The fluid where it is not. */
  outside: aPhase('outside'),
  /** At the start. It need not be a distance. */
  levelSet: is.callback<OfPosition<number>>(),
  /** The rest of the boundary is free of traction. */
  supports: is.optional(is.list(aSupport)),
  loads: is.optional(is.list(aLoad)),
  surfaceTension: is.optional(is.labelled('The surface tension', is.nonNegative)),
  /** An acceleration, which each phase multiplies by its density. */
  gravity: is.optional(is.vector()),
  /** The velocity at the start; zero by default. */
  initial: is.optional(is.callback<OfPosition<readonly number[]>>()),
  /** For viscosity laws; 300 K by default. */
  temperature: is.optional(is.positive),
  /** On by default. */
  massCorrection: is.optional(is.boolean),
  motion: is.optional(is.callback<Motion>()),
  /** Prisms by default, and simplices if there are `layers`. */
  cell: is.optional(is.choice('cell', ['prism', 'simplex'])),
  /** Those of the nodes that the interface passes, or those of each node by its distance from it. */
  layers: is.optional(is.either(is.number, is.vector(), is.callback<(distance: number) => Layers>())),
  /** An earlier spelling of `supports`. */
  boundaries: is.optional(is.list(aBoundary)),
});

/** Two fluids, their interface at the start, and the slabs to take. */
export interface TwoPhaseOptions extends is.Infer<typeof ownOptions>, MarchOptions<TwoPhaseState> {}

export const SAME_MESH = 'a state of a two-phase flow on the same mesh';

const twoPhaseOptions = is.record('option', {
  ...ownOptions.shape,
  ...marchShape,
  from: is.optional(is.made(SAME_MESH, (value) => 'levelSet' in Object(value.fields))),
});

export function lawOf({ viscosity }: Phase, name: string): Viscosity {
  if (typeof viscosity === 'number') return withParameters(newtonian, { eta: viscosity }) as Viscosity;
  if (viscosity.kind === 'viscosity') return viscosity;
  throw new InputError(`The viscosity ${name} must be a positive number or a viscosity law.`);
}

export function checkOptions(options: TwoPhaseOptions): void {
  is.check(twoPhaseOptions, options, 'The options of twoPhaseFlow');
  const { mesh, gravity, supports, boundaries } = options;
  const { dimension } = mesh;
  if (dimension < 2) throw new InputError('Two-phase flow needs a mesh of triangles or tetrahedra.');
  if (gravity && gravity.length !== dimension)
    throw new InputError(`Gravity needs ${dimension} finite components, unlike (${gravity}).`);
  if (!supports && !boundaries) throw new InputError('A two-phase flow needs a list of supports.');
}
