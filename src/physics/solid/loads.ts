// Loads and contact as terms.
import { InputError, requireKeys } from '../../../transforms/errors.js';
import { add, cofactor, dot, identity, matvec } from '../../../transforms/math/tensor.js';
import { boundaryFacets } from '../../geometry/facets.js';
import { group, makeGroup } from '../../geometry/groups.js';
import { meshRegion } from '../../spaces/mesh-regions.js';
import { breadth, displacementGradient } from './kinematics.js';
import {
  type AtPoint,
  type Body,
  type SolidContact,
  type SolidLoad,
  type SolidParameters,
  type SolidTerm,
  vectorIn,
} from './options.js';
import { requireGroup } from './regions.js';

const kinds = ['traction', 'bodyForce', 'force', 'pressure'] as const;

/** A facet between two cells has no outside. */
function requireBoundary({ mesh, space }: Body, on: string, what: string): void {
  requireGroup(space.domain, on, 'facets', what);
  if (!mesh) return;
  const keys = (pairs: Int32Array): number[] =>
    Array.from({ length: pairs.length / 2 }, (_, k) => 8 * pairs[2 * k] + pairs[2 * k + 1]);
  const outside = new Set(keys(boundaryFacets(mesh)));
  if (!keys(group(mesh, on).facets).every((key) => outside.has(key)))
    throw new InputError(`${what} acts on the boundary, but "${on}" has facets between two cells.`);
}

/** The virtual work of a force density that does not follow the body. */
const dead = (on: SolidTerm['on'], density: AtPoint<number[]>, weight: (x: number[]) => number): SolidTerm => ({
  on,
  weak: (fields, { u: v }, at) => -at.load * weight(at.x) * dot(density(fields, at), v.value),
});

function nodalForce({ mesh }: Body, on: string, index: number): SolidTerm {
  if (!mesh) throw new InputError('Splines have no nodes for a force. Give a traction.');
  const nodes = makeGroup(mesh, { nodes: group(mesh, on).nodes });
  const region = meshRegion({ ...mesh, groups: new Map([[on, nodes]]) }, on, 0);
  const count = region.blocks.reduce((sum, { sides }) => sum + sides[0].cells.length, 0);
  const share = (): number => 1 / count;
  return dead(region, (_, at) => at.parameters.loads[index].force!, share);
}

/** By Nanson's formula, n da = cof F · N dA. At small strain the body's shape does not change. */
function pressure({ kinematics }: Body, on: string, index: number, small: boolean): SolidTerm {
  return {
    on,
    weak({ u }, { u: v }, { x, normal, load, parameters }) {
      const F = add(identity(3), displacementGradient(kinematics, u, x));
      const area = small ? normal : matvec(cofactor(F), [...normal, 0].slice(0, 3)).slice(0, normal.length);
      return load * parameters.loads[index].pressure! * breadth(kinematics, x) * dot(area, v.value);
    },
  };
}

/** `small` says that every law of the body is for small strain. */
export function load(
  body: Body,
  given: SolidLoad,
  index: number,
  small: boolean,
): { terms: SolidTerm[]; numbers: SolidParameters['loads'][number] } {
  requireKeys('key of a load', given, ['on', ...kinds]);
  const { kinematics } = body;
  const present = kinds.filter((kind) => given[kind] !== undefined);
  if (!present.length) throw new InputError(`A load needs one of: ${kinds.join(', ')}.`);
  const numbers: SolidParameters['loads'][number] = {};
  const terms = present.map((kind): SolidTerm => {
    const what = kind === 'bodyForce' ? 'A body force' : `A ${kind}`;
    const on = given.on!;
    if (on === undefined && kind !== 'bodyForce') throw new InputError(`${what} needs a group, in "on".`);
    if (kind === 'pressure') {
      requireBoundary(body, on, what);
      numbers.pressure = given.pressure;
      return pressure(body, on, index, small);
    }
    const size = given[kind]!;
    if (typeof size !== 'function') numbers[kind] = vectorIn(body, what, size);
    if (kind === 'force') return nodalForce(body, on, index);
    if (on !== undefined) requireGroup(body.space.domain, on, kind === 'traction' ? 'facets' : 'cells', what);
    const density: AtPoint<number[]> = (_, at) =>
      typeof size === 'function' ? size(at.x, kind === 'traction' ? at.normal : []) : at.parameters.loads[index][kind]!;
    return dead(on, density, (x) => breadth(kinematics, x));
  });
  return { terms, numbers };
}

/** A penalty on the depth to which the facets' quadrature points enter the obstacle. */
export function contact(
  body: Body,
  given: SolidContact,
  index: number,
  shearModulus: number,
): { term: SolidTerm; depth: AtPoint<number>; numbers: SolidParameters['contact'][number] } {
  requireKeys('key of a contact', given, ['on', 'distance', 'travel', 'stiffness']);
  const { kinematics } = body;
  const { on, distance, travel = [0, 0, 0], stiffness = 100 * shearModulus } = given;
  if (typeof distance !== 'function') throw new InputError('A contact needs the function "distance".');
  if (!(stiffness > 0)) throw new InputError(`The stiffness of a contact must be positive, not ${stiffness}.`);
  requireBoundary(body, on, 'Contact');
  const depth: AtPoint<number> = ({ u }, { x, load, parameters }) =>
    -distance(x.map((xi, i) => xi + u.value[i] - load * parameters.contact[index].travel[i]));
  const energy: AtPoint<number> = (fields, at) => {
    const d = depth(fields, at);
    const cellSize = Math.abs(at.jacobian) ** (1 / at.x.length);
    // A point that just touches has the stiffness already, so a body that rests on the obstacle is held.
    const penalty = d < -1e-12 * cellSize ? 0 : (0.5 * at.parameters.contact[index].stiffness * d * d) / cellSize;
    return breadth(kinematics, at.x) * penalty;
  };
  return { term: { on, energy }, depth, numbers: { travel: vectorIn(body, 'The travel', travel), stiffness } };
}
