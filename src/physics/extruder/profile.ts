// The cross-section of one screw, about its own axis.
import { InputError } from '../../../transforms/errors.js';
import { range } from '../../geometry/grid.js';
import { distance, extent, formatPoint } from '../../geometry/points.js';
import {
  type CurveInput,
  curveOf,
  evenly,
  lengthsOf,
  polygonOf,
  reversed,
  turn,
} from '../../geometry/planar/curves.js';
import { monotone } from '../../geometry/planar/matching.js';
import { areaOf, crossingOf, encloses } from '../../geometry/planar/polygons.js';

export interface Profile {
  /** The point that faces the barrel in a direction. If the outline allows it, the point lies in that direction. */
  at(direction: number): number[];
  /** Closed, and with every corner. */
  outline: number[][];
}

export const TURN = 2 * Math.PI;

export const modulo = (x: number, period: number): number => x - period * Math.floor(x / period);

/** Booy's self-wiping profile, with a tip along x. It would touch its twin at the centre distance `a`. */
export function booyProfile(radius: number, a: number, flights: number): Profile {
  const psi = Math.acos(a / (2 * radius));
  const tip = Math.PI / flights - 2 * psi;
  if (!(tip > 0))
    throw new InputError(
      `With ${flights} flights of radius ${radius}, the centre distance less the screw gap must lie between ${(2 * radius * Math.cos(Math.PI / 2 / flights)).toPrecision(5)} and ${2 * radius}, not at ${a}.`,
    );
  const at = (direction: number): number[] => {
    const fromRoot = Math.abs(modulo(direction, TURN / flights) - Math.PI / flights);
    const phi = Math.min(Math.max(fromRoot - tip / 2, 0), 2 * psi);
    const r = Math.sqrt(a ** 2 - (radius * Math.sin(phi)) ** 2) - radius * Math.cos(phi);
    return [r * Math.cos(direction), r * Math.sin(direction)];
  };
  const corners = range(flights).flatMap((k) =>
    [tip / 2, TURN / flights - tip / 2].map((x) => x + (k * TURN) / flights),
  );
  const apart = (x: number): boolean => corners.every((corner) => Math.abs(corner - x) > 1e-6);
  const directions = [
    ...evenly(720)
      .map((t) => t * TURN)
      .filter(apart),
    ...corners,
  ].sort((x, y) => x - y);
  return { at, outline: directions.map(at) };
}

const angleAboutOrigin = ([x, y]: number[], to: number[]): number => turn([-x, -y], [0, 0], to);

/** The least rate at which the direction follows the outline, as a share of the mean. */
const LEAST_RATE = 0.2;

/** Directions are polar angles, blended with arc length as far as an undercut needs. */
export function profileOf(given: CurveInput, label: string): Profile {
  const drawn = curveOf(given, label);
  const curve = areaOf(polygonOf(drawn)) > 0 ? drawn : reversed(drawn);
  const outline = polygonOf(curve);
  if (distance(outline[0], outline.at(-1)!) > 1e-6 * extent(outline))
    throw new InputError(`${label} is open, from ${formatPoint(outline[0])} to ${formatPoint(outline.at(-1)!)}.`);
  const crossing = crossingOf([outline]);
  if (crossing) throw new InputError(`${label} crosses itself at ${formatPoint(crossing)}.`);
  if (!encloses(outline, [0, 0])) throw new InputError(`${label} must surround the origin, which is its axis.`);

  const lengths = lengthsOf(outline);
  const arcs = lengths.map((length) => (TURN * length) / lengths.at(-1)!);
  const steps = outline.map((x, k) => (k ? angleAboutOrigin(outline[k - 1], x) : 0));
  const slowest = steps.reduce((least, step, k) => (k ? Math.min(least, step / (arcs[k] - arcs[k - 1])) : least), 1);
  const blend = slowest < LEAST_RATE ? (LEAST_RATE - slowest) / (1 - slowest) : 0;
  const polar = [0];
  for (let k = 1; k < steps.length; k++) polar.push(polar[k - 1] + steps[k]);
  const lead = polar.reduce((sum, angle, k) => (k ? sum + (angle - arcs[k]) * (arcs[k] - arcs[k - 1]) : sum), 0) / TURN;
  const first = Math.atan2(outline[0][1], outline[0][0]) + blend * lead;
  const parameter = monotone(
    polar.map((angle, k) => angle + blend * (arcs[k] - angle)),
    curve.sites,
  );
  return { at: (direction) => curve.at(Math.min(1, parameter(modulo(direction - first, TURN)))), outline };
}
