// The public entry `pistou/design`: exact gradients of a solution, and optimisation with them.
export { checkGradient } from './design/check.js';
export type { Morph } from './design/definition.js';
export { type Design, design } from './design/design.js';
export type { Evaluation } from './design/evaluation.js';
export type { Optimum } from './design/optimiser/minimise.js';
export { meshExtension } from './design/shape/extension.js';
export { freeForm } from './design/shape/free-form.js';
export { netOf } from './design/shape/net.js';
export { writeShape } from './io/shape.js';
export { optimise, type OptimiseOptions } from './optimise/optimise.js';
