// Lattices of straight struts, as repeated cubic cells.
import { add, dot, subtract } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { combinations, gridIndices, perAxis } from '../../geometry/grid.js';
import { oneOrEach } from '../../geometry/schemas.js';
import { type Patch, segment } from '../../geometry/spline/index.js';

const cubeOf = (values: number[]): number[][] => combinations([values, values, values]);

/** Nodes in quarters of the cell from its centre, and the squared distance at which a strut joins two of them. */
const cells = {
  // The truncated octahedron: all permutations of (0, ±1, ±2).
  kelvin: { nodes: cubeOf([-2, -1, 0, 1, 2]).filter((x) => dot(x, x) === 5), strut: 2 },
  bcc: { nodes: [[0, 0, 0], ...cubeOf([-2, 2])], strut: 12 },
};

const latticeOptions = is.record('option', {
  /** How many along each axis; 1 by default. */
  cells: is.optional(oneOrEach(is.wholeNumber(1))),
  /** The edge of a cell; 1 by default. */
  size: is.optional(oneOrEach(is.positive)),
});
export type LatticeOptions = is.Infer<typeof latticeOptions>;

/** The struts of a block of cells with its lowest corner at the origin. Those that two cells share appear once. */
export function lattice(kind: keyof typeof cells, options: LatticeOptions = {}): Patch[] {
  is.check(is.choice('lattice', Object.keys(cells)), kind, 'The kind of lattice');
  is.check(latticeOptions, options, 'The options of lattice');
  const counts = perAxis(options.cells ?? 1, 3, 'cells', 'The lattice');
  const size = perAxis(options.size ?? 1, 3, 'size', 'The lattice');
  const { nodes, strut } = cells[kind];
  const pairs = nodes.flatMap((a, i) =>
    nodes.slice(i + 1).flatMap((b) => (dot(subtract(a, b), subtract(a, b)) === strut ? [[a, b]] : [])),
  );
  const struts = new Map<string, number[][]>();
  for (const index of gridIndices(counts))
    for (const pair of pairs) {
      const centre = index.map((i) => 4 * i + 2);
      const ends = pair.map((x) => add(x, centre));
      struts.set(ends.join(), ends);
    }
  const placed = (x: number[]): number[] => x.map((quarters, i) => (quarters * size[i]) / 4);
  return [...struts.values()].map(([a, b]) => segment(placed(a), placed(b)));
}
