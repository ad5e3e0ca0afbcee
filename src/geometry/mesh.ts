import * as is from '../../transforms/schema.js';

/** A shape and its number of nodes. Nodes are in VTK's order, whatever file they came from. */
export type CellType =
  | 'line2'
  | 'line3'
  | 'tri3'
  | 'tri6'
  | 'quad4'
  | 'quad8'
  | 'quad9'
  | 'tet4'
  | 'tet10'
  | 'hex8'
  | 'hex20'
  | 'hex27'
  | 'wedge6'
  | 'wedge15'
  | 'wedge18'
  | 'pyramid5'
  | 'pyramid13'
  | 'pyramid14';

/** Cells of one type: the node indices of the first, then of the second, and so on. */
export interface CellBlock {
  type: CellType;
  nodes: Int32Array;
}

/** A named part of a mesh. Cells are numbered through the blocks in order. */
export interface Group {
  cells: Int32Array;
  /** Pairs of a cell and the local index of one of its facets. A facet between two cells is listed once. */
  facets: Int32Array;
  /** Every node of the cells and facets, and any nodes or edges that the group holds by themselves; ascending. */
  nodes: Int32Array;
  /** The two end nodes of each line that the group holds and that is neither a cell nor a facet. */
  edges?: Int32Array;
}

/** Nodes, cells and named groups. */
export interface Mesh {
  /** Coordinates per node: 1, 2 or 3. Cells may have a lower dimension, as a surface in space does. */
  dimension: number;
  coordinates: Float64Array;
  /** The cells of the highest dimension. */
  blocks: CellBlock[];
  groups: Map<string, Group>;
  /** The numbers that the user's file gave to nodes and cells, for messages. */
  labels?: { nodes: ArrayLike<number>; cells: ArrayLike<number> };
}

export const aMesh = is.made<Mesh>(
  'a mesh',
  (value) => 'coordinates' in value && 'blocks' in value,
  (value) => (typeof value === 'string' ? 'Read a file with readMesh(path).' : undefined),
);
