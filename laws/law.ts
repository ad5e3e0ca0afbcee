import type { Section } from './section.js';
import type { SolidLaw } from './solid.js';
import type { Conductivity, Viscosity } from './transport.js';

export type Law = SolidLaw | Viscosity | Conductivity | Section;

export const lawKinds: readonly Law['kind'][] = ['hyperelastic', 'inelastic', 'viscosity', 'conductivity', 'section'];
