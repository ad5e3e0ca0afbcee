// Boundary data of a smooth space that follow the load factor.
import type { Prescribed } from '../../assembly/terms.js';
import { entryRows, fromTriplets, identity } from '../../linalg/sparse.js';
import type { Space, Trace } from '../../spaces/space.js';

const FACTOR = 'the factor of the boundary data';

/**
 * Adds a lifting, a function that meets the boundary data, to a space whose functions vanish on the boundary. No
 * coefficient belongs to the lifting alone, so the space gets one more, which no cell reads. That one is the lifting's
 * factor, and it is prescribed as the load factor.
 */
export function withLifting(
  field: string,
  space: Space,
  lifting: Float64Array,
): { space: Space; prescribed: Prescribed } {
  const { pattern, values } = space.extraction ?? identity(space.size);
  const factor = space.size;
  const entries = { rows: [...entryRows(pattern)], columns: [...pattern.indices], values: [...values] };
  for (const [node, value] of [...lifting, 1].entries()) {
    if (value === 0) continue;
    entries.rows.push(node);
    entries.columns.push(pattern.columns);
    entries.values.push(value);
  }
  const trace: Trace = {
    nodes: Int32Array.of(factor),
    sampling: fromTriplets(1, space.domain.geometry.space.size, [0], [0], [1]),
    fit: (samples) => samples,
  };
  return {
    space: {
      ...space,
      size: space.size + 1,
      extraction: fromTriplets(space.size + 1, pattern.columns + 1, entries.rows, entries.columns, entries.values),
      trace: (on) => (on === FACTOR ? trace : space.trace(on)),
      describe: (node) => (node === factor ? FACTOR : space.describe(node)),
    },
    prescribed: { field, on: FACTOR, value: 1 },
  };
}
