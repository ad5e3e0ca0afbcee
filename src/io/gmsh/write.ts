import { InputError } from '../../../transforms/errors.js';
import { cellAt, cellCount, forEachCell, nodeCount, position } from '../../geometry/cells.js';
import { facetNodes } from '../../geometry/facets.js';
import { makeGroup } from '../../geometry/groups.js';
import type { Mesh } from '../../geometry/mesh.js';
import { referenceCell } from '../../geometry/reference.js';
import type { ElementType } from '../draft.js';
import { writeAtomically } from '../files.js';
import { quoted } from '../text.js';
import { Records } from './records.js';
import { gmshPositions, gmshTypes } from './types.js';

/** Consecutive elements of one type and the same physical tags, which are joined by spaces. */
interface Run {
  type: ElementType;
  tags: string;
  nodes: number[];
}

const dimensionOf = (type: ElementType) => (type === 'point' ? 0 : referenceCell(type).dimension);

/** The cells in order, then the facets, edges and single nodes of the groups. Group k has the tag k + 1. */
function elementRuns(mesh: Mesh): Run[] {
  const cellTags = new Array<string>(cellCount(mesh)).fill('');
  const lower = new Map<string, Run>();
  [...mesh.groups.values()].forEach(({ cells, facets, edges = [], nodes }, k) => {
    const add = (type: ElementType, nodes: number[]) => {
      const key = `${type} ${nodes.join()}`;
      lower.set(key, { type, nodes, tags: `${lower.get(key)?.tags ?? ''} ${k + 1}` });
    };
    for (const cell of cells) cellTags[cell] += ` ${k + 1}`;
    for (let f = 0; f < facets.length; f += 2) {
      const { shape, nodes: local } = cellAt(mesh, facets[f]).reference.facets[facets[f + 1]];
      add(
        (shape === 'point' ? shape : shape + local.length) as ElementType,
        facetNodes(mesh, facets[f], facets[f + 1]),
      );
    }
    for (let e = 0; e < edges.length; e += 2) add('line2', [edges[e], edges[e + 1]]);
    const covered = new Set(makeGroup(mesh, { cells, facets, nodes: edges }).nodes);
    for (const node of nodes) if (!covered.has(node)) add('point', [node]);
  });
  const runs: Run[] = [];
  const nodesOf = (type: ElementType, tags: string) => {
    if (runs.at(-1)?.type !== type || runs.at(-1)?.tags !== tags) runs.push({ type, tags, nodes: [] });
    return runs.at(-1)!.nodes;
  };
  forEachCell(mesh, (cell, { type, nodes: local }, nodes, offset) => {
    const run = nodesOf(type, cellTags[cell]);
    for (let a = 0; a < local.length; a++) run.push(nodes[offset + a]);
  });
  for (const { type, tags, nodes } of lower.values()) nodesOf(type, tags).push(...nodes);
  return runs;
}

/** Writes MSH 4.1, with the groups as physical groups. Nodes and cells keep their order and are numbered from 1. */
export function writeGmsh(path: string, mesh: Mesh, { binary = false }: { binary?: boolean } = {}): void {
  const names = [...mesh.groups.keys()];
  const bad = names.find((name) => !/^[^"\p{Cc}]+$/u.test(name));
  if (bad !== undefined) throw new InputError(`Cannot write ${path}: Gmsh cannot store the name ${quoted(bad)}.`);
  const runs = elementRuns(mesh);
  const top = dimensionOf(runs[0].type);
  // One entity for each set of tags in each dimension.
  const entities = [0, 1, 2, 3].map(() => new Map<string, number>());
  for (const { type, tags } of runs) {
    const known = entities[dimensionOf(type)];
    if (!known.has(tags)) known.set(tags, known.size + 1);
  }
  const tagList = (tags: string) => tags.split(' ').slice(1).map(Number);
  const physicals = new Set([
    ...entities.flatMap((known, d) =>
      [...known.keys()].flatMap(tagList).map((tag) => `${d} ${tag} "${names[tag - 1]}"`),
    ),
    ...names.flatMap((name, k) => (mesh.groups.get(name)!.nodes.length ? [] : [`0 ${k + 1} "${name}"`])),
  ]);

  const out = new Records(binary);
  out.section('MeshFormat', () => {
    out.text(`4.1 ${Number(binary)} 8\n`);
    if (binary) out.record('i', [1]);
  });
  if (physicals.size) out.text(`$PhysicalNames\n${physicals.size}\n${[...physicals].join('\n')}\n$EndPhysicalNames\n`);
  out.section('Entities', () => {
    out.record(
      's',
      entities.map(({ size }) => size),
    );
    entities.forEach((known, dimension) =>
      known.forEach((entity, tags) => {
        const list = tagList(tags);
        const box = new Array<number>(dimension ? 6 : 3).fill(0);
        const kinds = `i${'d'.repeat(box.length)}s${'i'.repeat(list.length)}s`;
        out.record(kinds, [entity, ...box, list.length, ...list, ...(dimension ? [0] : [])]);
      }),
    );
  });
  out.section('Nodes', () => {
    const count = nodeCount(mesh);
    out.record('s', [1, count, 1, count]);
    out.record('iiis', [top, 1, 0, count]);
    for (let node = 0; node < count; node++) out.record('s', [node + 1]);
    for (let node = 0; node < count; node++) out.record('d', [...position(mesh, node), 0, 0].slice(0, 3));
  });
  out.section('Elements', () => {
    const orders = new Map([...new Set(runs.map(({ type }) => type))].map((type) => [type, gmshPositions(type)]));
    const count = runs.reduce((sum, { type, nodes }) => sum + nodes.length / orders.get(type)!.length, 0);
    out.record('s', [runs.length, count, 1, count]);
    let label = 0;
    for (const { type, tags, nodes } of runs) {
      const positions = orders.get(type)!;
      const entity = entities[dimensionOf(type)].get(tags)!;
      out.record('iiis', [dimensionOf(type), entity, gmshTypes.indexOf(type) + 1, nodes.length / positions.length]);
      const record = [0, ...positions];
      for (let offset = 0; offset < nodes.length; offset += positions.length) {
        label++;
        record[0] = label;
        for (let a = 0; a < positions.length; a++) record[1 + positions[a]] = nodes[offset + a] + 1;
        out.record('s', record);
      }
    }
  });
  writeAtomically(path, out.bytes);
}
