// A structure without a material: its kinematics, supports and loads. Laws and data are solved on the same one.
import { InputError, requireKeys } from '../../../transforms/errors.js';
import type { Prescribed, VectorAt } from '../../assembly/terms.js';
import { cellCount, nodeCount } from '../../geometry/cells.js';
import { group, makeGroup } from '../../geometry/groups.js';
import type { Mesh } from '../../geometry/mesh.js';
import { meshDomain } from '../../spaces/mesh-domain.js';
import type { Region } from '../../spaces/space.js';
import { checkConstraint, type Constraint, type NodalConstraint } from './constraint.js';

/** A group's name, or nodes counted from 0. */
export type Where = string | readonly number[];

export interface Conditions {
  /** Without `components` all is held, a beam's directors too. `value` is a displacement. */
  supports: readonly { on: Where; components?: readonly number[]; value?: readonly number[] }[];
  /** Dead loads: on each node, or per length, area or volume of a group's cells or facets. */
  loads?: readonly { on: Where; force?: readonly number[]; moment?: readonly number[] }[];
}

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
  supports: (Pick<Prescribed, 'components' | 'value'> & { on: string })[];
  /** `amounts` is the force, then the moment. */
  loads: { on: string; amounts: number[] }[];
}

export function requireVector(what: string, vector: readonly number[], length: number): number[] {
  if (vector?.length === length && vector.every(Number.isFinite)) return [...vector];
  throw new InputError(`${what} must be an array of ${length} finite number${length > 1 ? 's' : ''}, not ${vector}.`);
}

export const zeros = (length: number): number[] => new Array<number>(length).fill(0);

function areasOf(mesh: Mesh, area: Kinematics['area'] = 1): Float64Array {
  const count = cellCount(mesh);
  const all = typeof area === 'number' ? zeros(count).fill(area) : area;
  if (all.length !== count || !all.every((one) => one > 0 && one < Infinity))
    throw new InputError(`The area must be a positive number, or one for each of the ${count} elements.`);
  return Float64Array.from(all);
}

export function structureOf(given: Mesh, conditions: Conditions, kinematics: Kinematics): Structure {
  const mesh = { ...given, groups: new Map(given.groups) };
  const { dimension } = mesh;
  const { rest, spin, rule } = kinematics;
  const named = (on: Where): string => {
    if (typeof on === 'string') return (group(mesh, on), on);
    if (!on?.length || !on.every((node) => Number.isInteger(node) && node >= 0 && node < nodeCount(mesh)))
      throw new InputError(`"on" must be a group's name, or nodes from 0 to ${nodeCount(mesh) - 1}, not [${on}].`);
    mesh.groups.set(`nodes ${on}`, makeGroup(mesh, { nodes: on }));
    return `nodes ${on}`;
  };

  const taken = new Set<number>();
  const constraints = (kinematics.constraints ?? []).map(({ on, equations, basis }) => {
    const { nodes } = group(mesh, named(on));
    const shared = nodes.find((node) => taken.has(node) || !taken.add(node));
    if (shared !== undefined) throw new InputError(`Node ${shared} has two constraints. Write them as one.`);
    const constraint = { on: named([...nodes]), nodes, equations, basis };
    checkConstraint(constraint, rest);
    return constraint;
  });

  if (!conditions.supports?.length) throw new InputError('A structure needs supports.');
  const supports = conditions.supports.map((support) => {
    requireKeys('key of a support', support, ['on', 'components', 'value']);
    const { components, value = zeros(dimension) } = support;
    const on = named(support.on);
    if (components?.some((c) => !zeros(dimension).some((_, axis) => axis === c)))
      throw new InputError(`A support's components go from 0 to ${dimension - 1}, not [${components}].`);
    if (!spin && group(mesh, on).nodes.some((node) => taken.has(node)))
      throw new InputError(`The support on ${on} holds a constrained node. Make it an equation of the constraint.`);
    const all = [...requireVector("A support's value", value, dimension), ...zeros(rest[0].length - dimension)];
    return { on, components, value: all.some(Boolean) ? all : 0 };
  });

  const loads = (conditions.loads ?? []).map((load) => {
    const on = named(load.on);
    requireKeys(`key of the load on ${on}`, load, [
      'on',
      'force',
      ...(spin && !group(mesh, on).cells.length ? ['moment'] : []),
    ]);
    const { force = zeros(dimension), moment = zeros(3) } = load;
    return { on, amounts: [...requireVector('A force', force, dimension), ...requireVector('A moment', moment, 3)] };
  });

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
