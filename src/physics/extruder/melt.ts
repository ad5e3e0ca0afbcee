// The flow in an extruder: a general flow, with the screws as turning walls.
import { InputError } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { integrate, reaction } from '../../assembly/results.js';
import type { State } from '../../assembly/terms.js';
import type { Mesh } from '../../geometry/mesh.js';
import { lagrange } from '../../spaces/mesh-domain.js';
import { type Flow, flow } from '../flow/flow.js';
import type { FlowAt, FlowParameters, FlowPoint, Heat } from '../flow/options.js';
import { type MeltOptions, meltOptions } from './options.js';

export interface Melt extends Flow {
  /** What drives the left and the right screw, each about its own axis. In the plane, per length. */
  torques(state: State<FlowParameters>): number[];
  /** The volume that leaves the outlet of a twisted section in unit time. */
  throughput(state: State<FlowParameters>): number;
}

const NO_OUTLET = 'Only a twisted section has an outlet.';
const screws = ['leftScrew', 'rightScrew'];
const outflow = ({ u }: FlowAt, { normal }: FlowPoint): number => dot(u.value, normal);

/** The barrel and the inlet keep their temperatures at any load factor. */
function heatOf(heat: NonNullable<MeltOptions['heat']>, temperature: number, twisted: boolean): Heat {
  const { barrel = temperature, ...conduction } = heat;
  const inlet = twisted ? [{ on: 'inlet', temperature }] : [];
  return { ...conduction, boundaries: [...inlet, { on: 'barrel', temperature: barrel }] };
}

export function meltOf(meshAt: (angle: number) => Mesh, centres: number[][], options: MeltOptions): Melt {
  is.check(meltOptions, options, 'The options of melt');
  const { speed, angle = 0, heat, backPressure = 0, temperature = 300, ...rest } = options;
  const mesh = meshAt(angle);
  const twisted = mesh.dimension === 3;
  if (backPressure && !twisted) throw new InputError(NO_OUTLET);
  const theta = options.theta ?? (heat && 1);
  const turning = (side: number, rate: number) => (x: number[]) =>
    [-rate * x[1], rate * (x[0] - centres[side][0]), 0].slice(0, x.length);
  const velocity = lagrange(mesh);
  const model = flow({
    ...rest,
    temperature,
    theta,
    velocity,
    pressure: lagrange(mesh, 1),
    stabilisation: velocity.degree > 1 ? 'none' : 'full',
    boundaries: [
      ...(backPressure ? [{ on: 'outlet', traction: [0, 0, -backPressure] }] : []),
      { on: 'barrel' },
      ...screws.map((on, side) => ({ on, velocity: turning(side, speed) })),
    ],
    gauge: twisted ? undefined : 'mean',
    heat: heat && heatOf(heat, temperature, twisted),
    motion: theta === undefined ? undefined : ({ time }) => meshAt(angle + speed * time).coordinates,
  });
  return {
    ...model,
    torques: (state) =>
      screws.map((on, side) =>
        reaction(model.problem, state, { field: 'u', on, motion: turning(side, 1) }).reduce((a, b) => a + b),
      ),
    throughput(state) {
      if (!twisted) throw new InputError(NO_OUTLET);
      return integrate(model.problem, state, outflow, { on: 'outlet' });
    },
  };
}
