// Loads and contact as terms.
import { InputError } from '../../../transforms/errors.js';
import { add, cofactor, dot, identity, matvec } from '../../../transforms/math/tensor.js';
import { boundaryFacets, facetKeys } from '../../geometry/facets.js';
import { group, makeGroup } from '../../geometry/groups.js';
import { lagrange } from '../../spaces/mesh-domain.js';
import { meshRegion } from '../../spaces/mesh-regions.js';
import { givenKeys, refuseBoth } from '../conditions.js';
import { outOfPlaneLength, displacementGradient } from './kinematics.js';
import { nodeAt } from './nodes.js';
import {
  type AtPoint,
  type Body,
  type SolidContact,
  type SolidLoad,
  type SolidParameters,
  type SolidTerm,
  inBodyDimension,
} from './options.js';
import { requireGroup } from './regions.js';

const kinds = ['traction', 'bodyForce', 'force', 'pressure'] as const;

/** Refuses facets between two cells, which have no outward normal. */
function requireBoundary({ mesh, space }: Body, on: string, what: string): void {
  requireGroup(space.domain, on, 'facets', what);
  if (!mesh) return;
  const outside = new Set(facetKeys(boundaryFacets(mesh)));
  if (!facetKeys(group(mesh, on).facets).every((key) => outside.has(key)))
    throw new InputError(`${what} acts on the boundary, but "${on}" has facets between two cells.`);
}

/** The virtual work of a force density that does not follow the body. */
const deadLoad = (
  on: SolidTerm['on'],
  density: AtPoint<readonly number[]>,
  weight: (x: number[]) => number,
): SolidTerm => ({
  on,
  weak: (fields, { u: v }, at) => -at.load * weight(at.x) * dot(density(fields, at), v.value),
});

type Numbers = SolidParameters['loads'][number];

/** The nodes of the group, or the one at the position, share the force equally. */
function nodalForce(body: Body, { on, at: position }: SolidLoad, index: number): SolidTerm {
  const { mesh } = body;
  if (!mesh) throw new InputError('Splines have no nodes for a force. Give a traction.');
  const name = on ?? `load ${index}`;
  const nodes = position ? [nodeAt(body, lagrange(mesh), position, `Load ${index}`)] : group(mesh, name).nodes;
  const region = meshRegion({ ...mesh, groups: new Map([[name, makeGroup(mesh, { nodes })]]) }, name, 0);
  const count = region.blocks.reduce((sum, { sides }) => sum + sides[0].cells.length, 0);
  const share = (): number => 1 / count;
  return deadLoad(region, (_, at) => at.parameters.loads[index].force!, share);
}

function tractionLoad({ space, kinematics }: Body, { on, traction }: SolidLoad, index: number): SolidTerm {
  requireGroup(space.domain, on!, 'facets', 'A traction');
  const density: AtPoint<readonly number[]> = (_, at) =>
    typeof traction === 'function' ? traction(at.x, at.normal, at) : at.parameters.loads[index].traction!;
  return deadLoad(on, density, (x) => outOfPlaneLength(kinematics, x));
}

function bodyLoad({ space, kinematics }: Body, { on, bodyForce }: SolidLoad, index: number): SolidTerm {
  if (on !== undefined) requireGroup(space.domain, on, 'cells', 'A body force');
  const density: AtPoint<readonly number[]> = (_, at) =>
    typeof bodyForce === 'function' ? bodyForce(at.x, at) : at.parameters.loads[index].bodyForce!;
  return deadLoad(on, density, (x) => outOfPlaneLength(kinematics, x));
}

/** By Nanson's formula, n da = cof F · N dA. At small strain the body's shape does not change. */
function pressureLoad(body: Body, { on, pressure }: SolidLoad, index: number, small: boolean): SolidTerm {
  requireBoundary(body, on!, 'A pressure');
  const { kinematics } = body;
  return {
    on,
    weak({ u }, { u: v }, at) {
      const { x, normal } = at;
      const F = add(identity(3), displacementGradient(kinematics, u, x));
      const area = small ? normal : matvec(cofactor(F), [...normal, 0].slice(0, 3)).slice(0, normal.length);
      const p = typeof pressure === 'function' ? pressure(x, at) : at.parameters.loads[index].pressure!;
      return at.load * p * outOfPlaneLength(kinematics, x) * dot(area, v.value);
    },
  };
}

const termMakers = { traction: tractionLoad, bodyForce: bodyLoad, force: nodalForce, pressure: pressureLoad };

/** `small` says that every law of the body is for small strain. */
export function load(
  body: Body,
  given: SolidLoad,
  index: number,
  small: boolean,
): { terms: SolidTerm[]; numbers: Numbers } {
  refuseBoth(`Load ${index}`, given, ['on'], ['at']);
  const present = givenKeys(given, kinds);
  if (!present.length) throw new InputError(`A load needs one of: ${kinds.join(', ')}.`);
  const numbers: Numbers = {};
  for (const kind of present) {
    const what = kind === 'bodyForce' ? 'A body force' : `A ${kind}`;
    if (given.at && kind !== 'force') throw new InputError(`${what} cannot act at a point. Give a group, in "on".`);
    if (given.on === undefined && !given.at && kind !== 'bodyForce')
      throw new InputError(`${what} needs a group, in "on".`);
    const value = given[kind]!;
    if (typeof value === 'number') numbers.pressure = value;
    else if (typeof value !== 'function' && kind !== 'pressure') numbers[kind] = inBodyDimension(body, what, value);
  }
  return { terms: present.map((kind) => termMakers[kind](body, given, index, small)), numbers };
}

/** A penalty on the depth to which the facets' quadrature points enter the obstacle. */
export function contact(
  body: Body,
  given: SolidContact,
  index: number,
  shearModulus: number,
): { term: SolidTerm; depth: AtPoint<number>; numbers: SolidParameters['contact'][number] } {
  const { kinematics } = body;
  const { on, distance, travel = [0, 0, 0], stiffness = 100 * shearModulus } = given;
  // The default fails this test for a law that has no stiffness at rest.
  if (!(stiffness > 0)) throw new InputError(`The stiffness of a contact must be positive, not ${stiffness}.`);
  requireBoundary(body, on, 'Contact');
  const depth: AtPoint<number> = ({ u }, { x, load, parameters }) =>
    -distance(x.map((xi, i) => xi + u.value[i] - load * parameters.contact[index].travel[i]));
  const energy: AtPoint<number> = (fields, at) => {
    const d = depth(fields, at);
    const cellSize = Math.abs(at.jacobian) ** (1 / at.x.length);
    // A point that just touches has the stiffness already, so a body that rests on the obstacle is held.
    const penalty = d < -1e-12 * cellSize ? 0 : (0.5 * at.parameters.contact[index].stiffness * d * d) / cellSize;
    return outOfPlaneLength(kinematics, at.x) * penalty;
  };
  return { term: { on, energy }, depth, numbers: { travel: inBodyDimension(body, 'The travel', travel), stiffness } };
}
