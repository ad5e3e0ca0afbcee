// Lagrange multipliers on interfaces, in the trace space of the finer side less its end functions.
import { InputError } from '../../../transforms/errors.js';
import { product, range, unflatten } from '../../geometry/grid.js';
import { type Basis, basisSize } from '../../geometry/spline/knots.js';
import { alongSide, type Side, sideLabel } from '../../geometry/spline/sides.js';
import { multiIndices } from '../../geometry/multi-index.js';
import type { Points, Region, Rule, Space } from '../../spaces/space.js';
import { interfaceRegion, type SidePair } from '../../spaces/spline/interface-region.js';
import { tabulator } from '../../spaces/spline/tabulate.js';
import type { SplineSpace } from '../../spaces/spline/types.js';

/**
 * One multiplier for each function that lives within `whole` and is zero at both its ends. No other interface or
 * support has a claim on those, so the constraints are independent, also where several patches meet. The outermost
 * knots are left out rather than the degree lowered, which keeps the order of convergence.
 */
function reduced({ degree, knots }: Basis, whole: number[], touched: number[]): Basis | undefined {
  const inside = range(basisSize({ degree, knots }))
    .slice(1, -1)
    .filter((i) => knots[i] >= whole[0] && knots[i + degree + 1] <= whole[1]);
  // Constants alone would make a hinge.
  if (inside.length < 2) return undefined;
  const own = Math.min(degree, inside.length - 1);
  const [start, end] = touched.map((u) => range(own + 1).fill(u));
  return { degree: own, knots: [...start, ...knots.slice(inside[0] + degree + 1, inside.at(-1)! + 1), ...end] };
}

/** The multipliers' bases on the patch of the first side, or undefined if that has too few functions in the overlap. */
function basesOn({ domain, patches }: SplineSpace, sides: [Side, Side]): Basis[] | undefined {
  const [{ patch, side }] = sides;
  const { first, counts, breaks } = domain.cells.grids[patch];
  const shares = new Map<number, number>();
  for (const { sides: points, weights } of interfaceRegion(domain, [{ sides }], 1).blocks)
    points[0].cells.forEach((cell, k) => shares.set(cell, (shares.get(cell) ?? 0) + weights![k]));
  const touched = [...shares.keys()];
  const whole = touched.filter((cell) => shares.get(cell)! > 1 - 1e-6);
  const bases = patches[patch].bases.map((basis, axis) => {
    if (axis === side >> 1) return { degree: 0, knots: [breaks[axis][0], breaks[axis].at(-1)!] };
    const [inner, outer] = [whole, touched].map((cells) => {
      const rows = cells.map((cell) => unflatten(cell - first, counts)[axis]).sort((a, b) => a - b);
      return [breaks[axis][rows[0]], breaks[axis][rows.at(-1)! + 1]];
    });
    return reduced(basis, inner, outer);
  });
  return bases.every((basis) => basis !== undefined) ? bases : undefined;
}

/** The multipliers of all pairs, and the region on whose first side they live. They are zero everywhere else. */
export function mortar(space: SplineSpace, pairs: SidePair[], rule: Rule): { space: Space; region: Region } {
  const { domain } = space;
  const tabulators = new Map<Points, Space['tabulate']>();
  const names: string[] = [];
  const blocks = pairs.flatMap(({ sides: [a, b] }) => {
    const name = `${sideLabel(domain.patches, a)} and ${sideLabel(domain.patches, b)}`;
    const orders: [Side, Side][] = [
      [a, b],
      [b, a],
    ];
    const [finer] = orders
      .flatMap((sides) => {
        const bases = basesOn(space, sides);
        return bases ? [{ sides, bases, size: product(alongSide(bases, sides[0].side).map(basisSize)) }] : [];
      })
      .sort((one, other) => other.size - one.size);
    if (!finer) throw new InputError(`Multipliers between ${name} need more elements on one of the two.`);
    const nodes = Int32Array.from(range(finer.size), (k) => names.length + k);
    for (let k = 0; k < finer.size; k++) names.push(name);
    const own = { bases: finer.bases, nodes };
    const tabulate = tabulator(
      domain.cells,
      domain.patches.map(() => own),
    );
    const { blocks } = interfaceRegion(domain, [{ sides: finer.sides }], rule);
    for (const { sides } of blocks) tabulators.set(sides[0], tabulate);
    return blocks;
  });
  const multipliers: Space = {
    domain,
    size: names.length,
    degree: space.degree,
    tabulate: (points, order) =>
      tabulators.get(points)?.(points, order) ?? {
        functions: 1,
        nodes: new Int32Array(points.cells.length),
        values: new Float64Array(points.perCell * multiIndices(domain.cellDimension, order).length),
      },
    trace() {
      throw new InputError('The multipliers of a coupling cannot be prescribed.');
    },
    describe: (node) => `node ${node}, between ${names[node]}`,
  };
  return { space: multipliers, region: { name: 'interfaces', blocks } };
}
