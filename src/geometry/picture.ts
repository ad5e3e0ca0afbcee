import type { Mesh } from './mesh.js';

/** Values at the nodes of a mesh, node by node. Six components are xx, yy, zz, xy, yz, xz, as in VTK. */
export interface NodalField {
  components: number;
  values: Float64Array;
}

/** One converged step. A field named `displacement` moves the nodes when the step is drawn. */
export interface Frame {
  /** The time or load factor. */
  time: number;
  fields: Record<string, NodalField>;
  /** Replaces the picture's mesh in this frame, where the shape or connectivity changes. */
  mesh?: Mesh;
}

/** Results on a mesh, ready to be drawn or written for ParaView. Splines are sampled into such a mesh. */
export interface Picture {
  name: string;
  mesh: Mesh;
  frames: Frame[];
}
