import { InputError } from '../../transforms/errors.js';
import { cellAt, forEachCell, position } from './cells.js';
import { rangeSearch } from './kd-tree.js';
import type { Mesh } from './mesh.js';
import type { ReferenceCell } from './reference.js';
import { bounds, dot } from './points.js';

/** In reference coordinates, and relative to the size of a cell. */
const TOLERANCE = 1e-9;

/** The least-squares solution of Σ step[k] · columns[k] = target, by Gram–Schmidt. */
function leastSquares(columns: number[][], target: number[]): number[] {
  if (columns.length === 0) return [];
  const [first, ...others] = columns;
  const along = (v: number[]) => dot(v, first) / dot(first, first);
  const across = (v: number[]) => v.map((value, i) => value - along(v) * first[i]);
  const rest = leastSquares(others.map(across), across(target));
  return [along(target) - dot(rest, others.map(along)), ...rest];
}

/** Newton's method for the reference point that maps to the origin; `points[i][a]` is coordinate i of node a. */
export function preimage(reference: ReferenceCell, points: number[][], tolerance = TOLERANCE): number[] | undefined {
  const size = Math.max(...points.flat().map(Math.abs));
  let xi = reference.centroid;
  let previous = Infinity;
  for (let iteration = 0; iteration < 50; iteration++) {
    const [residual, ...tangents] = reference.basis(xi, 1).map((row) => points.map((values) => dot(row, values)));
    const distance = Math.hypot(...residual) / size;
    if (distance < 1e-15 || (distance < tolerance && distance > previous / 2)) return xi;
    previous = distance;
    const step = leastSquares(tangents, residual);
    const damping = Math.min(1, 0.5 / Math.hypot(...step));
    xi = xi.map((value, k) => value - damping * step[k]);
  }
  return undefined;
}

export interface Location {
  cell: number;
  xi: number[];
}

/** The rounding error of a point's coordinates. */
const roundOffAt = (x: number[]): number => 8 * Number.EPSILON * Math.hypot(...x);

/** A curved cell bulges beyond the box of its nodes, by up to this share of its size. */
const BULGE = 0.5;

function checkPoint({ dimension }: Mesh, x: number[]): void {
  if (x.length !== dimension || !x.every(Number.isFinite))
    throw new InputError(`A point in this mesh has ${dimension} finite coordinates, unlike (${x.join(', ')}).`);
}

/** Returns a function that gives the reference coordinates of x in the cell at `nodes[offset]`, if that holds x. */
function cellTest({ coordinates, dimension }: Mesh, x: number[]) {
  const roundOff = roundOffAt(x);
  return (reference: ReferenceCell, nodes: Int32Array, offset: number): number[] | undefined => {
    let size = 0;
    let outside = 0;
    for (let i = 0; i < dimension; i++) {
      let low = Infinity;
      let high = -Infinity;
      for (let a = 0; a < reference.nodes.length; a++) {
        low = Math.min(low, coordinates[nodes[offset + a] * dimension + i]);
        high = Math.max(high, coordinates[nodes[offset + a] * dimension + i]);
      }
      size = Math.max(size, high - low);
      outside = Math.max(outside, low - x[i], x[i] - high);
    }
    const tolerance = TOLERANCE + roundOff / size;
    if (outside > size * (reference.degree === 1 ? tolerance : BULGE)) return undefined;
    const points = x.map((value, i) =>
      reference.nodes.map((_, a) => coordinates[nodes[offset + a] * dimension + i] - value),
    );
    const xi = preimage(reference, points, tolerance);
    if (!xi) return undefined;
    const inside = reference.facets.every(({ origin, normal }) => dot(normal, xi) - dot(normal, origin) <= tolerance);
    return inside ? xi : undefined;
  };
}

/** The first cell that holds a point, and the point's reference coordinates there. It looks at every cell. */
export function locate(mesh: Mesh, x: number[]): Location | undefined {
  checkPoint(mesh, x);
  const test = cellTest(mesh, x);
  let found: Location | undefined;
  forEachCell(mesh, (cell, reference, nodes, offset) => {
    if (found) return;
    const xi = test(reference, nodes, offset);
    if (xi) found = { cell, xi };
  });
  return found;
}

/**
 * The same as `locate`, through a k-d tree. The box around each cell is a point of the tree: its lowest corner and then
 * its highest. The boxes are a little wider than those of `cellTest`, so that no cell which passes that is left out.
 */
export function indexedLocator(mesh: Mesh): (x: number[]) => Location | undefined {
  const boxes: number[][] = [];
  forEachCell(mesh, (_, reference, nodes, offset) => {
    const { low, high } = bounds(reference.nodes.map((_, a) => position(mesh, nodes[offset + a])));
    const size = Math.max(...high.map((value, i) => value - low[i]));
    const margin = size * (2 * TOLERANCE + (reference.degree === 1 ? 0 : BULGE));
    boxes.push([...low.map((value) => value - margin), ...high.map((value) => value + margin)]);
  });
  const search = rangeSearch(boxes);
  return (x) => {
    checkPoint(mesh, x);
    const slack = 2 * roundOffAt(x);
    const low = [...x.map(() => -Infinity), ...x.map((value) => value - slack)];
    const high = [...x.map((value) => value + slack), ...x.map(() => Infinity)];
    const test = cellTest(mesh, x);
    for (const cell of search(low, high)) {
      const { reference, nodes } = cellAt(mesh, cell);
      const xi = test(reference, nodes, 0);
      if (xi) return { cell, xi };
    }
    return undefined;
  };
}

/** Building the index costs about as much as this many searches without it. */
const SCANS_BEFORE_INDEX = 60;

/** Locates points in one mesh, and builds an index once there have been enough of them to pay for it. */
export function locator(mesh: Mesh): (x: number[]) => Location | undefined {
  let searches = 0;
  let indexed: ReturnType<typeof indexedLocator> | undefined;
  return (x) => {
    searches++;
    if (searches > SCANS_BEFORE_INDEX) indexed ??= indexedLocator(mesh);
    // A miss is confirmed by a scan, since the nodes may have been moved in place after the index was built.
    return indexed?.(x) ?? locate(mesh, x);
  };
}
