// Derivatives of a design pass through `constant`, but two uses of it leave nothing to pass through: on the unknown of
// a local solve, whose rule then has the wrong Jacobian, and on the argument of a function that cannot be read. Where
// that may be so, slopes are compared with differences at every point.
import { tangent } from '../../../transforms/derive/tangent.js';
import { InputError } from '../../../transforms/errors.js';
import { type Node, type Op, walk } from '../../../transforms/ir/node.js';
import { prune } from '../../../transforms/ir/prune.js';
import { inline } from '../../../transforms/ir/replay.js';
import { thaw } from '../../../transforms/ir/thaw.js';
import { memo } from '../../../transforms/memo.js';
import type { Assembler, Job } from '../../assembly/assembler.js';
import { EvaluationError } from '../../assembly/diagnosis.js';
import { type Plan, restricted } from '../../assembly/plans.js';
import type { State } from '../../assembly/terms.js';
import { type Active, cached, widened } from './plans.js';

/** The step of the differences, relative to each input. */
const STEP = 1e-6;
/** The share of the slopes by which differences may miss them, beyond what they show of their own error. */
const TOLERANCE = 1e-5;

const suspects = new WeakMap<Plan, boolean>();

function isSuspect({ source }: Plan): boolean {
  const ops = new Set<Op>();
  walk(prune(source).body, ({ op }) => ops.add(op));
  return ops.has('freeze') && (ops.has('delta') || ops.has('foreign'));
}

/**
 * How far central differences miss the slopes along one direction, and how far they may. At a kink, and under rounding,
 * they miss by less than the differences on the two sides miss each other, so neither is taken for a fault.
 */
const misfitPlan = cached('misfit', (plan, { all }) =>
  widened(plan, 0, (b, args) => {
    const direction = all.map((input, k) => b.make('mul', STEP * (1.5 + Math.cos(k)), args[input]));
    const [fn, x] = restricted(b, args, all, (inner) => thaw(b, plan.source, inner));
    const { values, derivatives } = tangent(b, fn, x, [direction]);
    const shifted = (op: Op): Node[] =>
      inline(
        b,
        fn,
        x.map((entry, k) => b.make(op, entry, direction[k])),
      );
    const ahead = shifted('add');
    const behind = shifted('sub');
    const distance = (p: Node, q: Node): Node => b.make('abs', b.make('sub', p, q));
    const parts = values.map((value, i) => {
      const slope = derivatives[0][i] ?? b.constant(0);
      const forward = b.make('sub', ahead[i], value);
      const backward = b.make('sub', value, behind[i]);
      const central = b.make('mul', 0.5, b.make('add', forward, backward));
      const allowances = [
        distance(forward, backward),
        b.make('mul', TOLERANCE, b.make('abs', slope)),
        b.make('mul', TOLERANCE * STEP, b.make('abs', value)),
      ];
      return { misfit: distance(central, slope), allowed: b.sum(allowances) };
    });
    return { pointwise: [b.sum(parts.map(({ misfit }) => misfit)), b.sum(parts.map(({ allowed }) => allowed))] };
  }),
);

/** Throws if the derivative of a job is not that of its values. */
export function requireNothingHidden(assembler: Assembler, job: Job, active: Active, state: State): void {
  if (!memo(suspects, job.plan, () => isSuspect(job.plan))) return;
  let pairs: Float64Array;
  try {
    [pairs] = assembler.run(state, [{ ...job, plan: misfitPlan(job.plan, active) }], { tests: state.fields }).pointwise;
  } catch (error) {
    // A point at the edge of a function's domain has no differences.
    if (error instanceof EvaluationError) return;
    throw error;
  }
  let excess = 0;
  for (let k = 0; k < pairs.length; k += 2) excess += pairs[k] - pairs[k + 1] || 0;
  if (excess > 0)
    throw new InputError(
      `A function on ${job.form.region.name} has no exact gradient: its derivative differs from its differences. That is so where constant() hides the unknown of a solveLocal, or the argument of a function that cannot be read. Remove it there, or give a rule by withDerivative.`,
    );
}
