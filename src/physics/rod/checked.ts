// A rod's description with its defaults filled in, and with its supports and loads in one form.
import { InputError } from '../../../transforms/errors.js';
import { norm, subtract } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { axes, givenKeys, refuseBoth } from '../conditions.js';
import {
  ends,
  type FluidValues,
  type LoadValues,
  type RodDescription,
  type RodEnd,
  type RodLoad,
  type RodParameters,
  type RodSupport,
  type SupportKind,
} from './description.js';

/** `left` and `right` are the kinds of support. A load has its place in `at`, and `traction` only if that varies. */
export type Checked = Required<Omit<RodDescription, 'fluid' | 'supports'>> &
  Pick<RodDescription, 'fluid'> &
  Shape & {
    /** The displacement at load 1 of each end that its support moves. */
    motions: Partial<Record<RodEnd, number[]>>;
  };

interface Shape {
  name: string;
  from: readonly number[];
  to: readonly number[];
  length: number;
  dimension: number;
}

const defaults = {
  name: 'The rod',
  elements: 20,
  degree: 3,
  continuity: 1,
  unitDirectors: false,
  removeOutliers: false,
  mass: 0,
  rotaryInertia: 0,
  loads: [],
} as const;
const noFluid = { density: 0, diameter: 0, addedMass: 0, normalDrag: 0, tangentialDrag: 0 };

/** The tip's arc length, as the user computed it, may differ from ours by this fraction. */
export const LENGTH_TOLERANCE = 1e-12;

const withoutUndefined = <T extends object>(record: T): T =>
  Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;

function supportedEnd({ length }: Shape, support: RodSupport, owner: string): RodEnd {
  refuseBoth(owner, support, ['on'], ['at']);
  const { on, at = NaN } = support;
  const end = on ?? ends.find((_, fraction) => Math.abs(at / length - fraction) <= LENGTH_TOLERANCE);
  if (!end) throw new InputError(`${owner} must be at an end: on "left" or "right", or at 0 or ${length}.`);
  return end;
}

function supportKind({ from, to, length, dimension }: Shape, support: RodSupport, owner: string): SupportKind {
  refuseBoth(owner, support, ['kind'], [...axes, 'rotation']);
  const held = givenKeys(support, axes);
  const holdsDirection = support.rotation !== undefined;
  if (!held.length && !holdsDirection) return support.kind ?? 'clamped';
  if (dimension === 2 && held.includes('z')) throw new InputError(`${owner} has a "z", but the rod is plane.`);
  if (held.length === dimension) return holdsDirection ? 'clamped' : 'pinned';
  const isAcross = held.every((axis) => {
    const i = axes.indexOf(axis);
    return Math.abs(to[i] - from[i]) <= LENGTH_TOLERANCE * length;
  });
  if (held.length === dimension - 1 && isAcross && !holdsDirection) return 'roller';
  throw new InputError(
    `${owner} must hold all components, with or without the rotation, or only those across the rod. For a roller on an inclined rod, give kind: 'roller'.`,
  );
}

function supportsOf(shape: Shape, description: RodDescription): Pick<Checked, RodEnd | 'motions'> {
  const kinds = { left: description.left, right: description.right };
  const motions: Checked['motions'] = {};
  for (const [k, support] of (description.supports ?? []).entries()) {
    const owner = `${shape.name}: support ${k}`;
    const end = supportedEnd(shape, support, owner);
    if (kinds[end]) throw new InputError(`${shape.name} has two supports at its ${end} end.`);
    kinds[end] = supportKind(shape, support, owner);
    const position = end === 'left' ? shape.from : shape.to;
    const motion = axes.slice(0, shape.dimension).map((axis) => {
      const given = support[axis] ?? 0;
      const value = typeof given === 'function' ? given([...position]) : given;
      is.check(is.number, value, `${shape.name}: the "${axis}" of support ${k}`);
      return value;
    });
    if (motion.some((u) => u !== 0)) motions[end] = motion;
  }
  return { left: kinds.left ?? 'free', right: kinds.right ?? 'free', motions };
}

function checkedLoad({ name, from, length, dimension }: Shape, load: RodLoad, k: number): RodLoad {
  const owner = `${name}: load ${k}`;
  refuseBoth(owner, load, ['on'], ['at']);
  refuseBoth(owner, load, ['traction'], ['on', 'at', 'force']);
  const { on, traction, ...rest } = load;
  const aVector = is.vector(dimension);
  const anAxial = dimension === 3 ? aVector : is.number;
  const schemas = { force: aVector, moment: anAxial, follower: anAxial };
  for (const key of givenKeys(load, ['force', 'moment', 'follower']))
    is.check(schemas[key], load[key], `${name}: the ${key} of load ${k}`);
  if (load.at !== undefined && !(load.at >= 0 && load.at <= length * (1 + LENGTH_TOLERANCE)))
    throw new InputError(`${owner} acts at ${load.at}, outside the length ${length}.`);
  if (on) return { ...rest, at: ends.indexOf(on) * length };
  if (!traction) return rest;
  if (typeof traction !== 'function') {
    is.check(aVector, traction, `${name}: the traction of load ${k}`);
    return { ...rest, force: traction };
  }
  if (Object(traction([...from])).length !== dimension)
    throw new InputError(`${name}: the traction of load ${k} must return ${dimension} numbers.`);
  return load;
}

/** Checks what a schema cannot: that the parts of a description fit each other. */
export function checked(description: RodDescription): Checked {
  const rod = { ...defaults, ...withoutUndefined(description) };
  const { name, from, to, section, fluid } = rod;
  const fail = (cause: string): InputError => new InputError(`${name}: ${cause}.`);

  const dimension = from.length;
  const aVector = is.vector(dimension);
  const { gravity = new Array<number>(dimension).fill(0) } = rod;
  is.check(aVector, to, `${name}: "to"`);
  is.check(aVector, gravity, `${name}: "gravity"`);
  const length = norm(subtract([...to], [...from]));
  if (length === 0) throw fail('its ends coincide, so it has no length');
  if (section.kind !== 'section') throw fail(`it needs a section law, not one of the kind ${section.kind}`);
  if (rod.unitDirectors && (rod.degree !== 3 || rod.continuity !== 1))
    throw fail('unit directors belong to Hermite elements, which have degree 3 and continuity 1');
  if (fluid?.velocity) is.check(aVector, fluid.velocity([...from], 0), `${name}: the fluid's velocity`);
  if (rod.mass === 0 && gravity.some((g) => g !== 0)) throw fail('gravity needs a "mass" per unit length');

  const shape = { name, from, to, length, dimension };
  const loads = rod.loads.map((load, k) => checkedLoad(shape, load, k));
  return { ...rod, ...shape, ...supportsOf(shape, description), gravity, loads };
}

const plain = <T extends number | readonly number[] | undefined>(value: T): T =>
  (typeof value === 'object' ? [...value] : value) as T;

const loadValues = ({ force, moment, follower, tangential }: RodLoad): LoadValues =>
  withoutUndefined({ force: plain(force), moment: plain(moment), follower: plain(follower), tangential });

const fluidValues = ({ density, diameter, addedMass, normalDrag, tangentialDrag }: FluidValues): typeof noFluid => ({
  ...noFluid,
  ...(withoutUndefined({ density, diameter, addedMass, normalDrag, tangentialDrag }) as FluidValues),
});

export const parametersOf = ({ section, mass, rotaryInertia, gravity, loads, fluid }: Checked): RodParameters => ({
  section: structuredClone(section.parameters),
  mass,
  rotaryInertia,
  gravity: [...gravity],
  loads: loads.map(loadValues),
  fluid: fluidValues(fluid ?? noFluid),
});
