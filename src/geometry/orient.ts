import { InputError } from '../../transforms/errors.js';
import { cellAt, cellCount, cellLabel, forEachCell } from './cells.js';
import { overlappingCells } from './facets.js';
import { makeGroup } from './groups.js';
import { cellJacobian, measureRatio } from './jacobian.js';
import type { Mesh } from './mesh.js';
import { nodeAt, referenceCell, type ReferenceCell } from './reference.js';

/** The permutation of a cell's nodes that reverses its orientation: x and y swap, or a line turns round. */
export const mirroredNodes = ({ nodes }: ReferenceCell): number[] =>
  nodes.map(([x, y, ...z]) => nodeAt(nodes, y === undefined ? [1 - x] : [y, x, ...z]));

/** 1 for each cell whose Jacobian is negative at its centroid. */
function negativeCells(mesh: Mesh): Uint8Array {
  const negative = new Uint8Array(cellCount(mesh));
  const J = new Float64Array(9);
  let gradients: number[][] = [];
  forEachCell(mesh, (cell, reference, nodes, offset) => {
    if (offset === 0) gradients = reference.basis(reference.centroid, 1).slice(1);
    cellJacobian(mesh, nodes, offset, gradients, J);
    if (measureRatio(J, reference.dimension, mesh.dimension) < 0) negative[cell] = 1;
  });
  return negative;
}

function mirrorCells(mesh: Mesh, chosen: Uint8Array): Mesh {
  const mirrors = new Map(mesh.blocks.map(({ type }) => [type, mirroredNodes(referenceCell(type))]));
  const blocks = mesh.blocks.map(({ type, nodes }) => ({ type, nodes: nodes.slice() }));
  const mirrored: Mesh = { ...mesh, blocks, groups: new Map() };
  const old = new Int32Array(27);
  forEachCell(mirrored, (cell, { type }, nodes, offset) => {
    if (!chosen[cell]) return;
    const mirror = mirrors.get(type)!;
    for (let a = 0; a < mirror.length; a++) old[a] = nodes[offset + a];
    for (let a = 0; a < mirror.length; a++) nodes[offset + a] = old[mirror[a]];
  });
  const mirroredFacet = (cell: number, facet: number) => {
    const { type, facets } = cellAt(mesh, cell).reference;
    const corners = facets[facet].corners.map((corner) => mirrors.get(type)![corner]);
    return facets.findIndex((other) => corners.every((corner) => other.corners.includes(corner)));
  };
  for (const [name, members] of mesh.groups) {
    const facets = members.facets.map((value, k, pairs) =>
      k % 2 === 1 && chosen[pairs[k - 1]] ? mirroredFacet(pairs[k - 1], value) : value,
    );
    mirrored.groups.set(name, makeGroup(mirrored, { ...members, facets }));
  }
  return mirrored;
}

/** Renumbers a mesh that is a mirror image as a whole. Any other is returned as it is. */
export function unmirrored(mesh: Mesh): Mesh {
  const negative = negativeCells(mesh);
  return negative.includes(0) ? mesh : mirrorCells(mesh, negative);
}

/**
 * Renumbers the cells of negative orientation. A cell that is merely numbered clockwise then fits its neighbours;
 * one that is folded over them does not, and is an error.
 */
export function oriented(mesh: Mesh): Mesh {
  const negative = negativeCells(mesh);
  if (!negative.includes(1)) return mesh;
  const result = mirrorCells(mesh, negative);
  const overlap = negative.includes(0) && overlappingCells(result);
  if (overlap) {
    const [first, second] = overlap.map((cell) => cellLabel(mesh, cell));
    throw new InputError(`The mesh is tangled: elements ${first} and ${second} overlap. Move their nodes or remesh.`);
  }
  return result;
}
