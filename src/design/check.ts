// A design's gradients against the design itself: a Taylor test along one direction, and differences entry by entry.
import { InputError } from '../../transforms/errors.js';
import { memo } from '../../transforms/memo.js';
import * as is from '../../transforms/schema.js';
import { compareWithDifferences } from '../../transforms/verify/differences.js';
import { randomVector, unitVector } from '../../transforms/verify/directions.js';
import { taylorTest } from '../../transforms/verify/taylor.js';
import { dot, maxNorm } from '../linalg/vectors.js';
import { type Context, contextFor, type ContextOptions, contextOptions, runIn } from '../solvers/context.js';
import type { Numbers, Plain } from './definition.js';
import { aDesign, type Design, evaluatorOf } from './design.js';
import { aMode, type Mode, outputsOf, rowsOf } from './evaluation.js';
import type { Evaluator } from './evaluator.js';
import { flat, labelsOf, spread } from './flat.js';
import type { Spread } from './optimiser/scaling.js';

export interface GradientCheckOptions<V> extends ContextOptions {
  variables?: Plain<V>;
  /** A typical change of each variable; 0 leaves it out. By default its size, or else 1. */
  scale?: Spread<V>;
  /** How many variables the table has, spread evenly; 5 by default. Each costs 18 solves. */
  entries?: number;
  /** The relative error that the table allows; 10⁻⁵ by default. */
  tolerance?: number;
  mode?: Mode;
}

const checkOptions = is.recordFor<GradientCheckOptions<never>>('option', {
  variables: is.optional(is.anything()),
  scale: is.optional(is.anything()),
  entries: is.optional(is.limit),
  tolerance: is.optional(is.nonNegative),
  mode: is.optional(aMode),
  ...contextOptions.shape,
});

export interface GradientCheck {
  ok: boolean;
  /** The order of the objective's Taylor remainder: 2 if the gradient is right, 1 if not, Infinity if it is linear. */
  order: number;
  /** For the objective, then each number of a constraint. */
  taylor: { output: string; ok: boolean; order: number; steps: number[]; remainders: number[] }[];
  /** For `host.table`. */
  table: { title: string; columns: string[]; rows: (string | number)[][] };
}

/** What the solves leave of an output's accuracy. */
const NOISE = 1e-12;
/** Steps start at this share of the scales. Those at which the design cannot be solved are left out. */
const FIRST_STEP = 0.02;
const TAYLOR_STEPS = 12;
const DIFFERENCE_STEPS = 9;

/** The order at the shortest steps where it has settled. Below `floor`, steps count only while it goes on settling. */
function settledOrder(steps: number[], remainders: number[], floor: number): number {
  const orders = steps.map((h, k) => Math.log(remainders[k] / remainders[k + 1]) / Math.log(h / steps[k + 1]));
  const drifts = orders.map((order, k) => Math.abs(order - orders[k - 1]));
  let last = orders.findLastIndex((order, k) => Number.isFinite(order) && remainders[k + 1] > floor);
  if (last < 0) return remainders.some(Number.isFinite) ? Infinity : NaN;
  while (drifts[last + 1] < drifts[last]) last++;
  return orders.findLast((_, k) => k <= last && drifts[k] < 0.02) ?? orders[last];
}

function check(context: Context, evaluator: Evaluator, options: GradientCheckOptions<Numbers>): GradientCheck {
  const { variables = evaluator.definition.variables, entries = 5, tolerance = 1e-5, mode } = options;
  const near = evaluator.evaluate(context, variables);
  const x = flat(near.variables);
  const base = outputsOf(near);
  const rows = rowsOf(evaluator.gradients(context, near, mode));
  const scales = spread(options.scale, near.variables, NaN, 'scale').map((scale, j) =>
    scale >= 0 ? scale : Math.abs(x[j]) || 1,
  );
  const chosen = [...x.keys()].filter((j) => scales[j] > 0);
  if (!chosen.length) throw new InputError('The scales leave no variable to check.');
  const names = labelsOf({ objective: 0, ...near.constraints });
  const f = (y: Float64Array): Float64Array =>
    y.every((entry, j) => entry === x[j]) ? base : outputsOf(evaluator.evaluate(context, evaluator.shaped(y), near));
  const rounding = base.map(
    (y, i) => NOISE * Math.max(Math.abs(y), maxNorm(rows[i].map((slope, j) => slope * scales[j]))),
  );

  const v = randomVector(x.length, 0).map((entry, j) => entry * scales[j]);
  const known = new Map<string, Float64Array>();
  const taylor = names.map((output, i) => {
    const one = (y: Float64Array): Float64Array => memo(known, y.join(), () => f(y)).subarray(i, i + 1);
    const ladder = { step: FIRST_STEP, evaluations: TAYLOR_STEPS, rounding: [rounding[i]] };
    const { ok, steps, remainders } = taylorTest(one, x, v, [[dot(rows[i], v)]], ladder);
    const order = settledOrder(steps, remainders, 100 * rounding[i]);
    return { output, ok: ok && order > 1.8, order, steps, remainders };
  });

  const count = Math.min(entries, chosen.length);
  const labels = labelsOf(near.variables);
  const tabulated = Array.from({ length: count }, (_, k) => chosen[Math.floor(((k + 0.5) * chosen.length) / count)]);
  const compared = tabulated.flatMap((j) => {
    const ladder = { step: 0.1 * FIRST_STEP * scales[j], evaluations: DIFFERENCE_STEPS, rounding, tolerance };
    const claims = rows.map((row) => row[j]);
    const label = labels[j] || 'variable';
    const findings = compareWithDifferences(f, x, unitVector(x.length, j), claims, ladder);
    return findings.map(({ value, error, verdict }, i) => [names[i], label, claims[i], value, error, verdict]);
  });
  const columns = ['output', 'variable', 'gradient', 'finite difference', 'relative error', 'verdict'];
  return {
    ok: taylor.every(({ ok }) => ok) && compared.every((row) => row.at(-1) === 'agrees'),
    order: taylor[0].order,
    taylor,
    table: { title: 'Gradients against finite differences', columns, rows: compared },
  };
}

/** Checks the gradients of a design's objective and constraints. */
export function checkGradient<F, P extends object, V, Q>(
  design: Design<F, P, V, Q>,
  options: GradientCheckOptions<NoInfer<V>> = {},
): GradientCheck {
  is.check(aDesign, design, 'The first argument of checkGradient');
  is.check(checkOptions, options, 'The options of checkGradient');
  return runIn(contextFor(options), (context) =>
    check(context, evaluatorOf(design), options as unknown as GradientCheckOptions<Numbers>),
  );
}
