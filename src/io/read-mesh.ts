import { extname } from 'node:path';
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import type { Mesh } from '../geometry/mesh.js';
import { readAbaqus } from './abaqus/read.js';
import { readInput } from './files.js';
import { finishMesh } from './finish-mesh.js';
import { readGmsh } from './gmsh/read.js';
import { decodeText } from './text.js';

/** Reads a Gmsh or Abaqus mesh. The content tells the format, or else the extension. */
export function readMesh(path: string): Mesh {
  is.check(is.text, path, 'The path of readMesh');
  const bytes = readInput(path);
  const start = decodeText(bytes.subarray(0, 4096)).trimStart();
  if (bytes.length < 4096 && start === '') throw new InputError(`${path} is empty.`);
  const extension = extname(path).toLowerCase();
  if (start.startsWith('*') || extension === '.inp') return finishMesh(readAbaqus(path, bytes), path);
  if (start.startsWith('$') || start.includes('$MeshFormat')) return finishMesh(readGmsh(path, bytes), path);
  const hint = extension === '.geo' ? ` It is a geometry: mesh it first, with "gmsh -3 ${path}".` : '';
  throw new InputError(
    `${path}, line 1: this is neither a Gmsh mesh, which starts with $MeshFormat, nor an Abaqus .inp file.${hint}`,
  );
}
