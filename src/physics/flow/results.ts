// What is asked of a flow afterwards.
import { InputError } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { type Problem, problem } from '../../assembly/problem.js';
import { integrate, pointAt } from '../../assembly/results.js';
import type { Field, State, Term } from '../../assembly/terms.js';
import { type ContextOptions, contextFor, runIn } from '../../solvers/context.js';
import { solveIn } from '../../solvers/stepping.js';
import type { FlowAt, FlowFields, FlowParameters } from './options.js';

/** The curl of the velocity; in the plane, its one component. */
export function curl({ u: { grad: L } }: FlowAt): number[] {
  return L.length === 2 ? [L[1][0] - L[0][1]] : [L[2][1] - L[1][2], L[0][2] - L[2][0], L[1][0] - L[0][1]];
}

export const energyAndEnstrophy = (fields: FlowAt): { energy: number; enstrophy: number } => ({
  energy: dot(fields.u.value, fields.u.value) / 2,
  enstrophy: dot(curl(fields), curl(fields)) / 2,
});

/** Where ψ is held at zero, this is the weak form of −Δψ = ω. */
const misfit: Term<{ psi: Field; u: FlowFields['u'] }>['energy'] = ({ psi, u }) =>
  ((psi.grad[1] - u.value[0]) ** 2 + (psi.grad[0] + u.value[1]) ** 2) / 2;

/** The ψ whose (∂ψ/∂y, −∂ψ/∂x) is nearest to the velocity, as a function of position. */
export function streamFunction(
  flow: Problem<FlowFields, FlowParameters>,
  { fields, geometry }: State<FlowParameters>,
  zero: string,
  options: ContextOptions,
): (x: readonly number[]) => number {
  const { space, components } = flow.definition.fields.u;
  if (components !== 2) throw new InputError('Only a plane flow has a stream function.');
  const stream = problem({
    fields: { psi: { space }, u: { space, components, known: true, initial: fields.u } },
    terms: [{ energy: misfit }],
    prescribed: [{ field: 'psi', on: zero }],
  });
  const from = { ...stream.start, geometry };
  const { state } = runIn(contextFor(options), (context) => solveIn(context, stream, { from }));
  const value: (fields: { psi: { value: number } }) => number = ({ psi }) => psi.value;
  return (x) => integrate(stream, state, value, pointAt(stream, x, flow.definition.prepare && geometry));
}

const strouhalScales = is.record('option', {
  /** D, such as the diameter of a cylinder. */
  length: is.number,
  /** U, such as the mean speed of the inflow. */
  speed: is.number,
});

/** f D/U, with f from the last two times at which a signal, such as the lift, rises through its recent mean. */
export function strouhal(
  times: readonly number[],
  signal: readonly number[],
  scales: is.Infer<typeof strouhalScales>,
): number {
  is.check(is.vector(), times, 'The times of strouhal');
  is.check(is.vector(), signal, 'The signal of strouhal');
  is.check(strouhalScales, scales, 'The scales of strouhal');
  const { length, speed } = scales;
  if (times.length !== signal.length) throw new InputError('The signal needs one value for each time.');
  const recent = signal.slice(signal.length >> 1);
  const mean = recent.reduce((sum, value) => sum + value, 0) / recent.length;
  if (!recent.some((value) => Math.abs(value - mean) > 1e-8 * Math.abs(mean)))
    throw new InputError('The signal is steady, and has no period.');
  const crossings = times.flatMap((time, k) =>
    signal[k - 1] < mean && signal[k] >= mean
      ? [time - ((time - times[k - 1]) * (signal[k] - mean)) / (signal[k] - signal[k - 1])]
      : [],
  );
  const [first, second, third] = crossings.slice(-3);
  if (!(Math.abs((third - second) / (second - first) - 1) < 0.05))
    throw new InputError('The signal does not end with two periods of equal length. Follow the flow for longer.');
  return length / speed / (third - second);
}
