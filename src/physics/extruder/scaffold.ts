// Coarse grids of the separator at evenly spaced angles, from which a mesh of any size follows at any angle. What
// interpolation misses of the screws and the cusps is added back, and fades away from them.
import { subtract } from '../../../transforms/math/tensor.js';
import { memo } from '../../../transforms/memo.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { bracket } from '../../geometry/spline/knots.js';
import { distance } from '../../geometry/points.js';
import { between, evenly, lengthsOf } from '../../geometry/planar/curves.js';
import type { ContextOptions } from '../../solvers/context.js';
import { modulo, TURN } from './profile.js';
import type { Screws } from './screws.js';
import { endOf, type Separator, separators } from './separator.js';

const COLUMNS = 12;
const ROWS = 64;
/** The share of the height over which the exact ends are blended in. */
const BLEND = 0.1;
/** The same for the screws, as a share of the barrel's radius. */
const REACH = 0.05;

/** For each row: the directions of its ends on the two screws, then its points. */
type Station = number[][];

/** Adds a correction that fades linearly, from all of it at the relative distance 0 to nothing at 1. */
const corrected = (x: number[], correction: number[], away: number): number[] =>
  away < 1 ? x.map((value, c) => value + (1 - away) * correction[c]) : x;

/** Linear interpolation in items that are evenly spaced over [0, 1]. */
function interpolated(count: number, item: (k: number) => number[], share: number): number[] {
  const k = Math.min(Math.floor(share * count), count - 1);
  return between(item(k), item(k + 1), share * count - k);
}

/** The share of the height over which the middle line returns from a cusp to the middle of the gap. */
const RETURN = 0.3;

/** Points that are evenly spaced along a polygon, before and after the given share of its length. */
function respaced(points: number[][], middle: number): number[][] {
  const lengths = lengthsOf(points);
  return evenly(COLUMNS).map((xi) => {
    const length = lengths.at(-1)! * (xi < 0.5 ? 2 * xi * middle : 1 - 2 * (1 - xi) * (1 - middle));
    const k = bracket(lengths, length, 'right');
    return between(points[k], points[k + 1], (length - lengths[k]) / (lengths[k + 1] - lengths[k]));
  });
}

/**
 * The rows are the level lines of ν. The patch's own lines of constant ξ are not kept: where a tip passes a cusp they
 * leave it almost along the boundary, in slivers.
 */
function stationOf({ shape, control, directions }: Separator): Station {
  const shares = evenly(ROWS);
  const columns = evenly(2 * COLUMNS);
  const etas = columns.map((xi) => {
    const nus = shares.map((eta) => pointAt(control, [xi, eta])[0]);
    return shares.map((nu, row) => {
      const k = bracket(nus, nu, 'right');
      return row % ROWS ? (k + (nu - nus[k]) / (nus[k + 1] - nus[k])) / ROWS : nu;
    });
  });
  const rows = shares.map((_, row) => columns.map((xi, column) => pointAt(shape, [xi, etas[column][row]])));
  const lengths = rows.map(lengthsOf);
  return shares.map((nu, row) => {
    const end = Math.round(nu);
    const cusp = lengths[end * ROWS][COLUMNS];
    const whole = lengths[end * ROWS].at(-1)!;
    const shift = (cusp / whole - 0.5) * Math.max(0, 1 - Math.abs(nu - end) / RETURN) ** 2;
    // Where the gap narrows, its smaller half does not shrink with it.
    const most = Math.max(0, 0.5 - Math.min(cusp, whole - cusp) / lengths[row].at(-1)!);
    const points = respaced(rows[row], 0.5 + Math.sign(shift) * Math.min(Math.abs(shift), most));
    const ends = directions.map((direction, side) => direction(etas.at(-side)![row]));
    return [...ends, ...points.flat()];
  });
}

/** At an angle and a share ν of the way up: the position at a share ξ of the way across. */
export type Scaffold = (angle: number) => (nu: number) => (xi: number) => number[];

/** There are at least `stations` in a turn, and each is computed when first needed. */
export function scaffoldOf(screws: Screws, stations: number, options: ContextOptions): Scaffold {
  const separatorAt = separators(screws, options);
  const count = Math.ceil(stations / screws.repeats);
  const spacing = TURN / screws.repeats / count;
  const known = new Map<number, Station>();
  const station = (k: number): Station => memo(known, k, () => stationOf(separatorAt(k * spacing)));
  return (angle) => {
    const k = Math.floor(angle / spacing + 1e-9);
    const rest = angle / spacing - k;
    const [before, after] = [k, rest < 1e-9 ? k : k + 1].map((index) => station(modulo(index, count)));
    const rowAt = (nu: number): ((xi: number) => number[]) => {
      const row = interpolated(ROWS, (j) => between(before[j], after[j], rest), nu);
      const plain = (xi: number): number[] => interpolated(COLUMNS, (i) => row.slice(2 * i + 2, 2 * i + 4), xi);
      const ends = [plain(0), plain(1)];
      const walls = ends.map((x, side) => subtract(screws.surface(side, row[side], angle), x));
      // Beside a cusp, a corner of the screw must not push the middle line against the boundary.
      const most = Math.min(distance(ends[0], ends[1]), REACH * screws.barrelRadius);
      const reach = ends.map((x) => Math.min(most, distance(x, plain(0.5)) * (1 + (2 * Math.min(nu, 1 - nu)) / BLEND)));
      return (xi) => {
        const x = plain(xi);
        return walls.reduce(
          (sum, correction, side) => corrected(sum, correction, distance(x, ends[side]) / reach[side]),
          x,
        );
      };
    };
    const endCorrections = [0, 1].map((end) => {
      const row = rowAt(end);
      const exact = endOf(screws, end, angle);
      return (xi: number): number[] => subtract(exact(xi), row(xi));
    });
    return (nu) => {
      const row = rowAt(nu);
      const end = Math.round(nu);
      return (xi) => corrected(row(xi), endCorrections[end](xi), Math.abs(nu - end) / BLEND);
    };
  };
}
