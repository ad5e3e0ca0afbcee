// The geometry of a state as a file: a mesh for Gmsh, and splines as G+Smo XML.
import { extname } from 'node:path';
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { aState } from '../assembly/schemas.js';
import type { State } from '../assembly/terms.js';
import { aProblemOrSpace } from '../design/shape/net.js';
import type { MeshDomain } from '../spaces/mesh-domain.js';
import type { Domain } from '../spaces/space.js';
import type { SplineDomain } from '../spaces/spline/index.js';
import { writeGmsh } from './gmsh/write.js';
import { writeSplines } from './spline/index.js';

export const shapeExtension = (domain: Domain): string => ('mesh' in domain ? '.msh' : '.xml');

/** Writes the geometry of a state with its groups: a mesh for Gmsh, and splines as G+Smo XML. */
export function writeShape(path: string, problem: { domain: Domain }, state: State): void {
  is.check(is.text, path, 'The path of writeShape');
  is.check(aProblemOrSpace, problem, 'The second argument of writeShape');
  is.check(aState, state, 'The third argument of writeShape');
  const { domain } = problem;
  if (extname(path) !== shapeExtension(domain))
    throw new InputError(`This shape is written as a ${shapeExtension(domain)} file, which ${path} is not.`);
  if ('mesh' in domain) writeGmsh(path, { ...(domain as MeshDomain).mesh, coordinates: state.geometry });
  else writeSplines(path, (domain as SplineDomain).shape(state.geometry));
}
