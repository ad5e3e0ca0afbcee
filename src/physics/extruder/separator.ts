// The patch between the screws, from cusp to cusp. ξ runs from the left screw to the right, with the cusps at ½.
import { isRetriable, SolveError } from '../../../transforms/errors.js';
import { memo } from '../../../transforms/memo.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { openBasis } from '../../geometry/spline/knots.js';
import type { Patch } from '../../geometry/spline/patch.js';
import { distance } from '../../geometry/points.js';
import { between, evenly } from '../../geometry/planar/curves.js';
import { fitted } from '../../geometry/planar/fitting.js';
import { coons } from '../../geometry/planar/coons.js';
import { type ContextOptions, contextFor, runIn } from '../../solvers/context.js';
import { type Grid, gridOf } from '../parameterize/grid.js';
import { matching } from '../../geometry/planar/matching.js';
import { relax } from '../parameterize/relax.js';
import { controlMap } from '../parameterize/control-map.js';
import { degrees, type Screws } from './screws.js';

export interface Separator {
  shape: Patch;
  /** ν(ξ, η), whose level lines cross the gap at nearly right angles. */
  control: Patch;
  /** For each screw, the direction that goes with η. */
  directions: ((eta: number) => number)[];
}

const cubics = (spans: number, kink?: number) =>
  openBasis(
    3,
    [0, 1],
    evenly(spans)
      .slice(1, -1)
      .map((at) => ({ at, continuity: at === kink ? 0 : 2 })),
  );

/** The direction from one screw's axis at a share of the way from the lower cusp to the upper. */
const upwards = ({ cusp }: Screws, side: number, share: number): number =>
  side ? Math.PI - cusp * (2 * share - 1) : cusp * (2 * share - 1);

/** The lower (0) or upper (1) side: from the left screw straight to the cusp, and on to the right screw. */
export function endOf(screws: Screws, end: number, angle: number): (xi: number) => number[] {
  const [left, right] = [0, 1].map((side) => screws.surface(side, upwards(screws, side, end), angle));
  const cusp = screws.barrel(0, upwards(screws, 0, end));
  return (xi) => between(cusp, xi < 0.5 ? left : right, Math.abs(2 * xi - 1));
}

/** Cubics with enough spans to stay within a fifth of the gap between the two curves. */
function fittedWalls(walls: ((eta: number) => number[])[]): Patch[] {
  for (let spans = 32; ; spans *= 2) {
    const shapes = walls.map((at) => fitted(at, cubics(spans)));
    const isNear = (eta: number): boolean => {
      const exact = walls.map((at) => at(eta));
      return shapes.every(
        (shape, side) => distance(pointAt(shape, [eta]), exact[side]) < distance(exact[0], exact[1]) / 5,
      );
    };
    if (spans === 512 || evenly(4 * spans).every(isNear)) return shapes;
  }
}

/** Returns the separator as a function of the screws' angle. */
export function separators(screws: Screws, options: ContextOptions): (angle: number) => Separator {
  const solvers = new Map<number, { grid: Grid; control: ReturnType<typeof controlMap> }>();
  return (angle) => {
    const wall = (side: number, direction: number): number[] => screws.surface(side, direction, angle);
    const plain = [0, 1].map((side) => (share: number) => wall(side, upwards(screws, side, share)));
    const directions = matching(plain, screws.barrelRadius / 10).map(
      (share, side) => (eta: number) => upwards(screws, side, share(eta)),
    );
    const walls = fittedWalls(directions.map((direction, side) => (eta) => wall(side, direction(eta))));
    const ends = [0, 1].map((end) => fitted(endOf(screws, end, angle), cubics(4, 0.5)));
    const start = coons(ends, walls);
    const { grid, control } = memo(solvers, start.points.length, () => ({
      grid: gridOf(start, 'h2'),
      control: controlMap(start),
    }));
    try {
      return runIn(contextFor(options), (context) => {
        const shape = relax(context, grid, start, {}, 'the separator');
        return { shape, control: control(context, shape), directions };
      });
    } catch (error) {
      if (!isRetriable(error)) throw error;
      throw new SolveError(`No grid between the screws was found at ${degrees(angle)}. ${error.message}`);
    }
  };
}
