// The spaces of a solid: the displacement's, and a pressure space that is stable with it.
import { InputError } from '../../../transforms/errors.js';
import { withDegree } from '../../geometry/degree.js';
import type { Mesh } from '../../geometry/mesh.js';
import { referenceCell } from '../../geometry/reference.js';
import { type Context, defaultContext } from '../../solvers/context.js';
import { cellLinears } from '../../spaces/cell-linears.js';
import { cellConstants } from '../../spaces/discontinuous.js';
import { lagrange, type MeshDomain } from '../../spaces/mesh-domain.js';
import type { Space } from '../../spaces/space.js';
import { type SplineDomain, splines } from '../../spaces/spline/index.js';
import { flowsAtFiniteStrain } from './moduli.js';
import { type Body, type SolidKinematics, type SolidOptions } from './options.js';

type Spaces = { space: Space; pressure?: Space };

/**
 * A continuous pressure holds the volume only on average over several cells. Once a metal flows, next to nothing resists
 * the other changes of volume, and the stress makes them unstable. A pressure of each cell's own holds them.
 */
function needsCellPressure({ law, laws = {} }: SolidOptions, warn: Context['warn']): boolean {
  const flows = [law, ...Object.values(laws)].some((one) => one?.kind === 'inelastic' && flowsAtFiniteStrain(one));
  if (!flows) return false;
  if (!defaultContext().replaysFirstRelease()) return true;
  warn(
    'The checkpoint has a continuous pressure, which is unstable in plastic flow. A new run would use a stable one.',
  );
  return false;
}

/** Taylor–Hood, or a pressure in each cell. Triangles and tetrahedra would lock with a linear one. */
function quadraticPressure(mesh: Mesh, { domain }: Space, byCell: boolean): Space {
  if (!byCell) return lagrange(mesh, 1);
  return mesh.blocks.every(({ type }) => /^(quad|hex)/.test(type)) ? cellLinears(domain) : cellConstants(domain);
}

/** Linear quadrilaterals and hexahedra get a constant pressure; other linear cells lock with it. */
function meshSpaces(given: Mesh, options: SolidOptions, mixed: boolean, warn: Context['warn']): Spaces {
  const { degree } = options;
  const mesh = degree === undefined ? given : withDegree(given, degree);
  const space = lagrange(mesh);
  if (!mixed) return { space };
  const linear = mesh.blocks.filter(({ type }) => referenceCell(type).degree === 1).map(({ type }) => type);
  if (!linear.length) return { space, pressure: quadraticPressure(mesh, space, needsCellPressure(options, warn)) };
  const unstable = linear.find((type) => type !== 'quad4' && type !== 'hex8');
  if (!unstable && space.degree === 1) return { space, pressure: cellConstants(space.domain) };
  warn(`The mixed form has no stable pressure on ${unstable ?? linear[0]} cells, so their degree is raised to 2.`);
  return meshSpaces(mesh, { ...options, degree: 2 }, true, warn);
}

/** Taylor–Hood for splines: the pressure is one degree lower, and as smooth as the displacement. */
function splineSpaces(domain: SplineDomain, options: SolidOptions, mixed: boolean, warn: Context['warn']): Spaces {
  const { degree: given } = options;
  const own = domain.geometry.space.degree;
  if (given !== undefined && given < own)
    throw new InputError(`The degree must be at least the geometry's, ${own}, or rigid turns would strain the solid.`);
  if (!mixed) return { space: splines(domain, { degree: given ?? own }) };
  if ((given ?? own) === 1) warn('The mixed form needs splines of degree 2, so the degree is raised.');
  const degree = Math.max(2, given ?? own);
  return {
    space: splines(domain, { degree, continuity: degree - 2 }),
    pressure: needsCellPressure(options, warn)
      ? cellLinears(domain)
      : splines(domain, { degree: degree - 1, rational: false }),
  };
}

function spacesOf(options: SolidOptions, mixed: boolean | Space, warn: Context['warn']): Spaces {
  const { mesh, degree, space } = options;
  if (!mesh === !space || (space && degree !== undefined))
    throw new InputError('A solid needs either a mesh, with an optional degree, or a space.');
  if (space && mixed === true)
    throw new InputError('With a space, "mixed" must be the space of the pressure. Or give a mesh and a degree.');
  let spaces: Spaces;
  if (space) spaces = { space };
  else if ('patches' in mesh!) spaces = splineSpaces(mesh, options, mixed === true, warn);
  else spaces = meshSpaces(mesh!, options, mixed === true, warn);
  return typeof mixed === 'object' ? { ...spaces, pressure: mixed } : spaces;
}

function kinematicsOf({ domain }: Space, given?: SolidKinematics): SolidKinematics {
  const { dimension, cellDimension } = domain;
  if (cellDimension < 2 || cellDimension < dimension)
    throw new InputError(
      `A solid needs volumes, or areas in a plane of constant z, but the cells are ${cellDimension === 1 ? 'lines' : 'surfaces in space'}.` +
        (cellDimension === 2 ? ' Gmsh saves the volume only if it is meshed and in a physical group.' : ''),
    );
  const kinematics = given ?? (dimension === 3 ? '3d' : 'plane-strain');
  if ((kinematics === '3d') !== (dimension === 3))
    throw new InputError(`The kinematics ${kinematics} does not fit a mesh of ${dimension} dimensions.`);
  return kinematics;
}

export function bodyOf(options: SolidOptions, warn: Context['warn']): Body & Spaces {
  const needless = options.mixed && options.kinematics === 'plane-stress';
  if (needless) warn('Plane stress does not lock, so the mixed form is not used.');
  const spaces = spacesOf(options, !needless && (options.mixed ?? false), warn);
  const { mesh } = spaces.space.domain as Partial<MeshDomain>;
  return { ...spaces, mesh, kinematics: kinematicsOf(spaces.space, options.kinematics) };
}
