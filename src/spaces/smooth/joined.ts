import { InputError } from '../../../transforms/errors.js';
import { patchLabel } from '../../geometry/spline/sides.js';
import type { Defect } from '../../geometry/spline/topology.js';
import type { SplineDomain } from '../spline/types.js';

const remedies: Record<Defect['kind'], string> = {
  gap: 'Close the gap, or raise the domain\'s "tolerance"',
  hanging: 'Patches must not overlap',
  nonconforming: 'Split the patches so that whole sides match, without hanging nodes',
};

/** Refuses defects, and a geometry in several pieces, which is what a gap too wide to be found leaves. */
export function requireJoined(
  { patches, topology }: SplineDomain,
  failure: string,
  allowed: Defect['kind'][] = [],
): void {
  const defect = topology.defects.find(({ kind }) => !allowed.includes(kind));
  if (defect) throw new InputError(`${failure}: ${defect.message}. ${remedies[defect.kind]}.`);
  const neighbours = patches.map((): number[] => []);
  for (const { sides } of [...topology.interfaces, ...topology.contacts])
    sides.forEach(({ patch }, s) => neighbours[patch].push(sides[1 - s].patch));
  const reached = new Set([0]);
  for (const k of reached) for (const next of neighbours[k]) reached.add(next);
  const apart = patches.findIndex((_, k) => !reached.has(k));
  if (apart >= 0)
    throw new InputError(
      `${failure}: no chain of shared sides leads from ${patchLabel(patches, 0)} to ${patchLabel(patches, apart)}. ${remedies.gap}.`,
    );
}
