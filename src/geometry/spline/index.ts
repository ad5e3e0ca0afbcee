export { derivativesAt, pointAt } from './checked-evaluation.js';
export { fitCurve, fitSurface } from './fit.js';
export { type Multipatch, multipatch, type SplineGeometry } from './multipatch.js';
export { type Patch, patch, withDimension } from './patch.js';
export { annulus, arc, box, circle, disc, extrude, rectangle, segment } from './primitives.js';
export { closestPoint, invert } from './project.js';
export { insertKnots, refine } from './refine.js';
export { boundaryOf, type Side } from './sides.js';
