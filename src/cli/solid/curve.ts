// The load-displacement curve of `solid`.
import { dot, norm } from '../../../transforms/math/tensor.js';
import type { Solid } from '../../physics/solid/solid.js';
import type { Host } from '../../study/study.js';
import type { Job } from './settings.js';

type State = Solid['problem']['start'];

/** Without loads, what drives the body is a support or an obstacle that moves. */
function measure(part: Solid, { loads, supports, contact }: Job['options']): [string, (state: State) => number] {
  const along = (force: number[], motion: readonly number[]): number =>
    dot(force, motion.slice(0, force.length)) / norm([...motion]);
  const driven = supports.find(({ x, y, z }) => x || y || z);
  const travel = contact.find((one) => one.travel?.some(Boolean))?.travel;
  if (!loads.length && driven) {
    const { on, x = 0, y = 0, z = 0 } = driven;
    return [`Force on ${on}`, (state) => along(part.reaction(state, on), [x, y, z])];
  }
  if (!loads.length && travel) return ['Force of the obstacle', (state) => -along(part.reaction(state), travel)];
  return ['Load factor', ({ load }) => load];
}

/** Returns the function that adds a converged step. */
export function loadCurve(part: Solid, options: Job['options'], host: Host): (state: State) => void {
  if (!host.out) return () => {};
  const [label, loadOf] = measure(part, options);
  const x = [0];
  const y = [0];
  host.curve({
    title: 'Load against displacement',
    x: { label: 'Largest displacement' },
    y: { label },
    series: [{ name: label, x, y, style: 'both' }],
  });
  return (state) => {
    const point = [part.maxDisplacement(state), loadOf(state)];
    x.push(point[0]);
    y.push(point[1]);
  };
}
