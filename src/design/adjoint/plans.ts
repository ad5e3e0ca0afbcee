// The tangent and the adjoint of any plan. What they need beyond its inputs arrives as further point variables.
import { gradient } from '../../../transforms/derive/jacobian.js';
import { tangent } from '../../../transforms/derive/tangent.js';
import { type Builder, param } from '../../../transforms/ir/builder.js';
import type { Node } from '../../../transforms/ir/node.js';
import { inline } from '../../../transforms/ir/replay.js';
import { thaw } from '../../../transforms/ir/thaw.js';
import { memo } from '../../../transforms/memo.js';
import { type Entry, entryAt, type Inputs } from '../../assembly/inputs.js';
import type { Integrand } from '../../assembly/integrand.js';
import { type Outputs, type Plan, planFrom, restricted } from '../../assembly/plans.js';
import type { Varied } from './variation.js';

/** The inputs that a plan reads and that vary, by kind. */
export interface Active {
  jets: number[];
  /** Places among the point's variables, and among `Varied.parameters`. */
  state: number[];
  parameters: number[];
  /** All three as inputs, in this order. */
  all: number[];
}

/** The first `variables` of the point's variables vary. */
export function activeOf({ inputs, live }: Plan, varied: Varied, variables: number): Active {
  const jets = live.filter((input) => {
    const slot = inputs.slots[entryAt(inputs, input)?.slot ?? -1];
    return slot?.role === 'geometry' ? varied.geometry : slot?.role === 'field' && varied.fields.includes(slot.field);
  });
  const state = Array.from({ length: variables }, (_, k) => k).filter((k) => live.includes(inputs.state.at + k));
  const parameters = varied.parameters.flatMap((place, k) => (live.includes(inputs.uniform.at + place) ? [k] : []));
  const all = [
    ...jets,
    ...state.map((k) => inputs.state.at + k),
    ...parameters.map((k) => inputs.uniform.at + varied.parameters[k]),
  ];
  return { jets, state, parameters, all };
}

const inputOf = ({ slots }: Inputs, { slot, derivative, component }: Entry): number =>
  slots[slot].at + derivative * slots[slot].components + component;

/** A plan of the same inputs, and of `count` more numbers after each point's variables. */
export function widened(
  { inputs, fn }: Plan,
  count: number,
  build: (b: Builder, args: Node[], more: Node[]) => Outputs,
): Plan {
  const { at, size } = inputs.state;
  const state = { ...inputs.state, at: inputs.count, size: size + count };
  const params = Array.from({ length: state.at + state.size }, () => param('number'));
  const wide = { inputs: { ...inputs, state, count: params.length }, fn: { ...fn, params } };
  return planFrom(wide as Integrand, (b, all) => {
    const args = all.slice(0, state.at).toSpliced(at, size, ...all.slice(state.at, state.at + size));
    return build(b, args, all.slice(state.at + size));
  });
}

const derived = new WeakMap<Plan, Map<string, Plan>>();

export const cached =
  (name: string, build: (plan: Plan, active: Active) => Plan) =>
  (plan: Plan, active: Active): Plan => {
    const known = memo(derived, plan, () => new Map());
    return memo(known, `${name} ${active.all}`, () => build(plan, active));
  };

/** Keeps the active inputs at each point. They are linear in a state, so this also takes a direction to the points. */
export const inputsPlan = cached('inputs', (plan, { all }) =>
  widened(plan, 0, (_, args) => ({ pointwise: all.map((input) => args[input]) })),
);

const tangentBy =
  (copy: typeof inline) =>
  (plan: Plan, { all }: Active): Plan =>
    widened(plan, all.length, (b, args, direction) => {
      const [fn, values] = restricted(b, args, all, (inner) => copy(b, plan.source, inner));
      const [slopes] = tangent(b, fn, values, [direction]).derivatives;
      const slope = (result: number): Node => slopes[result] ?? b.constant(0);
      return {
        pointwise: plan.pointwise.map(slope),
        vector: plan.vector.map((entry) => [inputOf(plan.inputs, entry), slope(entry.result)]),
        moved: all,
      };
    });

/** The plan's outputs, differentiated along a direction of the active inputs. */
export const tangentOf = cached('tangent', tangentBy(thaw));

/** The same as Newton's method and `modes` have it, where no derivative passes through `constant`. */
export const frozenTangentOf = cached('frozen tangent', tangentBy(inline));

/** The gradient of a weighted sum of the outputs: pointwise ones by the further numbers, and vectors by the tests. */
export const adjointOf = cached('adjoint', (plan, { all, jets }) =>
  widened(plan, plan.pointwise.length, (b, args, weights) => {
    const work = (inner: Node[]): Node[] => {
      const results = thaw(b, plan.source, inner);
      const products = [
        ...plan.pointwise.map((result, k) => b.make('mul', weights[k], results[result])),
        ...plan.vector.map((entry) => b.make('mul', args[inputOf(plan.inputs, entry)], results[entry.result])),
      ];
      return [products.reduce((sum, product) => b.make('add', sum, product), b.constant(0))];
    };
    const slopes = gradient(b, ...restricted(b, args, all, work)).gradient;
    return {
      vector: jets.map((input, k) => [input, slopes[k]]),
      pointwise: slopes.slice(jets.length),
      moved: all,
    };
  }),
);
