// The public entry `pistou/physics`: ready-made models.
export { conduction } from './physics/heat.js';
