// Coarse grids of the separator at evenly spaced angles, from which a mesh of any size follows at any angle. A point
// is stored relative to the chord across its row, so that interpolation keeps it within a gap however narrow.
import { pointAt } from '../../geometry/spline/evaluate.js';
import { bracket } from '../../geometry/spline/knots.js';
import { between, evenly } from '../parameterize/curves.js';
import { modulo, TURN } from './profile.js';
import type { Screws } from './screws.js';
import { endOf, type Separator, separators } from './separator.js';

const [COLUMNS, ROWS] = [12, 64];
/** The share of the height over which the exact ends are blended in. */
const BLEND = 0.1;

/** For each row: the directions of its ends on the two screws, then each point's share along and across the chord. */
type Station = number[][];

function relativeTo([left, right]: number[][], x: number[]): number[] {
  const [dx, dy, u, v] = [right[0] - left[0], right[1] - left[1], x[0] - left[0], x[1] - left[1]];
  return [u * dx + v * dy, v * dx - u * dy].map((product) => product / (dx * dx + dy * dy));
}

function placedOn([left, right]: number[][], [a, b]: number[]): number[] {
  const [dx, dy] = [right[0] - left[0], right[1] - left[1]];
  return [left[0] + a * dx - b * dy, left[1] + a * dy + b * dx];
}

/** Linear interpolation in items that are evenly spaced over [0, 1]. */
function along(count: number, item: (k: number) => number[], share: number): number[] {
  const k = Math.min(Math.floor(share * count), count - 1);
  return between(item(k), item(k + 1), share * count - k);
}

function stationOf({ shape, control, directions }: Separator): Station {
  const shares = evenly(ROWS);
  const etas = evenly(COLUMNS).map((xi) => {
    const nus = shares.map((eta) => pointAt(control, [xi, eta])[0]);
    return shares.map((nu, row) => {
      const k = bracket(nus, nu, 'right');
      return row % ROWS ? (k + (nu - nus[k]) / (nus[k + 1] - nus[k])) / ROWS : nu;
    });
  });
  return shares.map((_, row) => {
    const points = etas.map((eta, column) => pointAt(shape, [column / COLUMNS, eta[row]]));
    const ends = directions.map((direction, side) => direction(etas[side * COLUMNS][row]));
    return [...ends, ...points.flatMap((x) => relativeTo([points[0], points[COLUMNS]], x))];
  });
}

/** At an angle and a share ν of the way up: the position at a share ξ of the way across. */
export type Scaffold = (angle: number) => (nu: number) => (xi: number) => number[];

/** There are at least `stations` in a turn, and each is computed when first needed. */
export function scaffoldOf(screws: Screws, stations: number): Scaffold {
  const separatorAt = separators(screws);
  const count = Math.ceil(stations / screws.repeats);
  const spacing = TURN / screws.repeats / count;
  const known = new Map<number, Station>();
  const station = (k: number): Station => known.get(k) ?? known.set(k, stationOf(separatorAt(k * spacing))).get(k)!;
  return (angle) => {
    const k = Math.floor(angle / spacing + 1e-9);
    const rest = angle / spacing - k;
    const [before, after] = [k, rest < 1e-9 ? k : k + 1].map((index) => station(modulo(index, count)));
    const rowAt = (nu: number) => {
      const row = along(ROWS, (j) => between(before[j], after[j], rest), nu);
      const chord = [0, 1].map((side) => screws.surface(side, row[side], angle));
      return { chord, shares: (xi: number) => along(COLUMNS, (i) => row.slice(2 * i + 2, 2 * i + 4), xi) };
    };
    const misses = [0, 1].map((end) => {
      const [{ chord, shares }, exact] = [rowAt(end), endOf(screws, end, angle)];
      return (xi: number): number[] => relativeTo(chord, exact(xi)).map((share, c) => share - shares(xi)[c]);
    });
    return (nu) => {
      const { chord, shares } = rowAt(nu);
      const end = Math.round(nu);
      const weight = Math.max(0, 1 - Math.abs(nu - end) / BLEND);
      return (xi) => placedOn(chord, shares(xi).map((share, c) => share + (weight && weight * misses[end](xi)[c])));
    };
  };
}
