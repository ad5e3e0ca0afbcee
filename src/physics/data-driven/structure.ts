// A structure without a material: its kinematics, supports and loads. Laws and data are solved on the same one.
import { InputError } from '../../../transforms/errors.js';
import type { VectorAt } from '../../assembly/terms.js';
import { cellCount } from '../../geometry/cells.js';
import { group } from '../../geometry/groups.js';
import type { Mesh } from '../../geometry/mesh.js';
import { meshDomain } from '../../spaces/mesh-domain.js';
import type { Region } from '../../spaces/space.js';
import {
  type Conditions,
  groupName,
  type Load,
  loadsFrom,
  type StructureKind,
  type Support,
  supportsFrom,
  type Where,
} from './conditions.js';
import { checkConstraint, type Constraint, type NodalConstraint } from './constraint.js';
import { zeros } from './vectors.js';

export interface Kinematics {
  /** The number of strain components. */
  strains: number;
  /** The coordinates of each node at rest: its position, then any directors. */
  rest: number[][];
  /** The degree that quadrature integrates exactly. */
  rule: number;
  /** What the strain reads of a nodal field. */
  jet(field: VectorAt): number[][];
  /** From the jets of the displacement and of the coordinates at rest. */
  strain(u: number[][], rest: number[][]): number[];
  /** The virtual rotation of a node at `q` in the motion `v`, if nodes can turn. */
  spin?(q: number[], v: number[]): number[];
  /** Each element's cross-section. */
  area?: number | readonly number[];
  constraints?: readonly (Constraint & { on: Where })[];
}

/** Elements, supports and loads without a material. */
export interface Structure extends Omit<Kinematics, 'area' | 'constraints' | 'rule'> {
  mesh: Mesh;
  /** The material points, element by element. */
  points: Region;
  /** The element of each. */
  elements: number[];
  area: Float64Array;
  constraints: NodalConstraint[];
  supports: Support[];
  loads: Load[];
}

function areasOf(mesh: Mesh, area: Kinematics['area'] = 1): Float64Array {
  const count = cellCount(mesh);
  const all = typeof area === 'number' ? zeros(count).fill(area) : area;
  if (all.length !== count || !all.every((one) => one > 0 && one < Infinity))
    throw new InputError(`The area must be a positive number, or one for each of the ${count} elements.`);
  return Float64Array.from(all);
}

export function structureOf(
  kind: StructureKind,
  given: Mesh,
  conditions: Conditions,
  kinematics: Kinematics,
): Structure {
  const mesh = { ...given, groups: new Map(given.groups) };
  const { rest, spin, rule } = kinematics;

  const constrained = new Set<number>();
  const constraints = (kinematics.constraints ?? []).map(({ on, equations, basis }) => {
    const { nodes } = group(mesh, groupName(mesh, on));
    for (const node of nodes) {
      if (constrained.has(node)) throw new InputError(`Node ${node} has two constraints. Write them as one.`);
      constrained.add(node);
    }
    const constraint = { on: groupName(mesh, [...nodes]), nodes, equations, basis };
    checkConstraint(constraint, rest);
    return constraint;
  });

  if (!conditions.supports.length) throw new InputError('A structure needs supports.');
  const supports = conditions.supports.flatMap((support) => supportsFrom(mesh, support, rest[0].length));
  for (const { on } of supports)
    if (!spin && group(mesh, on).nodes.some((node) => constrained.has(node)))
      throw new InputError(`The support on ${on} holds a constrained node. Make it an equation of the constraint.`);
  const loads = (conditions.loads ?? []).flatMap((load) => loadsFrom(mesh, load, kind));

  const { name, blocks } = meshDomain(mesh).region(undefined, rule);
  const sorted = blocks.map(({ sides: [side], weights }) => ({
    sides: [{ ...side, cells: side.cells.toSorted() }],
    weights,
  }));
  const elements = sorted.flatMap(({ sides: [{ cells, perCell }] }) =>
    [...cells].flatMap((cell) => zeros(perCell).fill(cell)),
  );
  const area = areasOf(mesh, kinematics.area);
  return { ...kinematics, mesh, points: { name, blocks: sorted }, elements, area, constraints, supports, loads };
}
