import { InputError } from '../../../transforms/errors.js';
import { type Quadrature, quadrature } from '../../geometry/quadrature.js';
import { checkParameters } from '../../geometry/spline/evaluate.js';
import { type PerAxis, perAxis, range } from '../../geometry/grid.js';
import type { Limit } from '../../geometry/spline/knots.js';
import { checkPatchIndex, checkSide, sideLabel } from '../../geometry/spline/sides.js';
import type { Points, RegionBlock, Rule } from '../space.js';
import { cellAt, type Cells } from './cells.js';
import { cellsOf } from './groups.js';
import type { Part, SplineDomain } from './types.js';

export function tensorQuadrature(dimension: number, rule: Rule): Quadrature {
  const shape = (['point', 'line', 'quad', 'hex'] as const)[dimension];
  if (typeof rule === 'number') return quadrature(shape, rule);
  return dimension ? rule(shape) : quadrature(shape, 0);
}

export const sideNormal = (dimension: number, side: number): number[] =>
  range(dimension).map((axis) => (axis === side >> 1 ? 2 * (side & 1) - 1 : 0));

/** One block for all cells, or one for each of the sides of the reference cell. */
export function quadratureBlocks(cells: Cells, parts: Part[], rule: Rule): RegionBlock[] {
  const dimension = cells.grids[0].counts.length;
  return [...new Set(parts.map(({ side }) => side))].map((side) => {
    const { points, weights } = tensorQuadrature(side === undefined ? dimension : dimension - 1, rule);
    const own: Points = {
      cells: Int32Array.from(parts.flatMap((part) => (part.side === side ? cellsOf(cells, part) : []))),
      perCell: points.length,
      xi: Float64Array.from(points.flatMap((s) => (side === undefined ? s : s.toSpliced(side >> 1, 0, side & 1)))),
      ...(side !== undefined && { normals: Float64Array.from(points.flatMap(() => sideNormal(dimension, side))) }),
    };
    return { sides: [own], weights: Float64Array.from(weights) };
  });
}

export interface Site {
  patch: number;
  parameters: number[];
  /** The cell that counts at a break. Default 'right'. */
  limit?: PerAxis<Limit>;
  /** The side that gives the normal. By default the first that the point lies on. */
  side?: number;
}

/** One point a cell, in the given order. There are normals if every point lies on a side of its patch. */
export function pointsAt({ patches, cells, cellDimension }: SplineDomain, sites: Site[]): Points {
  const found = sites.map(({ patch, parameters, limit = 'right', side }) => {
    checkPatchIndex(patches, patch, 'A point');
    checkParameters(patches[patch], parameters, `Patch ${patch}`);
    const grid = cells.grids[patch];
    const { cell, xi } = cellAt(grid, parameters, perAxis(limit, cellDimension, 'limit', `Patch ${patch}`));
    const liesOn = (k: number) => {
      const breaks = grid.breaks[k >> 1];
      const [end, inner] = k & 1 ? [breaks.at(-1)!, breaks.at(-2)!] : breaks;
      return xi[k >> 1] === (k & 1) && Math.abs(parameters[k >> 1] - end) < Math.abs(inner - end) / 2;
    };
    if (side === undefined) return { cell, xi, side: range(2 * cellDimension).find(liesOn) };
    checkSide(patches, { patch, side }, 'A point');
    if (liesOn(side)) return { cell, xi, side };
    throw new InputError(`The parameters (${parameters}) are not on ${sideLabel(patches, { patch, side })}.`);
  });
  const onSides = found.length > 0 && found.every(({ side }) => side !== undefined);
  return {
    cells: Int32Array.from(found, ({ cell }) => cell),
    perCell: 1,
    xi: Float64Array.from(found.flatMap(({ xi }) => xi)),
    ...(onSides && { normals: Float64Array.from(found.flatMap(({ side }) => sideNormal(cellDimension, side!))) }),
  };
}
