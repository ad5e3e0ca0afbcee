// How a rod is given, and what can be wrong with it.
import type { Values } from '../../../laws/parameters.js';
import type { Section } from '../../../laws/section.js';
import { InputError, requireKeys, unknownName } from '../../../transforms/errors.js';
import { norm, subtract } from '../../../transforms/math/tensor.js';

/** A roller slides along the undeformed axis. A clamp holds the direction, and `fixed` also the stretch there. */
export type RodSupport = 'free' | 'roller' | 'pinned' | 'clamped' | 'fixed';

/** What turns about an axis is a vector in space, and a number in the plane. */
export type Axial = number | readonly number[];

export interface LoadValues {
  force?: readonly number[];
  moment?: Axial;
  /** The follower force `follower` × d, across the tangent d. */
  follower?: Axial;
  /** The follower force `tangential` · d. */
  tangential?: number;
}

export interface RodLoad extends LoadValues {
  /** The arc length at which it acts. Without it, the load is per unit length. */
  at?: number;
  /** Its factor in time, for a rod in motion. */
  history?(time: number): number;
}

/** The coefficients C_M, C_N and C_T of Nguyen et al. (2024), eqs. B5–B7, and what they multiply. */
export interface FluidValues {
  density: number;
  diameter: number;
  addedMass?: number;
  normalDrag?: number;
  tangentialDrag?: number;
}

/** A rod with its section, ends and loads. */
export interface RodDescription {
  /** The ends of the straight rod, in the plane or in space. */
  from: readonly number[];
  to: readonly number[];
  section: Section;
  name?: string;
  /** 20 by default. */
  elements?: number;
  /** 3 and 1 by default, which span the cubic Hermite elements. */
  degree?: number;
  continuity?: number;
  /** Keeps the tangents at the nodes of Hermite elements at unit length. */
  unitDirectors?: boolean;
  /** Removes the spurious highest modes of a spline space. */
  removeOutliers?: boolean;
  /** The supports at `from` and at `to`; free by default. */
  left?: RodSupport;
  right?: RodSupport;
  /** ρA and ρI. */
  mass?: number;
  rotaryInertia?: number;
  gravity?: readonly number[];
  loads?: readonly RodLoad[];
  /** At rest unless it has a velocity. */
  fluid?: FluidValues & { velocity?(x: number[], time: number): number[] };
}

/** The run-time inputs of a rod's problem, which a gradient can reach. */
export interface RodParameters {
  section: Values;
  mass: number;
  rotaryInertia: number;
  gravity: number[];
  loads: LoadValues[];
  fluid: Required<FluidValues>;
}

export type Checked = Required<Omit<RodDescription, 'fluid'>> &
  Pick<RodDescription, 'fluid'> & { length: number; dimension: number };

const defaults = {
  name: 'The rod',
  elements: 20,
  degree: 3,
  continuity: 1,
  unitDirectors: false,
  removeOutliers: false,
  left: 'free',
  right: 'free',
  mass: 0,
  rotaryInertia: 0,
  loads: [],
} as const;
const noFluid = { density: 0, diameter: 0, addedMass: 0, normalDrag: 0, tangentialDrag: 0 };
const supports = ['free', 'roller', 'pinned', 'clamped', 'fixed'];

const given = <T extends object>(record: T): T =>
  Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;

export function checked(description: RodDescription): Checked {
  requireKeys('key of a rod', description, ['from', 'to', 'section', 'gravity', 'fluid', ...Object.keys(defaults)]);
  const rod = { ...defaults, ...given(description) };
  const { from, to, section, fluid } = rod;
  const fail = (cause: string): InputError => new InputError(`${rod.name}: ${cause}.`);
  /** A size of 0 asks for a plain number. */
  const numbers = (what: string, value: unknown, size: number): void => {
    const fits = size ? Array.isArray(value) && value.length === size : typeof value === 'number';
    if (!fits || ![value].flat().every(Number.isFinite))
      throw fail(`${what} must be ${size ? `${size} finite numbers` : 'a finite number'}, not ${String(value)}`);
  };

  const dimension = from?.length === 2 ? 2 : 3;
  const { gravity = new Array<number>(dimension).fill(0) } = rod;
  for (const [key, value] of Object.entries({ from, to, gravity })) numbers(`"${key}"`, value, dimension);
  const length = norm(subtract(to, from));
  if (length === 0) throw fail('its ends coincide, so it has no length');
  if (section?.kind !== 'section') throw fail(`it needs a section law, not one of the kind ${section?.kind}`);
  for (const end of [rod.left, rod.right]) if (!supports.includes(end)) throw unknownName('support', end, supports);
  if (rod.unitDirectors && (rod.degree !== 3 || rod.continuity !== 1))
    throw fail('unit directors belong to Hermite elements, which have degree 3 and continuity 1');

  if (fluid) requireKeys('key of a fluid', fluid, ['velocity', ...Object.keys(noFluid)]);
  const sizes = { mass: rod.mass, rotaryInertia: rod.rotaryInertia, ...(fluid && fluidValues(fluid)) };
  for (const [key, value] of Object.entries(sizes))
    if (!(value >= 0 && value < Infinity)) throw fail(`"${key}" must be a number from 0 up, not ${value}`);
  if (fluid && !(fluid.density > 0 && fluid.diameter > 0)) throw fail('its fluid needs a density and a diameter');
  if (fluid?.velocity) numbers("the fluid's velocity", fluid.velocity([...from], 0), dimension);
  if (rod.mass === 0 && gravity.some((g) => g !== 0)) throw fail('gravity needs a "mass" per unit length');

  const axial = dimension === 3 ? 3 : 0;
  const shapes = { force: dimension, moment: axial, follower: axial, tangential: 0 };
  rod.loads.forEach((load: RodLoad, k) => {
    requireKeys('key of a load', load, ['at', 'history', ...Object.keys(shapes)]);
    for (const [key, value] of Object.entries(loadValues(load)))
      numbers(`the ${key} of load ${k}`, value, shapes[key as keyof LoadValues]);
    // The tip's arc length, as the user computed it, may differ from ours by rounding.
    if (load.at !== undefined && !(load.at >= 0 && load.at <= length * (1 + 1e-12)))
      throw fail(`load ${k} acts at ${load.at}, outside the length ${length}`);
  });
  return { ...rod, gravity, length, dimension };
}

const loadValues = ({ force, moment, follower, tangential }: RodLoad): LoadValues =>
  given({ force, moment, follower, tangential });

const fluidValues = ({ density, diameter, addedMass, normalDrag, tangentialDrag }: FluidValues): typeof noFluid => ({
  ...noFluid,
  ...(given({ density, diameter, addedMass, normalDrag, tangentialDrag }) as FluidValues),
});

export const parametersOf = ({ section, mass, rotaryInertia, gravity, loads, fluid }: Checked): RodParameters =>
  structuredClone({
    section: section.parameters,
    mass,
    rotaryInertia,
    gravity: [...gravity],
    loads: loads.map(loadValues),
    fluid: fluidValues(fluid ?? noFluid),
  });
