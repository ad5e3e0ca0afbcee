import { boxMesh, joinMeshes, lagrange, mapMesh, rectangleMesh } from 'pistou/fem';

export const equalOrder = (mesh) => ({ velocity: lagrange(mesh), pressure: lagrange(mesh), stabilisation: 'full' });
export const taylorHood = (mesh) => ({ velocity: lagrange(mesh), pressure: lagrange(mesh, 1) });

/** Two unit cubes, the second moved from its place in front of the first. */
export const stacked = (move, cells = ['hex', 'hex'], divisions = [2, 3]) =>
  joinMeshes({
    a: boxMesh({ divisions: divisions[0], cell: cells[0] }),
    b: mapMesh(boxMesh({ divisions: divisions[1], cell: cells[1], origin: [0, 0, 1] }), move),
  });

/** The unit square of Helmig et al., section 4.1, with 4n or 3n cells along each quarter. */
export function fourBlocks(n) {
  const block = (cells, x, y) => rectangleMesh({ divisions: cells * n, size: 0.5, origin: [x / 2, y / 2] });
  return {
    mesh: joinMeshes({ sw: block(3, 0, 0), se: block(4, 1, 0), nw: block(4, 0, 1), ne: block(3, 1, 1) }),
    inner: ['sw.right', 'se.left', 'nw.right', 'ne.left', 'sw.top', 'nw.bottom', 'se.top', 'ne.bottom'],
    /** Those across x, and then those across y. */
    outer: ['sw.left', 'nw.left', 'se.right', 'ne.right', 'sw.bottom', 'se.bottom', 'nw.top', 'ne.top'],
  };
}
