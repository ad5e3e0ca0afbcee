// What the boundary conditions alone tell of the balance of mass.
import { InputError } from '../../../transforms/errors.js';
import { dot, trace } from '../../../transforms/math/tensor.js';
import { maxNorm } from '../../linalg/vectors.js';
import { problem } from '../../assembly/problem.js';
import { integrate } from '../../assembly/results.js';
import type { FieldsAt, Point, State } from '../../assembly/terms.js';
import { heldVelocity } from './boundaries.js';
import type { FlowBoundary, FlowOptions, FlowParameters } from './options.js';

type Velocity = FieldsAt<{ u: { components: number } }>;

/** The net flux that fitting the data may leave, as a share of the integral of the speed over the boundary. */
const FITTING_ERROR = 1e-3;

const divergence = (_: Velocity, { u: v }: Velocity): number => trace(v.grad);
const normalInflow = (_: Velocity, { u: v }: Velocity, { normal }: Point): number => -dot(v.value, normal);
const inflowAndSpeed = ({ u }: Velocity, { normal }: Point): number[] => [
  Math.max(0, -dot(u.value, normal)),
  Math.sqrt(dot(u.value, u.value)),
];

/** Refuses a gauge that is missing or one too many. Returns the check of a step's boundary data. */
export function massBalance(
  options: FlowOptions,
  boundaries: FlowBoundary[],
  parameters: FlowParameters,
): (state: State<FlowParameters>) => void {
  const { velocity: space, gauge, fluid, sliding } = options;
  const components = space.domain.dimension;
  const rule = 2 * space.degree + (space.domain.geometry.space.rational ? 8 : 1);
  const boundary = problem({
    fields: { u: { space, components } },
    parameters,
    // What passes a sliding group stays in the flow.
    terms: [{ weak: divergence, rule }, ...(sliding?.on ?? []).map((on) => ({ on, weak: normalInflow, rule }))],
    prescribed: boundaries.flatMap(heldVelocity),
  });
  // ∫ ∇·v is the flux of each basis function through the boundary. The flow is enclosed if no free one has any.
  const atStart = boundary.residual(boundary.start);
  const enclosed = maxNorm(boundary.reduction.restrict(atStart)) <= 1e-6 * maxNorm(atStart);
  const inlets = boundaries.filter(
    ({ velocity, conformation }) => fluid.kind === 'viscoelastic' && velocity && !conformation,
  );

  const check = (step: State<FlowParameters>): void => {
    if (!enclosed && !inlets.length) return;
    const rest = { ...step, fields: boundary.start.fields, points: boundary.start.points };
    const u = boundary.gap(rest);
    for (const { on } of inlets) {
      const [inflow, speed] = integrate(boundary, { ...rest, fields: { u } }, inflowAndSpeed, { on });
      if (inflow > 0.05 * speed)
        throw new InputError(`Polymer flows in through "${on}". Give it conformation: 'developed' or 'relaxed'.`);
    }
    if (!enclosed) return;
    const fluxes = step.geometry === boundary.start.geometry ? atStart : boundary.residual(rest);
    let net = 0;
    let gross = 0;
    for (let k = 0; k < u.length; k += components) {
      const flux = fluxes.subarray(k, k + components);
      const velocity = u.subarray(k, k + components);
      net += dot(flux, velocity);
      gross += Math.hypot(...flux) * Math.hypot(...velocity);
    }
    if (Math.abs(net) > FITTING_ERROR * gross)
      throw new InputError(
        `The boundary velocities give a net ${net < 0 ? 'inflow' : 'outflow'} of ${Math.abs(net).toPrecision(3)}, but the flow has no ${net < 0 ? 'outlet' : 'inlet'}. Leave a part of the boundary free, or balance them.`,
      );
  };

  check({ ...boundary.start, load: 1 });
  if (enclosed && !gauge)
    throw new InputError(
      "The flow is enclosed, so its pressure is known only up to a constant. Set gauge: 'mean', or to a point.",
    );
  if (!enclosed && gauge)
    throw new InputError(
      'The flow has an open boundary, which already sets the level of the pressure. Remove the gauge.',
    );
  return check;
}
