// The limit point within a step of a path.
import type { State } from '../../assembly/terms.js';
import { NewtonError } from '../iteration.js';
import type { OnPath, Tangent } from './follower.js';

/** The most extreme state within a step over which the load turned, by false position on the tangent's load. */
export function limitWithin<P>(step: (fraction: number) => OnPath<P>, start: Tangent, end: OnPath<P>): State<P> {
  const ends = [
    { at: 0, slope: start.load },
    { at: 1, slope: end.tangent.load },
  ];
  let best = end.state;
  try {
    for (let k = 0, slope = Infinity; k < 8 && Math.abs(slope) > 1e-5; k++) {
      const [a, b] = ends;
      const at = a.at + ((b.at - a.at) * a.slope) / (a.slope - b.slope);
      const { state, tangent } = step(at);
      slope = tangent.load;
      ends[slope * start.load > 0 ? 0 : 1] = { at, slope };
      if ((state.load - best.load) * start.load > 0) best = state;
    }
  } catch (error) {
    // At the limit itself the Jacobian is singular.
    if (!(error instanceof NewtonError)) throw error;
  }
  return best;
}
