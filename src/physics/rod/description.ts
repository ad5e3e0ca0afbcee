// How a rod is described.
import { aLaw } from '../../../laws/law.js';
import type { Values } from '../../../laws/parameters.js';
import type { Section } from '../../../laws/section.js';
import * as is from '../../../transforms/schema.js';
import { aDatum, componentKeys } from '../conditions.js';

export const ends = ['left', 'right'] as const;
export type RodEnd = (typeof ends)[number];
export const anEnd = is.choice('end of a rod', ends);

/** A roller slides along the undeformed axis. A clamp holds the direction, and `fixed` also the stretch there. */
const aKind = is.choice('support', ['free', 'roller', 'pinned', 'clamped', 'fixed']);
export type SupportKind = is.Infer<typeof aKind>;

/** With its place alone, it is a clamp. */
const aSupport = is.record('key of a support', {
  /** `left` is the end at `from`, and `right` the one at `to`. */
  on: is.optional(anEnd),
  /** The arc length of an end. */
  at: is.optional(is.number),
  ...componentKeys(aDatum(is.number)),
  /** Holds the direction of a pinned end. */
  rotation: is.optional(is.numberThat('0, since the end of a rod cannot be turned', (angle) => angle === 0)),
  /** In place of components, for a rod in any direction. */
  kind: is.optional(aKind),
});
export type RodSupport = is.Infer<typeof aSupport>;

/** What turns about an axis is a vector in space, and a number in the plane. */
export type Axial = number | readonly number[];
const anAxial: is.Schema<Axial> = is.either(is.number, is.vector());

const loadValues = is.record('key of a load', {
  force: is.optional(is.vector()),
  moment: is.optional(anAxial),
  /** The follower force `follower` × d, across the tangent d. */
  follower: is.optional(anAxial),
  /** The follower force `tangential` · d. */
  tangential: is.optional(is.number),
});
export type LoadValues = is.Infer<typeof loadValues>;

/** Without a place, its values are per unit length. */
const aLoad = is.record('key of a load', {
  on: is.optional(anEnd),
  /** The arc length at which it acts. */
  at: is.optional(is.number),
  ...loadValues.shape,
  /** A dead force per undeformed length, along the whole rod. */
  traction: is.optional(aDatum(is.vector())),
  /** Its factor in time, for a rod in motion. */
  history: is.optional(is.callback<(time: number) => number>()),
});
export type RodLoad = is.Infer<typeof aLoad>;

const aFluidSize = { ...is.positive, expected: 'positive (a fluid needs a density and a diameter)' };

/** The coefficients C_M, C_N and C_T of Nguyen et al. (2024), eqs. B5–B7, and what they multiply. */
const aFluid = is.record('key of a fluid', {
  density: aFluidSize,
  diameter: aFluidSize,
  addedMass: is.optional(is.nonNegative),
  normalDrag: is.optional(is.nonNegative),
  tangentialDrag: is.optional(is.nonNegative),
  /** The fluid is at rest without it. */
  velocity: is.optional(is.callback<{ velocity(x: number[], time: number): number[] }['velocity']>()),
});
export type FluidValues = Omit<is.Infer<typeof aFluid>, 'velocity'>;

export const rodDescription = is.record('key of a rod', {
  /** The ends of the straight rod, in the plane or in space. */
  from: is.vector(2, 3),
  to: is.vector(),
  section: aLaw as is.Schema<Section>,
  name: is.optional(is.text),
  /** 20 by default. */
  elements: is.optional(is.wholeNumber(1)),
  /** 3 by default. With continuity 1, that spans the cubic Hermite elements. */
  degree: is.optional(is.wholeNumber(1)),
  /** 1 by default. */
  continuity: is.optional(is.wholeNumber(-1)),
  /** Keeps the tangents at the nodes of Hermite elements at unit length. */
  unitDirectors: is.optional(is.boolean),
  /** Removes the spurious highest modes of a spline space. */
  removeOutliers: is.optional(is.boolean),
  /** At most one for each end. An end without one is free. */
  supports: is.optional(is.list(aSupport)),
  /** The earlier spelling of the `kind` of support at each end. */
  left: is.optional(aKind),
  right: is.optional(aKind),
  /** ρA */
  mass: is.optional(is.nonNegative),
  /** ρI */
  rotaryInertia: is.optional(is.nonNegative),
  gravity: is.optional(is.vector()),
  loads: is.optional(is.list(aLoad)),
  fluid: is.optional(aFluid),
});

/** A rod with its section, supports and loads. */
export type RodDescription = is.Infer<typeof rodDescription>;

/** The run-time inputs of a rod's problem, which a gradient can reach. A constant traction is a load's `force`. */
export interface RodParameters {
  section: Values;
  mass: number;
  rotaryInertia: number;
  gravity: number[];
  loads: LoadValues[];
  fluid: Required<FluidValues>;
}
