import * as is from '../transforms/schema.js';
import type { Section } from './section.js';
import type { SolidLaw } from './solid.js';
import type { Conductivity, Viscosity } from './transport.js';
import type { Viscoelastic } from './viscoelastic.js';

/** A law of any kind; `kind` tells which. */
export type Law = SolidLaw | Viscosity | Conductivity | Section | Viscoelastic;

export const lawKinds: readonly Law['kind'][] = [
  'hyperelastic',
  'inelastic',
  'viscosity',
  'viscoelastic',
  'conductivity',
  'section',
];

export const aLaw = is.made<Law>(
  'a law',
  (value) => lawKinds.includes(value.kind as Law['kind']),
  (value) => (typeof value === 'string' ? 'Import it from pistou/laws.' : undefined),
);
