import { nodeCount } from '../geometry/cells.js';
import { boundaryFacets, facetNodes, findFacets } from '../geometry/facets.js';
import { CELLS_SUFFIX, makeGroup } from '../geometry/groups.js';
import type { Group, Mesh } from '../geometry/mesh.js';
import { referenceCell } from '../geometry/reference.js';
import { FREE_FACETS, type Draft, type DraftGroup, type Elements } from './draft.js';

/** Boundary facets by cell and by first node, so that many small groups do not each visit the whole boundary. */
function boundaryIndex(mesh: Mesh) {
  const pairs = boundaryFacets(mesh);
  const byCell = new Map<number, number[]>();
  const byNode = new Array<{ pair: number[]; nodes: number[] }[] | undefined>(nodeCount(mesh));
  for (let k = 0; k < pairs.length; k += 2) {
    const pair = [pairs[k], pairs[k + 1]];
    const nodes = facetNodes(mesh, pairs[k], pairs[k + 1]);
    byCell.set(pairs[k], [...(byCell.get(pairs[k]) ?? []), ...pair]);
    const [first] = nodes;
    byNode[first] ??= [];
    byNode[first].push({ pair, nodes });
  }
  return {
    ofCell: (cell: number) => byCell.get(cell) ?? [],
    coveredBy(nodes: number[]) {
      const held = new Set(nodes);
      const near = nodes.flatMap((node) => byNode[node] ?? []);
      return near.filter((facet) => facet.nodes.every((node) => held.has(node))).flatMap(({ pair }) => pair);
    },
  };
}

function union(mesh: Mesh, groups: Group[]): Group {
  if (groups.length === 1) return groups[0];
  const all = (key: keyof Group) => groups.flatMap((members) => Array.from(members[key] ?? []));
  return makeGroup(mesh, { cells: all('cells'), facets: all('facets'), nodes: all('nodes'), edges: all('edges') });
}

/**
 * Groups of one name become one, except for cells that would add nodes to the rest: a support on an edge must not
 * spread to the cells along it.
 */
function merged(mesh: Mesh, name: string, parts: Group[]): [string, Group][] {
  const solid = parts.filter(({ cells }) => cells.length > 0);
  const rest = parts.filter(({ cells, nodes }) => cells.length === 0 && nodes.length > 0);
  const whole = union(mesh, parts);
  if (solid.length === 0 || rest.length === 0 || union(mesh, rest).nodes.length === whole.nodes.length)
    return [[name, whole]];
  return [
    [name, union(mesh, rest)],
    [name + CELLS_SUFFIX, union(mesh, solid)],
  ];
}

/** The groups of a draft on its mesh. `firstCell` numbers the blocks that became cells. */
export function draftGroups(draft: Draft, mesh: Mesh, firstCell: Map<Elements, number>): Map<string, Group> {
  const { dimension } = referenceCell(mesh.blocks[0].type);
  const corners = (id: number) => {
    const { type } = draft.blockOf(id);
    return draft.nodesOf(id).subarray(0, type === 'point' ? 1 : referenceCell(referenceCell(type).linear).nodes.length);
  };
  const sides = new Set<number>();
  for (const { elements = [] } of draft.groups)
    for (const id of elements) if (draft.blockOf(id).dimension === dimension - 1) sides.add(id);
  const found = findFacets(mesh, [...sides].map(corners));
  const facetOf = new Map([...sides].map((id, k) => [id, found[k]]));
  let index: ReturnType<typeof boundaryIndex> | undefined;
  const boundary = () => {
    index ??= boundaryIndex(mesh);
    return index;
  };

  function resolve({ elements = [], facets: pairs = [], nodes: listed = [], bare }: DraftGroup): Group {
    const cells: number[] = [];
    const edges: number[] = [];
    const nodes = [...listed];
    const facets = listed.length > 0 && !bare ? boundary().coveredBy(listed) : [];
    for (const id of elements) {
      const block = draft.blockOf(id);
      if (block.dimension === dimension) cells.push(firstCell.get(block)! + draft.indexOf(id));
      else if (facetOf.get(id)) facets.push(...facetOf.get(id)!);
      else {
        nodes.push(...draft.nodesOf(id));
        if (block.dimension === 1) edges.push(...corners(id));
      }
    }
    for (let k = 0; k < pairs.length; k += 2) {
      const id = pairs[k];
      const facet = pairs[k + 1];
      const block = draft.blockOf(id);
      if (block.dimension === dimension) {
        const cell = firstCell.get(block)! + draft.indexOf(id);
        facets.push(...(facet === FREE_FACETS ? boundary().ofCell(cell) : [cell, facet]));
      } else if (block.type !== 'point' && facet !== FREE_FACETS)
        nodes.push(...referenceCell(block.type).facets[facet].nodes.map((local) => draft.nodesOf(id)[local]));
      else nodes.push(...draft.nodesOf(id));
    }
    return makeGroup(mesh, { cells, facets, nodes, edges });
  }

  const byName = new Map<string, Group[]>();
  for (const listed of draft.groups) byName.set(listed.name, [...(byName.get(listed.name) ?? []), resolve(listed)]);
  return new Map([...byName].flatMap(([name, parts]) => merged(mesh, name, parts)));
}
