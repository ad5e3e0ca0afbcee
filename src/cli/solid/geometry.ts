// The mesh or spline file of `solid`, and its groups by the names that the user typed.
import { InputError } from '../../../transforms/errors.js';
import { withGroup } from '../../geometry/groups.js';
import type { Mesh } from '../../geometry/mesh.js';
import { readMesh } from '../../io/read-mesh.js';
import { type SplineDomain, splineDomain } from '../../spaces/spline/index.js';
import { arm } from './arm.js';

export interface Geometry {
  /** A mesh gains a group such as `xmin` when `groups` is first asked for it. */
  mesh: Mesh | SplineDomain;
  /** The groups of a list between commas. */
  groups(text: string): string[];
  holdsCells(group: string): boolean;
  /** The known names, for a message. */
  hint: string;
}

const split = (text: string): string[] => text.split(',').flatMap((name) => name.trim() || []);

/** `xmin` to `zmax`: the facets on a side of the bounding box, or the nodes where the mesh only touches it. */
function withSide(mesh: Mesh, name: string): Mesh {
  const axis = 'xyz'.indexOf(name[0]);
  const values = mesh.coordinates.filter((_, k) => k % mesh.dimension === axis).sort();
  const low = values[0];
  const high = values[values.length - 1];
  const isThere = (x: number[]): boolean =>
    Math.abs(x[axis] - (name.endsWith('min') ? low : high)) <= 1e-6 * (high - low);
  try {
    return withGroup(mesh, name, { facets: isThere });
  } catch {
    return withGroup(mesh, name, { nodes: isThere });
  }
}

function meshGeometry(given: Mesh): Geometry {
  const sides = [...'xyz'.slice(0, given.dimension)].flatMap((axis) => [`${axis}min`, `${axis}max`]);
  const own = [...given.groups.keys()];
  const byPosition = ['all', ...sides].filter((name) => !own.includes(name));
  const hint = `Known: ${own.join(', ') || 'none in the file'}; and by position: ${byPosition.join(', ')}.`;
  const named = (name: string): string | undefined =>
    own.find((one) => one === name) ?? own.find((one) => one.replace(/\s/g, '_') === name);
  const find = (name: string): string => {
    if (named(name)) return named(name)!;
    if (name !== 'all' && !sides.includes(name)) throw new InputError(`Unknown group "${name}". ${hint}`);
    if (!geometry.mesh.groups.has(name))
      geometry.mesh =
        name === 'all' ? withGroup(geometry.mesh, name, { cells: () => true }) : withSide(geometry.mesh, name);
    return name;
  };
  const geometry = {
    mesh: given,
    hint,
    groups: (text: string): string[] => (named(text) ? [text] : split(text)).map(find),
    holdsCells: (group: string): boolean => geometry.mesh.groups.get(group)!.cells.length > 0,
  };
  return geometry;
}

async function splineGeometry(file: string, elements: number): Promise<Geometry> {
  const { readSplines } = await import('../../io/spline/index.js');
  const shape = readSplines(file);
  const { degrees, points } = shape.patches[0];
  const flat =
    degrees.length === 2 && points[0].length === 3 && shape.patches.every((one) => one.points.every((x) => !x[2]));
  const groups = { all: { patches: [...shape.patches.keys()] } };
  const mesh = splineDomain(shape, { elements, groups, ...(flat && { dimension: 2 }) });
  return {
    mesh,
    hint: 'The sides of splines are left, right, bottom, top, back and front, or patch0.left and so on.',
    groups: (text) => split(text).filter((group) => mesh.parts(group)),
    holdsCells: (group) => mesh.parts(group)[0]?.side === undefined,
  };
}

/** Without a file, the geometry is the built-in arm. */
export async function geometryFrom(file: string, elements: number): Promise<Geometry> {
  if (/\.(xml|txt)$/i.test(file)) return splineGeometry(file, elements);
  return meshGeometry(file ? readMesh(file) : arm());
}
