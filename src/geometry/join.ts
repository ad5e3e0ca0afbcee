import { InputError } from '../../transforms/errors.js';
import { memo } from '../../transforms/memo.js';
import * as is from '../../transforms/schema.js';
import { blockSize, cellCount, nodeCount } from './cells.js';
import { makeGroup } from './groups.js';
import { aMesh, type Group, type Mesh } from './mesh.js';
import { referenceCell } from './reference.js';

const kindOf = ({ dimension, blocks }: Mesh): string => {
  const cell = referenceCell(blocks[0].type);
  return `${cell.dimension}D cells of degree ${cell.degree} in ${dimension}D`;
};

/**
 * One mesh from parts that share no nodes. The cells of a part `a` are the group `a`. Its group `g` is `a.g`, and `g`
 * joins those of all parts.
 */
export function joinMeshes(parts: Record<string, Mesh>): Mesh {
  if (aMesh.accepts(parts)) throw new InputError('Give joinMeshes its parts by name, as in joinMeshes({ a, b }).');
  is.check(is.either(is.dictionary(aMesh), is.list(aMesh)), parts, 'The parts of joinMeshes');
  const entries = Object.entries(parts);
  if (!entries.length) throw new InputError('There are no meshes to join.');
  const [firstName, first] = entries[0];
  const odd = entries.find(([, part]) => kindOf(part) !== kindOf(first));
  if (odd) throw new InputError(`"${firstName}" has ${kindOf(first)}, but "${odd[0]}" has ${kindOf(odd[1])}.`);
  const clash = Object.keys(parts).find((name) => entries.some(([, { groups }]) => groups.has(name)));
  if (clash) throw new InputError(`"${clash}" names both a part and a group. Give the part another name.`);

  const coordinates = new Float64Array(entries.reduce((sum, [, part]) => sum + part.coordinates.length, 0));
  const mesh: Mesh = { dimension: first.dimension, coordinates, blocks: [], groups: new Map() };
  const members = new Map<string, Partial<Group>[]>();
  const enter = (name: string, group: Partial<Group>): void => {
    memo(members, name, () => []).push(group);
  };
  let nodes = 0;
  let cells = 0;
  for (const [name, part] of entries) {
    const shifted = (list: Int32Array): Int32Array => list.map((node) => node + nodes);
    coordinates.set(part.coordinates, nodes * mesh.dimension);
    mesh.blocks.push(...part.blocks.filter(blockSize).map((block) => ({ ...block, nodes: shifted(block.nodes) })));
    enter(name, { cells: Int32Array.from({ length: cellCount(part) }, (_, cell) => cell + cells) });
    for (const [own, group] of part.groups) {
      const moved = {
        cells: group.cells.map((cell) => cell + cells),
        facets: group.facets.map((entry, k) => (k % 2 ? entry : entry + cells)),
        nodes: shifted(group.nodes),
        edges: group.edges && shifted(group.edges),
      };
      for (const key of [`${name}.${own}`, own]) enter(key, moved);
    }
    nodes += nodeCount(part);
    cells += cellCount(part);
  }
  for (const [name, groups] of members) {
    const all = (kind: keyof Group): number[] => groups.flatMap((group) => [...(group[kind] ?? [])]);
    mesh.groups.set(
      name,
      makeGroup(mesh, { cells: all('cells'), facets: all('facets'), nodes: all('nodes'), edges: all('edges') }),
    );
  }
  return mesh;
}
