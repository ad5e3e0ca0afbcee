// The public entry `pistou/splines`: spline geometry, its files, and spaces on it.
export {
  annulus,
  arc,
  boundaryOf,
  box,
  circle,
  closestPoint,
  derivativesAt,
  disc,
  extrude,
  fitCurve,
  fitSurface,
  insertKnots,
  invert,
  type Multipatch,
  multipatch,
  type Patch,
  patch,
  pointAt as positionAt,
  rectangle,
  refine,
  segment,
} from './geometry/spline/index.js';
export { readSplines, writeSplines } from './io/spline/index.js';
export {
  constrained,
  grevilleRegion,
  interfaceRegion,
  type SplineDomain,
  splineDomain,
  type SplineSpace,
  splines,
  vanishing,
} from './spaces/spline/index.js';
export { dispersionRule } from './geometry/dispersion.js';
export { twoPointRegion } from './spaces/spline/dispersion.js';
export { approximateC1 } from './spaces/smooth/approximate-c1.js';
export { withBoundary } from './spaces/smooth/boundary.js';
export { exactC2 } from './spaces/smooth/c2.js';
export { mixedDegree } from './spaces/smooth/mixed-degree.js';
export { scaledBoundary, type ScaledBoundarySpace } from './spaces/scaled-boundary/space.js';
export { readOutline } from './io/outline.js';
