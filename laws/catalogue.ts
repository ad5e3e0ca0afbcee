// The library's laws by the names that the command line uses.
import { maxwellWith } from './inelastic/maxwell.js';
import { type Law, lawKinds } from './law.js';
import * as library from './library.js';

export const builtInLaws: readonly Law[] = Object.values<Law>(library).sort(
  (a, b) => lawKinds.indexOf(a.kind) - lawKinds.indexOf(b.kind) || a.name.localeCompare(b.name, 'en'),
);

const aliases: Record<string, string[]> = {
  'linear-elastic': ['linear', 'elastic', 'hooke', 'linear-elasticity', 'isotropic'],
  'saint-venant-kirchhoff': ['svk', 'stvk', 'st-venant-kirchhoff', 'saint-venant'],
  'neo-hooke': ['neo-hookean'],
  'mooney-rivlin': ['mooney'],
  ogden: ['ogden-3'],
  'holzapfel-gasser-ogden': ['hgo', 'holzapfel'],
  'von-mises': ['mises', 'j2', 'von-mises-linear'],
  'von-mises-voce': ['voce'],
  'von-mises-kinematic': ['kinematic', 'armstrong-frederick'],
  'von-mises-finite': ['finite-von-mises', 'finite-strain-von-mises'],
  maxwell: ['generalised-maxwell', 'generalized-maxwell', 'prony'],
  norton: ['norton-creep'],
  damage: ['scalar-damage'],
};

const loose = (name: string): string => name.toLowerCase().replace(/[-–_.\s]/g, '');

/** A library law by its name or an alias, whatever the case and hyphens. `maxwell-5` has five branches. */
export function builtInLaw(name: string): Law | undefined {
  const branches = /^maxwell([1-9]|1\d)$/.exec(loose(name))?.[1];
  if (branches) return maxwellWith(Number(branches));
  return builtInLaws.find((law) => [law.name, ...(aliases[law.name] ?? [])].map(loose).includes(loose(name)));
}
