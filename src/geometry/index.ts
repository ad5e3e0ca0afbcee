export { cellCount, nodeCount } from './cells.js';
export { withDegree } from './degree.js';
export { facetNodes } from './facets.js';
export { boxMesh, lineMesh, mapMesh, rectangleMesh } from './generate.js';
export { group } from './groups.js';
export { multiIndices } from './multi-index.js';
export { quadrature } from './quadrature.js';
export { cellTypes, referenceCell } from './reference.js';
export { measure, summarize } from './summary.js';
