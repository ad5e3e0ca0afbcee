// What the groups of a solid hold, and which law each cell has.
import type { Law } from '../../../laws/index.js';
import { isSolid, type SolidLaw } from '../../../laws/solid.js';
import { InputError } from '../../../transforms/errors.js';
import type { Place } from '../../assembly/terms.js';
import { countCells } from '../../spaces/discontinuous.js';
import type { Domain, Region } from '../../spaces/space.js';
import type { SolidOptions } from './options.js';

function membersOf({ blocks: [{ weights, sides }] }: Region): 'nodes' | 'facets' | 'cells' {
  if (!weights) return 'nodes';
  return sides[0].normals ? 'facets' : 'cells';
}

/** Refuses a group that holds something else than `what` needs. */
export function requireGroup(domain: Domain, group: string, needed: 'cells' | 'facets', what: string): Region {
  const region = domain.region(group, 0);
  const held = membersOf(region);
  if (held === needed) return region;
  const hint = held === 'nodes' && needed === 'facets' ? ' A force can act on nodes.' : '';
  throw new InputError(`${what} needs a group of ${needed}, but "${group}" is a group of ${held}.${hint}`);
}

function solidLaw(law: Law): SolidLaw {
  const { name, kind } = law;
  if (isSolid(law)) return law;
  throw new InputError(`A solid needs a hyperelastic or inelastic law, but ${name} is of the kind ${kind}.`);
}

export interface Assignment {
  /** The laws that have cells, and a function from the degree of a rule to those cells. */
  parts: { law: SolidLaw; on(rule: number): Place['on'] }[];
  /** For each cell, its place in `parts`. */
  partOf: Int32Array;
}

export function assignLaws(domain: Domain, { law, laws = {} }: SolidOptions): Assignment {
  const groups = Object.keys(laws);
  const partOf = new Int32Array(countCells(domain)).fill(groups.length);
  const parts: Assignment['parts'] = groups.map((group, k) => {
    for (const { sides } of requireGroup(domain, group, 'cells', 'A law').blocks)
      for (const cell of sides[0].cells) {
        if (partOf[cell] < k)
          throw new InputError(
            `Two laws meet in ${domain.describe(cell)}, which is in both "${groups[partOf[cell]]}" and "${group}".`,
          );
        partOf[cell] = k;
      }
    return { law: solidLaw(laws[group]), on: () => group };
  });
  const isUnassigned = (cell: number): boolean => partOf[cell] === groups.length;
  const unassigned = partOf.indexOf(groups.length);
  if (unassigned < 0) return { parts, partOf };
  if (!law)
    throw new InputError(
      groups.length
        ? `No law is given for ${domain.describe(unassigned)}, which is in none of: ${groups.join(', ')}. Set "law" for the other cells.`
        : 'A solid needs a law.',
    );
  const rest = (rule: number): Region => ({
    name: 'the other cells',
    blocks: domain.region(undefined, rule).blocks.map(({ sides: [points], weights }) => ({
      sides: [{ ...points, cells: points.cells.filter(isUnassigned) }],
      weights,
    })),
  });
  return { parts: [...parts, { law: solidLaw(law), on: (rule) => (groups.length ? rest(rule) : undefined) }], partOf };
}
