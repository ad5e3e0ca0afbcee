// Schemas that the functions on spline domains share.
import * as is from '../../../transforms/schema.js';
import { aMesh } from '../../geometry/mesh.js';
import { aGeometry } from '../../geometry/spline/multipatch.js';
import type { SplineDomain, SplineSpace } from './types.js';

function howToMakeDomain(value: unknown): string | undefined {
  if (aMesh.accepts(value)) return 'On a mesh, use lagrange(mesh).';
  const isSpace = 'domain' in Object(value);
  return aGeometry.accepts(value) && !isSpace ? 'Make one with splineDomain(geometry).' : undefined;
}

export const aSplineDomain = is.made<SplineDomain>(
  'a spline domain',
  (value) => 'topology' in value && 'cells' in value,
  howToMakeDomain,
);

export const aSplineSpace = is.made<SplineSpace>(
  'a space of tensor-product splines',
  (value) => 'patches' in value && typeof value.tabulate === 'function',
  (value) => (aGeometry.accepts(value) ? 'Make one with splines(domain, { degree }).' : undefined),
);
