// How a problem changes with its load factor: through its terms, and through its prescribed values.
import { jacobian } from '../../../transforms/derivatives.js';
import { jacobianRows } from '../../../transforms/derive/jacobian.js';
import { loadInput } from '../../assembly/inputs.js';
import type { Integrand } from '../../assembly/integrand.js';
import { fluxes, liveOf, type Plan, planFrom, planOf, restricted, testsOf } from '../../assembly/plans.js';
import { type Support, targetsOf } from '../../assembly/prescribed.js';
import type { Problem } from '../../assembly/problem.js';
import type { Instant, State } from '../../assembly/terms.js';
import { axpy } from '../../linalg/vectors.js';
import type { Reload } from '../iteration.js';

/** The relative change of the load over which `prepare` is differenced. */
const DIFFERENCE = 1e-5;

const ratePlan = (integrand: Integrand): Plan =>
  planFrom(integrand, (b, args) => {
    const tests = testsOf(integrand);
    const [flux, load] = restricted(b, args, [loadInput(integrand.inputs)], (inner) => fluxes(b, integrand, inner));
    const { rows } = jacobianRows(b, flux, load);
    const moved = [loadInput(integrand.inputs), ...liveOf(integrand, 'field')];
    return { vector: rows.map(([rate], i) => [tests[i], rate]), moved };
  });

/** The support that prescribes the derivative of this one's values, at load 1 if they are numbers. */
function rateOf(support: Support): (load: number) => Support {
  const { value } = support.given;
  if (typeof value !== 'function') return () => support;
  const slope = jacobian((load: number, x: number[], at: Instant) => value(x, { ...at, load }) as number[]);
  return (load) => ({ ...support, given: { ...support.given, value: (x, at) => slope(load, x, at) as number[] } });
}

export interface LoadRate {
  /** ∂r/∂load at fixed unknowns. */
  residual: Float64Array;
  /** The change of the unknowns that keeps the prescribed values met. */
  prescribed: Float64Array;
}

export function loadRate<P extends object>(
  problem: Problem<unknown, P>,
): (state: State<P>, reload: Reload<P>) => LoadRate {
  const rates = problem.supports.map(rateOf);

  function explicitRate(state: State<P>): LoadRate {
    const { system } = problem;
    const jobs = system.terms.flatMap(({ form }, k) =>
      form.integrand.live.includes(loadInput(form.integrand.inputs))
        ? [{ form, plan: planOf(form.integrand, 'load rate', ratePlan), points: state.points[k] }]
        : [],
    );
    const supports = rates.map((rate) => rate(state.load));
    return {
      residual: system.joined(system.assembler.run(state, jobs).vectors),
      prescribed: problem.reduction.lift(targetsOf(supports, { ...state, load: 1 }, problem.size)),
    };
  }

  return (state, reload) => {
    const rate = explicitRate(state);
    if (!problem.definition.prepare) return rate;
    // `prepare` is not compiled, so its share is a central difference. That steers the iterations, and changes no root.
    const h = DIFFERENCE * (Math.abs(state.load) || 1);
    for (const side of [-1, 1]) {
      const prepared = { ...reload(state, state.load + side * h), load: state.load };
      axpy(side / (2 * h), problem.residual(prepared), rate.residual);
      axpy(side / (2 * h), problem.gap(prepared), rate.prescribed);
    }
    return rate;
  };
}
