// Two screws that turn the same way in a figure-of-eight barrel. Their axes are at (∓centreDistance/2, 0).
import { InputError } from '../../../transforms/errors.js';
import { combinations } from '../../geometry/grid.js';
import { distance, formatPoint } from '../../geometry/points.js';
import { crossingOf } from '../../geometry/planar/polygons.js';
import type { TwinScrewOptions } from './options.js';
import { booyProfile, type Profile, profileOf, TURN } from './profile.js';

export interface Screws {
  centres: number[][];
  barrelRadius: number;
  /** The direction of the upper cusp from the left axis. */
  cusp: number;
  /** How often the shapes repeat in a turn. */
  repeats: number;
  /** The point of the left (0) or right (1) screw that faces the barrel in a direction, with the screws at an angle. */
  surface(side: number, direction: number, angle: number): number[];
  barrel(side: number, direction: number): number[];
}

export const degrees = (angle: number): string => `${Number(((360 * angle) / TURN).toFixed(3))}°`;

/** Takes a point of a profile to the plane, for a screw with the given centre and angle. */
function placing([x, y]: number[], angle: number): (point: number[]) => number[] {
  const c = Math.cos(angle);
  const s = Math.sin(angle);
  return ([u, v]) => [x + c * u - s * v, y + s * u + c * v];
}

function profilesOf({ profile, centreDistance }: TwinScrewOptions): {
  profiles: Profile[];
  phase: number;
  repeats: number;
} {
  if (Array.isArray(profile)) {
    if (profile.length !== 1 && profile.length !== 2)
      throw new InputError(`The screws need one closed curve or two, not ${profile.length}.`);
    const [left, right = left] = profile.map((curve, k) => profileOf(curve, `Profile ${k + 1}`));
    return { profiles: [left, right], phase: left === right ? TURN / 4 : 0, repeats: 1 };
  }
  const { radius, gap, flights = 2 } = profile;
  if (!(gap > 0)) throw new InputError(`The screws collide at 0° and every other angle: their gap is ${gap}.`);
  const both = booyProfile(radius, centreDistance - gap, flights);
  return { profiles: [both, both], phase: flights % 2 ? 0 : Math.PI / flights, repeats: flights };
}

/** The stretches of a polygon that come within a distance of a point. */
function stretchesNear(points: number[][], centre: number[], reach: number): number[][][] {
  const near = points.map(([x, y]) => (x - centre[0]) ** 2 + (y - centre[1]) ** 2 < reach ** 2);
  const stretches: number[][][] = [];
  for (let k = 1; k < points.length; k++) {
    if (!near[k - 1] && !near[k]) continue;
    if (stretches.at(-1)?.at(-1) === points[k - 1]) stretches.at(-1)!.push(points[k]);
    else stretches.push([points[k - 1], points[k]]);
  }
  return stretches;
}

/** Refuses screws that touch the barrel, or each other at any half degree. */
export function screwsOf(options: TwinScrewOptions): Screws {
  const { centreDistance, barrelRadius } = options;
  if (!(barrelRadius > centreDistance / 2 && barrelRadius < centreDistance))
    throw new InputError('The barrel radius must lie between half the centre distance and the whole of it.');
  const { profiles, repeats, phase: usual } = profilesOf(options);
  const { phase = usual } = options;
  const reach = profiles.flatMap(({ outline }) => outline).reduce((most, x) => Math.max(most, distance(x, [0, 0])), 0);
  if (reach >= barrelRadius)
    throw new InputError(
      `A screw of radius ${Number(reach.toPrecision(6))} collides with the barrel of radius ${barrelRadius}.`,
    );
  const centres = [-1, 1].map((sign) => [(sign * centreDistance) / 2, 0]);
  for (let k = 0; k < 720 / repeats; k++) {
    const angle = (k * TURN) / 720;
    const outlines = profiles.map(({ outline }, side) => outline.map(placing(centres[side], angle + side * phase)));
    const stretches = outlines.map((points, side) => stretchesNear(points, centres[1 - side], barrelRadius));
    const pairs = combinations(stretches);
    const crossing = pairs.map((pair) => crossingOf(pair)).find(Boolean);
    if (crossing) throw new InputError(`The screws collide at ${degrees(angle)}, near ${formatPoint(crossing)}.`);
  }
  return {
    centres,
    barrelRadius,
    repeats,
    cusp: Math.acos(centreDistance / 2 / barrelRadius),
    surface(side, direction, angle) {
      const turned = angle + side * phase;
      return placing(centres[side], turned)(profiles[side].at(direction - turned));
    },
    barrel: (side, direction) => placing(centres[side], direction)([barrelRadius, 0]),
  };
}
