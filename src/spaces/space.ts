// What the assembler knows of a discretisation. Meshes and spline patches both come down to these.
import * as is from '../../transforms/schema.js';
import { aMesh, type Mesh } from '../geometry/mesh.js';
import type { Quadrature } from '../geometry/quadrature.js';
import type { SparseMatrix } from '../linalg/sparse.js';

/**
 * The same number of points in each of some cells, which may repeat. The arrays run over [cell][point][axis], or over
 * [point][axis] alone when all cells share them.
 */
export interface Points {
  cells: Int32Array;
  perCell: number;
  /** Coordinates in the cell's own reference shape; [0, 1]ᵈ for a knot span. */
  xi: Float64Array;
  /** On a facet or cut: the outward reference normal n, such that weight · |det J| J⁻ᵀ n is the area vector. */
  normals?: Float64Array;
}

export interface RegionBlock {
  /** One set of points, or two coinciding sets on an interface. The first side gives the measure and the normal. */
  sides: Points[];
  /** Reference weights, [cell][point] or [point]. Without them the points are summed over, not integrated. */
  weights?: Float64Array;
  /** For strong terms, one point a cell: the basis function whose equations each point gives. */
  rows?: Int32Array;
}

/** Where a term acts: cells, facets, an interface or single points. */
export interface Region {
  name: string;
  blocks: RegionBlock[];
}

/** The polynomial degree to integrate exactly (in each direction on tensor cells), or a rule for each shape. */
export type Rule = number | ((shape: string) => Quadrature);

/** The cells that fields live on: those of a mesh or of spline patches. */
export interface Domain {
  /** Coordinates per point. */
  dimension: number;
  /** Parameters per cell. */
  cellDimension: number;
  /** The map is a field like any other. If its space is rational, the components are w x and then the weight w. */
  geometry: { space: Space; coefficients: Float64Array };
  /** Quadrature on a named group of cells or facets; on all cells without a name. */
  region(group: string | undefined, rule: Rule): Region;
  /** A mesh to draw on, and for each block of points the mesh node that each stands for. It covers every cell. */
  plot(): { mesh: Mesh; blocks: { points: Points; nodes: Int32Array }[] };
  /** The cell and local coordinates of a position, or undefined outside. A mesh may be given other coordinates. */
  locate(x: number[], geometry?: Float64Array): { cell: number; xi: number[] } | undefined;
  /** A cell as the user knows it: "element 12", "patch 2, span 3". */
  describe(cell: number): string;
}

/** The basis functions that do not vanish on each cell, with their derivatives along the local coordinates. */
export interface Table {
  /** Per cell. A cell with fewer repeats one of its nodes, with zero values. */
  functions: number;
  /** [cell][function] */
  nodes: Int32Array;
  /** [table][point][derivative][function], the derivatives in the order of `multiIndices`. */
  values: Float64Array;
  /** The table of each cell; absent when there is only one. */
  tableOf?: Int32Array;
}

/** How a function becomes coefficients on part of a space: sample it, then fit. */
export interface Trace {
  /** The basis functions that do not vanish there, ascending. */
  nodes: Int32Array;
  /** From the geometry's coefficients to the sample points. */
  sampling: SparseMatrix;
  /** The linear map from one value per sample to one coefficient per node, or its transpose. */
  fit(values: Float64Array, transpose?: boolean): Float64Array;
}

/** `parametric` promises that it holds for any geometry, so that a design may move that. */
export type Constraints = SparseMatrix & { parametric?: boolean };

/** Scalar basis functions on a domain. A field has one coefficient per function ("node") and component. */
export interface Space {
  domain: Domain;
  size: number;
  degree: number;
  /**
   * The functions are the tabulated polynomials divided by the geometry's weight function. The assembler divides
   * inside the differentiated code, so that gradients with respect to weights are exact.
   */
  rational?: boolean;
  /** Restricts the space to the span of its columns: `size` rows, one column for each function that remains. */
  extraction?: Constraints;
  tabulate(points: Points, order: number): Table;
  /** On a named group; on the whole domain without a name. */
  trace(group?: string): Trace;
  /** A node as the user knows it: "node 7 at (0, 1)". */
  describe(node: number): string;
}

function howToMakeSpace(value: unknown): string | undefined {
  if (aMesh.accepts(value)) return 'Make one with lagrange(mesh).';
  return 'patches' in Object(value) || 'knots' in Object(value) ? 'Make one with splines(domain).' : undefined;
}

export const aSpace = is.made<Space>('a space', (value) => typeof value.tabulate === 'function', howToMakeSpace);
export const aRegion = is.made<Region>('a region', (value) => Array.isArray(value.blocks) && !aMesh.accepts(value));
export const aRule = is.either(is.nonNegative, is.callback<Exclude<Rule, number>>());
