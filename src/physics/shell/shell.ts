// Kirchhoff–Love shells, as a problem with its results.
import { InputError } from '../../../transforms/errors.js';
import { Problem } from '../../assembly/problem.js';
import { integrate, probe } from '../../assembly/results.js';
import type { Definition, FieldsAt, State } from '../../assembly/terms.js';
import { type View, view } from '../../assembly/view.js';
import { contextFor, runIn } from '../../solvers/context.js';
import { cellConstants } from '../../spaces/discontinuous.js';
import { checkOptions, checkSection } from './checks.js';
import { density, finiteStrains, smallStrains, type Strains } from './energy.js';
import { jetOf } from './jets.js';
import { loadTerm, pointSupports } from './loads.js';
import { errorSquares, parameterField } from './manufactured.js';
import { nitscheTerms } from './nitsche.js';
import { type At, type ShellFields, type ShellOptions, type ShellParameters, type ShellTerm } from './options.js';
import { diameters, traceEigenvalues } from './penalties.js';
import { type Resultants, resultants } from './resultants.js';
import { prescribedOf, withComponents } from './supports.js';

type Solved = State<ShellParameters>;
type Pointwise<R> = (fields: FieldsAt<ShellFields>, at: At) => R;

/** The problem of a Kirchhoff–Love shell, and its results. */
export interface Shell {
  /** Its field `u` is the displacement. */
  problem: Problem<ShellFields, ShellParameters>;
  /** The strain energy per undeformed area, to `integrate` or as a design's quantity. */
  energy: Pointwise<number>;
  /** Membrane forces and bending moments, to `probe` or `sample`. */
  resultants: Pointwise<Resultants>;
  /** The displacement of the material point that starts at a position. */
  displacement(state: Solved, x: readonly number[]): number[];
  /** The errors, relative to the norms of `exact`. */
  errors(state: Solved): { l2Error: number; energyError: number };
  view(state: Solved): View;
}

const modelOf = (strains: Strains): Pick<Shell, 'energy' | 'resultants'> => ({
  energy: ({ u }, at) => density(strains, jetOf(at.geometry, 2), jetOf(u, 2), at.parameters),
  resultants: ({ u }, at) => resultants(strains, jetOf(at.geometry, 2), jetOf(u, 2), at.parameters),
});
const linear = modelOf(smallStrains);
const finite = modelOf(finiteStrains);
const displacementOf: Pointwise<{ displacement: number[] }> = ({ u }) => ({ displacement: u.value });

/** A thin elastic shell on spline surfaces, linear or with large rotations. Patches are joined rigidly. */
export function shell(given: ShellOptions): Shell {
  checkOptions(given);
  const options = { ...given, supports: given.supports?.map((one, k) => withComponents(one, k, given.space.domain)) };
  const { space, thickness, young, poisson, loads = [], exact, gamma = 2, rule = 2 * space.degree + 2 } = options;
  const model = options.nonlinear ? finite : linear;
  const interior = { name: 'shell', rule, energy: model.energy };
  const { terms, traces, wanted } = nitscheTerms(options, rule);
  const points = pointSupports(options);
  const fields = {
    u: { space, components: 3 },
    ...(traces.length && { h: { space: cellConstants(space.domain), known: true, initial: diameters(space.domain) } }),
    ...(exact && { xi: parameterField(space.domain) }),
  };
  const parameters = { thickness, young, poisson, penalties: wanted.map(() => 0) };
  const problemOf = (own: ShellTerm[], rest: object = {}): Shell['problem'] =>
    new Problem({ fields, parameters, terms: own, ...rest } as Definition<ShellFields, ShellParameters>);
  const eigenvalues = traces.length
    ? runIn(contextFor(options), () => traceEigenvalues(problemOf([interior]), problemOf(traces), wanted))
    : parameters.penalties;
  // Each of the five trace inequalities may take a fifth of the energy.
  const penalties = eigenvalues.map((lambda) => 5 * gamma ** 2 * lambda);
  const problem = problemOf([interior, ...terms, ...points.terms, ...loads.map((l) => loadTerm(l, options, rule))], {
    fields: { ...fields, ...points.fields },
    parameters: { ...parameters, penalties },
    prescribed: prescribedOf(options),
    validate: (state: Solved) => checkSection(state.parameters),
  });
  return {
    problem,
    ...model,
    displacement: (state, x) => probe(problem, state, x, displacementOf).displacement,
    errors(state) {
      if (!exact) throw new InputError('Errors need the option "exact".');
      const squares = errorSquares(exact) as Pointwise<number[][]>;
      const [errors, sizes] = integrate(problem, state, squares, { rule: rule + 2 });
      if (!sizes[0]) throw new InputError('The exact solution is zero, so there is no relative error.');
      const [l2Error, energyError] = errors.map((error, k) => Math.sqrt(error / sizes[k]));
      return { l2Error, energyError };
    },
    // Second derivatives have no value at a pole or scaling centre, so they come from the quadrature points.
    view: (state) => view(problem, state, [{ values: displacementOf }, { values: model.resultants, term: interior }]),
  };
}
