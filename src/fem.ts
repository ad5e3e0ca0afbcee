// The public entry `pistou/fem`: meshes, spaces, problems and solvers.
export { interpolate } from './assembly/fitting.js';
export { type Problem, problem } from './assembly/problem.js';
export { integrate, pointAt, probe, reaction, sample } from './assembly/results.js';
export type { Field, Instant, Point, Prescribed, ScalarAt, State, Term, VectorAt } from './assembly/terms.js';
export { type View, view } from './assembly/view.js';
export { withDegree } from './geometry/degree.js';
export { boxMesh, lineMesh, mapMesh, rectangleMesh } from './geometry/generate.js';
export { withGroup } from './geometry/groups.js';
export type { Mesh } from './geometry/mesh.js';
export { readMesh } from './io/read-mesh.js';
export { writeVtu } from './io/vtu.js';
export { checkJacobian } from './solvers/check.js';
export { newton } from './solvers/newton.js';
export { type Solution, solve, type SolveOptions, StoppedError } from './solvers/stepping.js';
export { lagrange } from './spaces/mesh-domain.js';
export type { Domain, Region, Space } from './spaces/space.js';
export { type Host, type Study, study } from './study.js';
