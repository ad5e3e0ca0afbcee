export type { Law } from './law.js';
export * from './library.js';
export { withParameters } from './parameters.js';
export { resultants, section, type Section } from './section.js';
export { hyperelastic, inelastic, smallStrain, type SolidLaw } from './solid.js';
export { stress, tangent } from './stress.js';
export { conductivity, viscosity } from './transport.js';
export { neural } from './neural.js';
export { viscoelastic } from './viscoelastic.js';
