// How an extruder and its melt are described.
import * as is from '../../../transforms/schema.js';
import { contextOptions } from '../../solvers/context.js';
import { aScalarDatum, flowOptions, heatOptions } from '../flow/options.js';
import { curveList } from '../parameterize/options.js';

const aBooyProfile = is.record('key of a profile', {
  radius: is.positive,
  /** Between the two screws. */
  gap: is.number,
  /** 2 by default. */
  flights: is.optional(is.wholeNumber(1)),
});

const cellCount = (name: string) => is.optional(is.labelled(`"${name}"`, is.wholeNumber(1)));

const elementCounts = is.record('count of elements', {
  /** Along each screw from cusp to cusp; 200 by default. */
  around: cellCount('around'),
  /** Along the separator between the screws; 80 by default. */
  between: cellCount('between'),
  /** From a screw to the barrel; 4 by default. */
  radial: cellCount('radial'),
});

const aTwist = is.record('key of a twist', {
  length: is.positive,
  /** A positive pitch conveys towards +z when the screws turn counter-clockwise. An infinite one is straight. */
  pitch: is.kind<number>(
    'the length of one turn',
    (value) => typeof value === 'number' && Math.abs(value) > 0,
    (value) => `The pitch cannot be ${value}.`,
  ),
  layers: is.wholeNumber(1),
});
export type Twist = is.Infer<typeof aTwist>;

export const twinScrewOptions = is.record('option', {
  centreDistance: is.positive,
  barrelRadius: is.positive,
  /** Booy's self-wiping profile, or one closed curve about the origin for both screws, or one for each. */
  profile: is.either(aBooyProfile, curveList),
  /** By how much the right screw is turned ahead. Booy's mesh by themselves; one curve gets π/2, and two get 0. */
  phase: is.optional(is.number),
  elements: is.optional(elementCounts),
  /** 2 by default, for Taylor–Hood elements; 1 gives stabilised linear ones. */
  degree: is.optional(is.wholeNumber(1, 2)),
  /** The angles in a turn at which a grid is generated; 240 by default. */
  stations: is.optional(is.wholeNumber(1)),
  /** Makes it a section in space. */
  twist: is.optional(aTwist),
  ...contextOptions.shape,
});

/** The screws, the size of their mesh, and the context in which its grids are generated. */
export type TwinScrewOptions = is.Infer<typeof twinScrewOptions>;

const { conductivity, capacity, dissipation, initial, source } = heatOptions.shape;

const meltHeat = is.record('option of heat', {
  conductivity,
  capacity,
  dissipation,
  initial,
  source,
  /** The barrel's temperature; the melt's `temperature` by default. */
  barrel: is.optional(aScalarDatum),
});

const { fluid, density, temperature, theta, supports, loads } = flowOptions.shape;

export const meltOptions = is.record('option', {
  fluid,
  density,
  temperature,
  theta,
  /** Counter-clockwise, in radians per unit of time. */
  speed: is.number,
  /** Of the screws at time 0. */
  angle: is.optional(is.number),
  /** The screws are adiabatic. Melt enters, and starts, at `temperature`. */
  heat: is.optional(meltHeat),
  /** On the outlet of a twisted section, above that on its inlet. */
  backPressure: is.optional(is.number),
  /** As for any flow. They hold where they overlap the barrel or the screws. */
  supports,
  loads,
});
export type MeltOptions = is.Infer<typeof meltOptions>;
