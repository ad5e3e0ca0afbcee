import { InputError } from '../../transforms/errors.js';
import { cellConstants } from './discontinuous.js';
import type { Domain, Space } from './space.js';

/** The one function that is 1 everywhere, for the multiplier of a single constraint. */
export function uniformSpace(domain: Domain): Space {
  const { tabulate } = cellConstants(domain);
  return {
    domain,
    size: 1,
    degree: 0,
    tabulate: (points, order) => ({ ...tabulate(points, order), nodes: new Int32Array(points.cells.length) }),
    trace() {
      throw new InputError('A field with one value has no position.');
    },
    describe: () => 'its one value',
  };
}
