// What a rod's solution is asked.
import { InputError } from '../../../transforms/errors.js';
import { add } from '../../../transforms/math/tensor.js';
import type { Problem } from '../../assembly/problem.js';
import { integrate } from '../../assembly/results.js';
import type { Place, State, VectorAt } from '../../assembly/terms.js';
import { type View, view } from '../../assembly/view.js';
import type { SplineDomain } from '../../spaces/spline/index.js';
import { type At, strainsOf } from './densities.js';
import type { Checked, RodParameters } from './description.js';
import { stations } from './loads.js';
import { ends, reactionAt } from './supports.js';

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
    if (!(s >= 0 && s <= rod.length * (1 + 1e-12)))
      throw new InputError(`${rod.name} has the length ${rod.length}, so there is no point at ${s}.`);
    return { on: stations(domain, `the point at ${s}`, [s / rod.length]) };
  };
  const reactions = ends.map((end) => reactionAt(rod, end));
  return {
    station,
    position: (state, s) => integrate(problem, state, position, station(s)),
    strainEnergy: (state) => integrate(problem, state, stored),
    reaction(state, end) {
      const k = ends.indexOf(end);
      if (k < 0) throw new InputError(`The ends of a rod are "left" and "right", not "${end}".`);
      const { force, moment } = integrate(problem, state, reactions[k], station(k * rod.length));
      return { force, moment };
    },
    view: (state) => view(problem, state, shown),
  };
}
