// A mesh as a domain, and the Lagrange spaces on it.
import { InputError } from '../../transforms/errors.js';
import { blockSize, cellAt, cellLabel, nodeCount, position } from '../geometry/cells.js';
import { withDegree } from '../geometry/degree.js';
import { group } from '../geometry/groups.js';
import { locate } from '../geometry/locate.js';
import type { Mesh } from '../geometry/mesh.js';
import { formatPoint } from '../geometry/points.js';
import { referenceCell } from '../geometry/reference.js';
import { summarize } from '../geometry/summary.js';
import { fromTriplets } from '../linalg/sparse.js';
import { meshRegion, nodalPoints } from './mesh-regions.js';
import type { Domain, Points, Space, Table, Trace } from './space.js';

export interface MeshDomain extends Domain {
  mesh: Mesh;
}

/** The nodes of some cells of one type, cell by cell. */
function nodesOf(mesh: Mesh, cells: Int32Array): Int32Array {
  const { block, index, reference } = cellAt(mesh, cells[0]);
  const n = reference.nodes.length;
  const first = cells[0] - index;
  const nodes = new Int32Array(cells.length * n);
  cells.forEach((cell, e) => {
    if (cell < first || cell >= first + blockSize(block))
      throw new InputError('The cells of one block of points must be of one type.');
    for (let a = 0; a < n; a++) nodes[e * n + a] = block.nodes[(cell - first) * n + a];
  });
  return nodes;
}

/** A table from a basis on the reference cell, `[derivative][function]`. */
export function tableFrom(
  { cells, perCell, xi }: Points,
  dimension: number,
  nodes: Int32Array,
  basis: (xi: number[]) => number[][],
): Table {
  const count = xi.length / dimension;
  const values = Array.from({ length: count }, (_, q) =>
    basis([...xi.subarray(q * dimension, (q + 1) * dimension)]).flat(),
  );
  const tableOf = count > perCell ? cells.map((_, e) => e) : undefined;
  return { functions: nodes.length / cells.length, nodes, values: Float64Array.from(values.flat()), tableOf };
}

function traceOn(geometry: Mesh, own: Mesh, name?: string): Trace {
  const nodes =
    name === undefined ? Int32Array.from({ length: nodeCount(own) }, (_, node) => node) : group(own, name).nodes;
  const rowOf = new Int32Array(nodeCount(own)).fill(-1);
  nodes.forEach((node, row) => (rowOf[node] = row));
  const [rows, columns, weights] =
    own === geometry ? [[...nodes.keys()], [...nodes], [...nodes].fill(1)] : [[], [], []];
  for (const { points, nodes: local } of own === geometry ? [] : nodalPoints(own)) {
    const { reference } = cellAt(geometry, points.cells[0]);
    const basis = cellAt(own, points.cells[0]).reference.nodes.map((xi) => reference.basis(xi, 0)[0]);
    const corners = nodesOf(geometry, points.cells);
    local.forEach((node, k) => {
      if (rowOf[node] < 0) return;
      basis[k % points.perCell].forEach((weight, a) => {
        rows.push(rowOf[node]);
        columns.push(corners[Math.floor(k / points.perCell) * reference.nodes.length + a]);
        weights.push(weight);
      });
      rowOf[node] = -1;
    });
  }
  return {
    nodes,
    sampling: fromTriplets(nodes.length, nodeCount(geometry), rows, columns, weights),
    fit: (values) => values,
  };
}

const degreeOf = (mesh: Mesh): number => Math.max(...mesh.blocks.map(({ type }) => referenceCell(type).degree));

/** The space whose nodes are those of `own`, a mesh with the domain's cells. */
const nodalSpace = (domain: MeshDomain, own: Mesh): Space => ({
  domain,
  size: nodeCount(own),
  degree: degreeOf(own),
  tabulate(points, order) {
    const { reference } = cellAt(own, points.cells[0]);
    return tableFrom(points, reference.dimension, nodesOf(own, points.cells), (xi) => reference.basis(xi, order));
  },
  trace: (name) => traceOn(domain.mesh, own, name),
  describe: (node) => `node ${own.labels?.nodes[node] ?? node} at ${formatPoint(position(own, node))}`,
});

const domains = new WeakMap<Mesh, MeshDomain>();

export function meshDomain(mesh: Mesh): MeshDomain {
  if (domains.has(mesh)) return domains.get(mesh)!;
  const { invalid, worst } = summarize(mesh);
  if (invalid)
    throw new InputError(
      `The mesh has ${invalid} inverted or flat element${invalid > 1 ? 's' : ''}; the worst is element ${worst.label}. Mend the mesh first.`,
    );
  const domain = {
    mesh,
    dimension: mesh.dimension,
    cellDimension: referenceCell(mesh.blocks[0].type).dimension,
    region: (name, rule) => meshRegion(mesh, name, rule),
    plot: () => ({ mesh, blocks: nodalPoints(mesh) }),
    locate: (x, coordinates = mesh.coordinates) => locate({ ...mesh, coordinates }, x),
    describe: (cell) => `element ${cellLabel(mesh, cell)}`,
  } as MeshDomain;
  domain.geometry = { space: nodalSpace(domain, mesh), coefficients: mesh.coordinates };
  domains.set(mesh, domain);
  return domain;
}

/** Continuous Lagrange elements of degree 1 or 2; by default the mesh's own, which is isoparametric. */
export function lagrange(mesh: Mesh, degree?: number): Space {
  const domain = meshDomain(mesh);
  const own = degree === undefined ? mesh : withDegree(mesh, degree);
  return own === mesh ? domain.geometry.space : nodalSpace(domain, own);
}
