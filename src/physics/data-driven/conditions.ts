// The supports and loads of a structure, from the user's words to groups of its mesh.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import type { Prescribed } from '../../assembly/terms.js';
import { nodeCount, position } from '../../geometry/cells.js';
import { group, makeGroup } from '../../geometry/groups.js';
import type { Mesh } from '../../geometry/mesh.js';
import { distance, extent, formatPoint } from '../../geometry/points.js';
import { aDatum, axes, componentKeys, type Datum, givenKeys, refuseBoth, scaledScalar } from '../conditions.js';
import { checkedVector, zeros } from './vectors.js';

/** A group's name, or nodes counted from 0. */
export const aWhere = is.either(is.text, is.vector());
export type Where = is.Infer<typeof aWhere>;

const place = {
  on: is.optional(aWhere),
  /** The position of a node. */
  at: is.optional(is.vector()),
};

/** `x`, `y` and `z` are components of the displacement. With the place alone all is held, a beam's directors too. */
const aSupport = is.record('key of a support', {
  ...place,
  ...componentKeys(aDatum(is.number)),
  /** An earlier spelling: the axes that are held. */
  components: is.optional(is.vector()),
  /** An earlier spelling: the whole displacement. */
  value: is.optional(is.vector()),
});

const vectorDatum = is.optional(aDatum(is.vector()));

const aLoad = is.record('key of a load', {
  ...place,
  /** On each node. On a group of cells or facets it is an earlier spelling of `traction` or `bodyForce`. */
  force: vectorDatum,
  /** On each node of a beam. */
  moment: vectorDatum,
  /** Per length of bars or beams, all of them by default; or per area of a continuum's facets. */
  traction: vectorDatum,
  /** Per volume of bars or of a continuum's cells, all of them by default. */
  bodyForce: vectorDatum,
});

export const conditionOptions = is.record('option', {
  supports: is.list(aSupport),
  /** They keep their direction. */
  loads: is.optional(is.list(aLoad)),
});
export type Conditions = is.Infer<typeof conditionOptions>;

type GivenSupport = is.Infer<typeof aSupport>;
type GivenLoad = is.Infer<typeof aLoad>;

export type Support = Pick<Prescribed, 'components' | 'value'> & { on: string };

export interface Load {
  /** All cells by default. */
  on?: string;
  /** The force, then the moment. */
  amounts: Datum<number[]>;
  /** Whether the force is multiplied by the cross-section. */
  perVolume?: boolean;
}

/** The name of a group. For a list of nodes, the mesh gets a new one. */
export function groupName(mesh: Mesh, on: Where): string {
  if (typeof on === 'string') {
    group(mesh, on);
    return on;
  }
  if (!on.length || !on.every((node) => Number.isInteger(node) && node >= 0 && node < nodeCount(mesh)))
    throw new InputError(`"on" must be a group's name, or nodes from 0 to ${nodeCount(mesh) - 1}, not [${on}].`);
  mesh.groups.set(`nodes ${on}`, makeGroup(mesh, { nodes: on }));
  return `nodes ${on}`;
}

function nodeAt(mesh: Mesh, at: readonly number[]): number {
  const x = checkedVector('"at"', at, mesh.dimension);
  const positions = zeros(nodeCount(mesh)).map((_, node) => position(mesh, node));
  const tolerance = 1e-6 * extent(positions);
  const found = [...positions.keys()].filter((node) => distance(positions[node], x) <= tolerance);
  if (!found.length) throw new InputError(`There is no node at ${formatPoint(x)}.`);
  if (found.length > 1) throw new InputError(`The nodes ${found} all lie at ${formatPoint(x)}. Choose with "on".`);
  return found[0];
}

function placeOf(mesh: Mesh, condition: Pick<GivenSupport, 'on' | 'at'>, owner: string): string | undefined {
  refuseBoth(owner, condition, ['on'], ['at']);
  const on = condition.at ? [nodeAt(mesh, condition.at)] : condition.on;
  return on === undefined ? undefined : groupName(mesh, on);
}

/** One for each component that is given. `coordinates` counts those of a node, with any directors. */
export function supportsFrom(mesh: Mesh, support: GivenSupport, coordinates: number): Support[] {
  const { dimension } = mesh;
  const on = placeOf(mesh, support, 'A support');
  if (on === undefined) throw new InputError('A support needs a place, in "on" or "at".');
  refuseBoth('A support', support, axes, ['components', 'value']);
  const held = givenKeys(support, axes).map((key): Support => {
    const axis = axes.indexOf(key);
    const datum = support[key]!;
    if (axis >= dimension) throw new InputError(`The support on ${on} has "${key}", but the mesh is in ${dimension}D.`);
    return { on, components: [axis], value: typeof datum === 'number' ? datum : (x, at) => scaledScalar(datum, x, at) };
  });
  if (held.length) return held;

  const { components, value = zeros(dimension) } = support;
  if (components?.some((c) => !Number.isInteger(c) || c < 0 || c >= dimension))
    throw new InputError(`A support's components go from 0 to ${dimension - 1}, not [${components}].`);
  const all = [...checkedVector("A support's value", value, dimension), ...zeros(coordinates - dimension)];
  return [{ on, components, value: all.some(Boolean) ? all : 0 }];
}

type VectorDatum = Datum<readonly number[]>;

/** A force and a moment as one vector. It stays a constant if both are, so that its terms share their kernels. */
function amountsOf(dimension: number, force: VectorDatum, moment: VectorDatum = zeros(3)): Load['amounts'] {
  const checked = (name: string, datum: VectorDatum, length: number): VectorDatum =>
    typeof datum === 'function' ? datum : checkedVector(name, datum, length);
  const parts = [checked('A force', force, dimension), checked('A moment', moment, 3)];
  if (parts.every((part) => typeof part !== 'function')) return parts.flat();
  return (x) => {
    const [f, m] = parts.map((part) => (typeof part === 'function' ? part(x) : part));
    if (f.length !== dimension || m.length !== 3)
      throw new InputError(`A load's function must give a force of ${dimension} numbers, or a moment of 3.`);
    return [...f, ...m];
  };
}

export type StructureKind = 'truss' | 'beam' | 'continuum';

export function loadsFrom(mesh: Mesh, load: GivenLoad, kind: StructureKind): Load[] {
  const { dimension } = mesh;
  const { force = zeros(dimension), moment, traction, bodyForce } = load;
  const on = placeOf(mesh, load, 'A load');
  const hasCells = on === undefined || group(mesh, on).cells.length > 0;
  const owner = on === undefined ? 'A load' : `The load on ${on}`;
  refuseBoth(owner, load, ['force', 'moment'], ['traction', 'bodyForce']);
  if (!traction && !bodyForce) {
    if (on === undefined) throw new InputError('A force or a moment needs a place, in "on" or "at".');
    if (moment && (kind !== 'beam' || hasCells))
      throw new InputError(`${owner} has a "moment", which acts only on nodes of a beam.`);
    return [{ on, amounts: amountsOf(dimension, force, moment) }];
  }

  const loads: Load[] = [];
  if (traction) {
    const fits = kind === 'continuum' ? !hasCells && group(mesh, on).facets.length > 0 : hasCells;
    if (!fits)
      throw new InputError(
        `${owner} has a "traction", which needs a group of ${kind === 'continuum' ? 'facets' : 'elements'}.`,
      );
    loads.push({ on, amounts: amountsOf(dimension, traction) });
  }
  if (bodyForce) {
    if (kind === 'beam') throw new InputError('A beam has no volume for a "bodyForce". Give a traction, per length.');
    if (!hasCells) throw new InputError(`${owner} has a "bodyForce", which needs a group of elements.`);
    loads.push({ on, amounts: amountsOf(dimension, bodyForce), perVolume: true });
  }
  return loads;
}
