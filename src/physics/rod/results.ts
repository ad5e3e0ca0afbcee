// What a rod's solution is asked.
import { InputError } from '../../../transforms/errors.js';
import { add } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import type { Problem } from '../../assembly/problem.js';
import { integrate } from '../../assembly/results.js';
import type { Place, State, VectorAt } from '../../assembly/terms.js';
import { type View, view } from '../../assembly/view.js';
import type { SplineDomain } from '../../spaces/spline/index.js';
import { type Checked, LENGTH_TOLERANCE } from './checked.js';
import { type At, strainsOf } from './densities.js';
import { anEnd, ends, type RodParameters } from './description.js';
import { stations } from './loads.js';
import { reactionAt } from './supports.js';

export type RodState = State<RodParameters>;
export type Density = (fields: { u: VectorAt }, at: At) => number;

export interface RodResults {
  /** The point at an arc length, the tip by default, as a place for `integrate` or an objective. */
  station(s?: number): Place;
  /** Where that point is. */
  position(state: RodState, s?: number): number[];
  strainEnergy(state: RodState): number;
  /** What the support at an end applies to the rod. The moment has three components, also in the plane. */
  reaction(state: RodState, end: 'left' | 'right'): { force: number[]; moment: number[] };
  /** The centreline with its displacement, stretch and curvature. */
  view(state: RodState): View;
}

const position = ({ u }: { u: VectorAt }, { x }: At): number[] => add(x, u.value);
const shown = [{ values: ({ u }: { u: VectorAt }, at: At) => ({ displacement: u.value, ...strainsOf(u, at) }) }];

export function rodResults(
  rod: Checked,
  domain: SplineDomain,
  problem: Problem<{ u: { components: number } }, RodParameters>,
  stored: Density,
): RodResults {
  const station = (s = rod.length): Place => {
    is.check(is.number, s, 'An arc length');
    if (!(s >= 0 && s <= rod.length * (1 + LENGTH_TOLERANCE)))
      throw new InputError(`${rod.name} has the length ${rod.length}, so there is no point at ${s}.`);
    return { on: stations(domain, `the point at ${s}`, [s / rod.length]) };
  };
  const reactions = ends.map((end) => reactionAt(rod, end));
  return {
    station,
    position: (state, s) => integrate(problem, state, position, station(s)),
    strainEnergy: (state) => integrate(problem, state, stored),
    reaction(state, end) {
      is.check(anEnd, end, 'The end of a reaction');
      const k = ends.indexOf(end);
      const { force, moment } = integrate(problem, state, reactions[k], station(k * rod.length));
      return { force, moment };
    },
    view: (state) => view(problem, state, shown),
  };
}
