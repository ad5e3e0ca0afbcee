export { aSolver, type LinearSolver, SingularMatrixError, type SolveOptions } from './contract.js';
export { type DirectSolver, directSolver } from './direct/direct.js';
export { type EmbeddedSolver, embeddedSolver } from './direct/embedded.js';
export type { DirectOptions } from './direct/factorisation.js';
export { type IterativeOptions, iterativeSolver } from './iterative.js';
