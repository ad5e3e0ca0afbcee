import { memo } from '../../transforms/memo.js';
import * as is from '../../transforms/schema.js';
import { blockSize, forEachCell, interpolate, nodeCount } from './cells.js';
import { boundaryFacets } from './facets.js';
import { makeGroup } from './groups.js';
import { aMesh, type CellType, type Group, type Mesh } from './mesh.js';
import { referenceCell } from './reference.js';
import { topologies } from './topology.js';

function lowered(mesh: Mesh): Mesh {
  const blocks = mesh.blocks.map((block) => {
    const { linear, nodes } = referenceCell(block.type);
    const corners = referenceCell(linear).nodes.length;
    return { type: linear, nodes: block.nodes.filter((_, k) => k % nodes.length < corners) };
  });
  const keep = new Uint8Array(nodeCount(mesh)).fill(1);
  for (const { nodes } of mesh.blocks) for (const node of nodes) keep[node] = 0;
  for (const { nodes } of blocks) for (const node of nodes) keep[node] = 1;
  const kept = Array.from(keep.keys()).filter((node) => keep[node]);
  const index = new Int32Array(keep.length);
  for (const [k, node] of kept.entries()) index[node] = k;
  const renumber = (nodes: Int32Array) => nodes.filter((node) => keep[node]).map((node) => index[node]);
  const lower = ({ cells, facets, nodes, edges }: Group): Group => {
    const whole = edges?.filter((node, k) => keep[node] && keep[edges[k ^ 1]]);
    return { cells, facets, nodes: renumber(nodes), ...(whole && { edges: renumber(whole) }) };
  };
  const { labels } = mesh;
  return {
    dimension: mesh.dimension,
    coordinates: mesh.coordinates.filter((_, k) => keep[Math.floor(k / mesh.dimension)]),
    blocks: blocks.map(({ type, nodes }) => ({ type, nodes: renumber(nodes) })),
    groups: new Map([...mesh.groups].map(([name, members]) => [name, lower(members)])),
    ...(labels && { labels: { cells: labels.cells, nodes: kept.map((node) => labels.nodes[node]) } }),
  };
}

function quadraticType(type: CellType, serendipity: boolean): CellType {
  const { shape, degree } = referenceCell(type);
  const { corners, edges, centres } = topologies[shape];
  return degree === 2
    ? type
    : (`${shape}${corners.length + edges.length + (serendipity ? 0 : centres.length)}` as CellType);
}

const keyOf = (corners: number[]) => corners.toSorted((a, b) => a - b).join();

/**
 * Gives the groups their new nodes. Cells, facets and edges say exactly which. A bare set of nodes takes each new node
 * whose corners it holds, but a set on the boundary stays there, or it would cut across the body at its corners.
 */
function raiseGroups(old: Mesh, mesh: Mesh, between: Map<string, number>, added: number[][]): void {
  let boundary: Set<number> | undefined;
  for (const [name, members] of old.groups) {
    const { cells, facets, edges = [] } = members;
    const nodes = Array.from(members.nodes);
    const explained = new Set(makeGroup(old, { cells, facets, nodes: edges }).nodes);
    for (let k = 0; k < edges.length; k += 2) {
      const middle = between.get(keyOf([edges[k], edges[k + 1]]));
      if (middle !== undefined) nodes.push(middle);
    }
    if (edges.length === 0 && explained.size < nodes.length) {
      boundary ??= new Set(makeGroup(mesh, { facets: boundaryFacets(mesh) }).nodes);
      const outside = boundary;
      const held = new Set(nodes);
      const staysOutside = nodes.every((node) => outside.has(node)) && held.size < nodeCount(old);
      added.forEach((corners, k) => {
        const node = nodeCount(old) + k;
        const bare = corners.every((corner) => held.has(corner)) && corners.some((corner) => !explained.has(corner));
        if (bare && (!staysOutside || outside.has(node))) nodes.push(node);
      });
    }
    mesh.groups.set(name, makeGroup(mesh, { ...members, nodes }));
  }
}

function raised(mesh: Mesh, serendipity: boolean): Mesh {
  const between = new Map<string, number>();
  forEachCell(mesh, (_, { parents }, nodes, offset) =>
    parents.forEach((corners, a) => {
      if (corners.length > 1) between.set(keyOf(corners.map((corner) => nodes[offset + corner])), nodes[offset + a]);
    }),
  );
  const added: number[][] = [];
  const nodeBetween = (corners: number[]) => {
    if (corners.length === 1) return corners[0];
    return memo(between, keyOf(corners), () => {
      const node = nodeCount(mesh) + added.length;
      added.push(corners);
      return node;
    });
  };
  const blocks = mesh.blocks.map((block) => {
    const type = quadraticType(block.type, serendipity);
    if (type === block.type) return block;
    const { parents } = referenceCell(type);
    const n = referenceCell(block.type).nodes.length;
    const nodes = Int32Array.from({ length: blockSize(block) * parents.length }, (_, k) => {
      const offset = Math.floor(k / parents.length) * n;
      return nodeBetween(parents[k % parents.length].map((corner) => block.nodes[offset + corner]));
    });
    return { type, nodes };
  });
  const coordinates = new Float64Array(mesh.coordinates.length + added.length * mesh.dimension);
  coordinates.set(mesh.coordinates);
  added.forEach((corners, k) => {
    const weights = corners.map(() => 1 / corners.length);
    coordinates.set(interpolate(mesh, corners, weights), mesh.coordinates.length + k * mesh.dimension);
  });
  const result: Mesh = { dimension: mesh.dimension, coordinates, blocks, groups: new Map() };
  if (mesh.labels) {
    const nodes = Array.from(mesh.labels.nodes);
    const last = nodes.reduce((a, b) => Math.max(a, b), 0);
    result.labels = { cells: mesh.labels.cells, nodes: nodes.concat(added.map((_, k) => last + 1 + k)) };
  }
  raiseGroups(mesh, result, between, added);
  return result;
}

export const aMeshDegree = is.labelled(
  'The degree of a mesh',
  is.numberThat('1 or 2', (degree) => degree === 1 || degree === 2),
);

export const degreeOptions = is.record('option', {
  /** At degree 2, leaves out the nodes inside faces and cells. */
  serendipity: is.optional(is.boolean),
});

/**
 * The same cells and groups at another degree. Raising appends nodes on straight edges and leaves quadratic cells as
 * they are; lowering removes the nodes that are not corners.
 */
export function withDegree(mesh: Mesh, degree: number, options: is.Infer<typeof degreeOptions> = {}): Mesh {
  is.check(aMesh, mesh, 'The first argument of withDegree');
  is.check(aMeshDegree, degree, 'The degree');
  is.check(degreeOptions, options, 'The options of withDegree');
  if (mesh.blocks.every(({ type }) => referenceCell(type).degree === degree)) return mesh;
  if (degree === 1) return lowered(mesh);
  const incomplete: CellType[] = ['quad8', 'hex20', 'wedge15', 'pyramid13'];
  return raised(mesh, options.serendipity || mesh.blocks.some(({ type }) => incomplete.includes(type)));
}
