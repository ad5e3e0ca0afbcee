// The flow in an extruder: a general flow, with the screws as turning walls.
import { InputError, requireKeys } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import { integrate, reaction } from '../../assembly/results.js';
import type { State } from '../../assembly/terms.js';
import type { Mesh } from '../../geometry/mesh.js';
import { lagrange } from '../../spaces/mesh-domain.js';
import { type Flow, flow } from '../flow/flow.js';
import type { FlowAt, FlowOptions, FlowParameters, FlowPoint, ScalarDatum, Heat } from '../flow/options.js';

export interface MeltOptions extends Pick<FlowOptions, 'fluid' | 'density' | 'temperature' | 'theta'> {
  /** Counter-clockwise, in radians per unit of time. */
  speed: number;
  /** Of the screws at time 0. */
  angle?: number;
  /** The screws are adiabatic. Melt enters, and starts, at `temperature`, which is also the barrel's by default. */
  heat?: Pick<Heat, 'conductivity' | 'capacity' | 'dissipation'> & { barrel?: ScalarDatum };
  /** On the outlet of a twisted section, above that on its inlet. */
  backPressure?: number;
}

export interface Melt extends Flow {
  /** What drives the left and the right screw, each about its own axis. In the plane, per length. */
  torques(state: State<FlowParameters>): number[];
  /** The volume that leaves the outlet of a twisted section in unit time. */
  throughput(state: State<FlowParameters>): number;
}

const names = ['fluid', 'density', 'temperature', 'theta', 'speed', 'angle', 'heat', 'backPressure'];
const screws = ['leftScrew', 'rightScrew'];
const outflow = ({ u }: FlowAt, { normal }: FlowPoint): number => dot(u.value, normal);

export function meltOf(meshAt: (angle: number) => Mesh, centres: number[][], options: MeltOptions): Melt {
  requireKeys('option', options, names);
  const { speed, angle = 0, heat, backPressure = 0, temperature = 300, ...rest } = options;
  if (![speed, backPressure].every(Number.isFinite))
    throw new InputError('The speed and the back pressure must be finite numbers.');
  const mesh = meshAt(angle);
  const twisted = mesh.dimension === 3;
  const plane = new InputError('Only a twisted section has an outlet.');
  if (backPressure && !twisted) throw plane;
  const theta = options.theta ?? (heat && 1);
  const turning = (side: number, rate: number) => (x: number[]) =>
    [-rate * x[1], rate * (x[0] - centres[side][0]), 0].slice(0, x.length);
  const { barrel = temperature, ...conduction } = heat ?? {};
  const velocity = lagrange(mesh);
  const model = flow({
    ...{ ...rest, temperature, theta, velocity },
    pressure: lagrange(mesh, 1),
    stabilisation: velocity.degree > 1 ? 'none' : 'full',
    boundaries: [
      ...(backPressure ? [{ on: 'outlet', traction: [0, 0, -backPressure] }] : []),
      { on: 'barrel' },
      ...screws.map((on, side) => ({ on, velocity: turning(side, speed) })),
    ],
    gauge: twisted ? undefined : 'mean',
    heat: heat && {
      ...(conduction as Heat),
      boundaries: [...(twisted ? [{ on: 'inlet', temperature }] : []), { on: 'barrel', temperature: barrel }],
    },
    motion: theta === undefined ? undefined : ({ time }) => meshAt(angle + speed * time).coordinates,
  });
  return {
    ...model,
    torques: (state) =>
      screws.map((on, side) =>
        reaction(model.problem, state, { field: 'u', on, motion: turning(side, 1) }).reduce((a, b) => a + b),
      ),
    throughput(state) {
      if (!twisted) throw plane;
      return integrate(model.problem, state, outflow, { on: 'outlet' });
    },
  };
}
