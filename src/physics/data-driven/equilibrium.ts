// A solved structure in the user's terms: nodes, strains and stresses, reactions, a picture, and warnings.
import { jacobian } from '../../../transforms/derivatives.js';
import { add, dot, matvec } from '../../../transforms/math/tensor.js';
import { Problem } from '../../assembly/problem.js';
import { sample } from '../../assembly/results.js';
import type { State } from '../../assembly/terms.js';
import { type View, view } from '../../assembly/view.js';
import { cellLabel } from '../../geometry/cells.js';
import type { Context } from '../../solvers/context.js';
import { checkConstraint, multipliersOf } from './constraint.js';
import type { Range } from './data.js';
import type { Pair } from './lagrangian.js';
import {
  type At,
  fieldsOf,
  type Local,
  staticsOf,
  type StructureTerm,
  type Vectors,
  weakTerms,
  type Work,
} from './statics.js';
import type { Structure } from './structure.js';
import { zeros } from './vectors.js';

export type StructureProblem = Problem<Vectors, At['parameters']>;
export type StructureState = State<At['parameters']>;

/** A problem whose first term is on the material points, and how its strain and stress are read there. */
export interface Formulation {
  problem: StructureProblem;
  pair(fields: Local, at: At): Pair;
}

export interface Reaction {
  /** What supports and constraints apply to the node. */
  force: number[];
  /** On a beam. */
  moment?: number[];
  /** χ, on a constrained node that no support holds. The constraint's force is −(∂h/∂q)ᵀχ. */
  multipliers?: number[];
}

/** A solved structure. */
export interface Equilibrium {
  /** By node. */
  positions: number[][];
  displacements: number[][];
  directors: number[][][];
  /** By material point, of which a bar, a beam element and a linear simplex have one. */
  strain: number[][];
  stress: number[][];
  /** The element of each point. */
  elements: number[];
  /** Newton iterations in all. */
  iterations: number;
  warnings: string[];
  /** By node. */
  reactions(): Reaction[];
  view(): View;
  problem: StructureProblem;
  state: StructureState;
}

const rowsOf = (values: Float64Array, width: number): number[][] =>
  zeros(values.length / width).map((_, k) => [...values.subarray(k * width, (k + 1) * width)]);

/** Bᵀs − f is the residual of the same structure without its constraints. */
function reactionsOf(structure: Structure, solved: StructureState, q: number[][], stress: number[][]): Reaction[] {
  const { mesh, points, strains, constraints, supports, spin } = structure;
  const { virtualStrain, external } = staticsOf({ ...structure, constraints: [] });
  const internal: Work = {
    on: points,
    state: zeros(strains),
    density: (fields, m, { state }) => fields.area.value[0] * dot(state, virtualStrain(fields, m)),
  };
  const free: StructureProblem = new Problem({
    fields: fieldsOf(structure),
    terms: weakTerms([internal, ...external]),
  });
  const fields = { ...free.start.fields, u: solved.fields.u };
  const state = {
    ...free.start,
    load: solved.load,
    fields,
    points: free.start.points.with(0, Float64Array.from(stress.flat())),
  };
  const unbalanced = rowsOf(free.residual(state), q[0].length);
  const reactions: Reaction[] = unbalanced.map((r) => ({ force: r.slice(0, mesh.dimension) }));
  const clamped = new Set(
    supports.flatMap(({ on, components }) => (components ? [] : [...mesh.groups.get(on)!.nodes])),
  );
  for (const { nodes, equations, basis } of constraints) {
    const normals = jacobian(equations);
    for (const node of nodes) {
      if (spin) reactions[node].moment = matvec(basis(q[node]), unbalanced[node]).slice(3);
      if (!clamped.has(node)) reactions[node].multipliers = multipliersOf(normals(q[node]), unbalanced[node]);
    }
  }
  return reactions;
}

/**
 * How far beyond the data a state may lie without a warning, relative to their size. A tension test starts at zero
 * strain, and a bar without force should not count as outside it.
 */
const SLACK = 1e-3;
const MOST_NAMED = 20;

function extrapolationWarnings({ mesh, elements }: Structure, pairs: number[][], { low, high }: Range): string[] {
  const isOutside = (x: number, i: number): boolean =>
    Math.max(low[i] - x, x - high[i]) > SLACK * Math.max(Math.abs(low[i]), Math.abs(high[i]));
  const labels = [...new Set(elements.filter((_, k) => pairs[k].some(isOutside)))].map((cell) => cellLabel(mesh, cell));
  if (!labels.length) return [];
  const more = labels.length > MOST_NAMED ? ` and ${labels.length - MOST_NAMED} more` : '';
  const named = `element${labels.length > 1 ? 's' : ''} ${labels.slice(0, MOST_NAMED).join(', ')}${more}`;
  return [`The strain or stress lies outside the range of the data in ${named}. Add data there, or lower the load.`];
}

export const pairsAt = ({ problem, pair }: Formulation, state: StructureState): Pair[] =>
  sample(problem, state, pair, { term: problem.definition.terms[0] as StructureTerm }) as Pair[];

export function equilibriumOf(
  context: Context,
  structure: Structure,
  formulation: Formulation,
  { state, iterations }: { state: StructureState; iterations: number },
  range?: Range,
): Equilibrium {
  const { mesh, rest, elements, constraints } = structure;
  const { dimension } = mesh;
  const { problem, pair } = formulation;
  const u = rowsOf(state.fields.u, rest[0].length);
  const q = u.map((own, node) => add(rest[node], own));
  for (const constraint of constraints) checkConstraint(constraint, q);
  const pairs = pairsAt(formulation, state);
  const stress = pairs.map((one) => one.stress);
  const flat = pairs.map((one) => [...one.strain, ...one.stress]);
  const warnings = range ? extrapolationWarnings(structure, flat, range) : [];
  for (const warning of warnings) context.warn(warning);
  const shown = [
    { values: (fields: Local) => ({ displacement: fields.u.value.slice(0, dimension) }) },
    { values: pair, term: problem.definition.terms[0] },
  ];
  return {
    positions: q.map((own) => own.slice(0, dimension)),
    displacements: u.map((own) => own.slice(0, dimension)),
    directors: q.map((own) => rowsOf(Float64Array.from(own.slice(dimension)), 3)),
    strain: pairs.map((one) => one.strain),
    stress,
    elements,
    iterations,
    warnings,
    reactions: () => reactionsOf(structure, state, q, stress),
    view: () => view(problem, state, shown),
    problem,
    state,
  };
}
