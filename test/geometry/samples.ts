import { forEachCell } from '../../src/geometry/cells.js';
import { boxMesh, lineMesh, rectangleMesh, referenceCell } from '../../src/geometry/index.js';

/** A box of sides 2, 3 and 4, as far as the type's dimension goes, and its measure. */
export function sample(type, divisions = 2) {
  const { shape, dimension, degree } = referenceCell(type);
  const serendipity = ['quad8', 'hex20', 'wedge15', 'pyramid13'].includes(type);
  const size = [2, 3, 4].slice(0, dimension);
  const mesh = [lineMesh, rectangleMesh, boxMesh][dimension - 1]({ divisions, size, cell: shape, degree, serendipity });
  return { mesh, measure: size.reduce((a, b) => a * b) };
}

/** The facets between two cells, four numbers each: the lower cell, its facet, the other cell, its facet. */
export function interiorFacets(mesh) {
  const seen = new Map();
  const pairs = [];
  forEachCell(mesh, (cell, { facets }, nodes, offset) =>
    facets.forEach(({ corners }, facet) => {
      const key = String(corners.map((corner) => nodes[offset + corner]).sort());
      if (seen.has(key)) pairs.push(...seen.get(key), cell, facet);
      seen.set(key, [cell, facet]);
    }),
  );
  return Int32Array.from(pairs);
}
