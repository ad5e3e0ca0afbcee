import type { SolidLaw } from './solid.js';
import type { Conductivity, Viscosity } from './transport.js';

export type Law = SolidLaw | Viscosity | Conductivity;

export const lawKinds: readonly Law['kind'][] = ['hyperelastic', 'inelastic', 'viscosity', 'conductivity'];
