export { constrained } from '../constrained.js';
export { splineDomain } from './domain.js';
export { grevilleRegion } from './greville.js';
export { interfaceRegion } from './interface-region.js';
export { pointsAt, type Site } from './regions.js';
export { requireSmoothness, splines } from './splines.js';
export type { SplineDomain, SplineSpace } from './types.js';
export { vanishing } from './vanishing.js';
