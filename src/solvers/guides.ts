// A term with `guide` promises to have no residual, and no tangent at a solution. Designs leave such a term out, and
// modes and the test of stability take the tangent with it for the true one, so the promise is checked.
import { tangent } from '../../transforms/derive/tangent.js';
import { InputError } from '../../transforms/errors.js';
import type { Extras } from '../assembly/assembler.js';
import type { Integrand } from '../assembly/integrand.js';
import { partOf } from '../assembly/pattern.js';
import {
  fluxes,
  liveOf,
  type Plan,
  planFrom,
  planOf,
  residualPlan,
  restricted,
  testInput,
  testsOf,
} from '../assembly/plans.js';
import type { Problem } from '../assembly/problem.js';
import { termMagnitudes } from '../assembly/rounding.js';
import type { State } from '../assembly/terms.js';
import { randomStream } from '../linalg/random.js';
import { maxNorm } from '../linalg/vectors.js';

/** A guide's residual is rounding up to this share of the magnitudes of all terms. */
const NO_RESIDUAL = 1e-12;
/** A guide's tangent may be in proportion to what Newton's method has left, up to this share of that of the others. */
const NO_TANGENT = 1e-9;

/** The term's Jacobian times the coefficients that are given for the test functions. */
function productPlan(integrand: Integrand): Plan {
  const trials = liveOf(integrand, 'field');
  return planFrom(integrand, (b, args) => {
    const [flux, values] = restricted(b, args, trials, (inner) => fluxes(b, integrand, inner));
    const direction = trials.map((input) => args[testInput(integrand.inputs, input)]);
    const [slopes] = tangent(b, flux, values, [direction]).derivatives;
    return { vector: testsOf(integrand).map((input, i) => [input, slopes[i] ?? b.constant(0)]) };
  });
}

/** The sum of some terms' vectors, or undefined if it is zero. */
function assembled(
  { system }: Problem<unknown>,
  state: State,
  terms: number[],
  plan: (integrand: Integrand) => Plan,
  extras?: Extras,
): Float64Array | undefined {
  const jobs = terms
    .map((k) => ({ form: system.terms[k].form, plan: plan(system.terms[k].form.integrand), points: state.points[k] }))
    .filter((job) => job.plan.vector.length);
  if (!jobs.length) return undefined;
  const sum = system.joined(system.assembler.run(state, jobs, extras).vectors);
  return maxNorm(sum) === 0 ? undefined : sum;
}

/** Whether in some field the largest of the values is above a share of the largest of the sizes. */
function exceeds({ spans }: Problem<unknown>, values: Float64Array, share: number, sizes?: Float64Array): boolean {
  return spans.some((span) => {
    const largest = (all?: Float64Array): number => (all ? maxNorm(partOf(all, span)) : 0);
    return largest(values) > share * largest(sizes);
  });
}

const termsThat = ({ system }: Problem<unknown>, areGuides: boolean): number[] =>
  [...system.terms.keys()].filter((k) => !!system.terms[k].term.guide === areGuides);

const nameOf = ({ system }: Problem<unknown>, k: number): string => `Term ${system.terms[k].term.name ?? k + 1}`;

/** Throws if a guide has a residual, and so has changed the solution. */
function requireNoGuideResidual(problem: Problem<unknown>, state: State): void {
  for (const k of termsThat(problem, true)) {
    const residual = assembled(problem, state, [k], (integrand) => planOf(integrand, 'residual', residualPlan));
    if (residual && exceeds(problem, residual, NO_RESIDUAL, termMagnitudes(problem, state)))
      throw new InputError(
        `${nameOf(problem, k)} has "guide", but it has a residual, and so changes the solution. Remove "guide", or write the term in x − constant(x).`,
      );
  }
}

/** A solution after a further increment of zero, so that guides keep nothing of Newton's last one. */
export const atRest = <P extends object>(problem: Problem<unknown, P>, solution: State<P>): State<P> =>
  termsThat(problem, true).length ? problem.update(solution, new Float64Array(problem.size)) : solution;

/** A sentence on the first guide that still has a tangent at a solution. */
function guideTangentFault(problem: Problem<unknown>, solution: State): string | undefined {
  const guides = termsThat(problem, true);
  if (!guides.length) return undefined;
  const state = atRest(problem, solution);
  const random = randomStream();
  const directionIn = (values: Float64Array): Float64Array => {
    const size = maxNorm(values) || 1;
    return values.map(() => size * (random() - 0.5));
  };
  const tests = Object.fromEntries(problem.spans.map(({ name }) => [name, directionIn(state.fields[name])]));
  const productOf = (terms: number[]): Float64Array | undefined =>
    assembled(problem, state, terms, (integrand) => planOf(integrand, 'tangent product', productPlan), { tests });
  const faulty = guides.find((k) => {
    const product = productOf([k]);
    return product && exceeds(problem, product, NO_TANGENT, productOf(termsThat(problem, false)));
  });
  return faulty === undefined
    ? undefined
    : `${nameOf(problem, faulty)} has "guide", but it has a tangent at the solution.`;
}

const warned = new WeakSet<object>();

/** Checks the guides at a converged state. A tangent leaves the solution right, so it is only warned of, and once. */
export function checkGuides(problem: Problem<unknown>, solution: State, warn: (message: string) => void): void {
  requireNoGuideResidual(problem, solution);
  const fault = warned.has(problem) ? undefined : guideTangentFault(problem, solution);
  if (!fault) return;
  warned.add(problem);
  warn(`${fault} Newton's method is then slow, and modes and critical points are wrong.`);
}
