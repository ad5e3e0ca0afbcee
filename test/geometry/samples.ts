import { boxMesh, lineMesh, rectangleMesh, referenceCell } from '../../src/geometry/index.js';

/** A box of sides 2, 3 and 4, as far as the type's dimension goes, and its measure. */
export function sample(type, divisions = 2) {
  const { shape, dimension, degree } = referenceCell(type);
  const serendipity = ['quad8', 'hex20', 'wedge15', 'pyramid13'].includes(type);
  const size = [2, 3, 4].slice(0, dimension);
  const mesh = [lineMesh, rectangleMesh, boxMesh][dimension - 1]({ divisions, size, cell: shape, degree, serendipity });
  return { mesh, measure: size.reduce((a, b) => a * b) };
}
