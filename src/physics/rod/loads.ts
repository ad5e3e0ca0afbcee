// The virtual work of what acts on a rod.
import { jacobian } from '../../../transforms/derivatives.js';
import { add, cross, dot, scale, signedSquare, subtract } from '../../../transforms/math/tensor.js';
import type { Region } from '../../spaces/space.js';
import type { VectorAt } from '../../assembly/terms.js';
import { pointsAt, type SplineDomain } from '../../spaces/spline/index.js';
import type { Checked } from './checked.js';
import { type At, spatial, tangentOf } from './densities.js';
import type { Axial, RodLoad } from './description.js';

type Moving = VectorAt & Record<'rate' | 'acceleration', VectorAt>;

export interface Work {
  on?: Region;
  weak(fields: { u: VectorAt }, tests: { u: VectorAt }, at: At): number;
}

/** Points at fractions of the length, which are summed over. */
export function stations(domain: SplineDomain, name: string, fractions: number[]): Region {
  const sites = fractions.map((t) => ({ patch: 0, parameters: [Math.min(t, 1)] }));
  return { name, blocks: [{ sides: [{ ...pointsAt(domain, sites), normals: undefined }] }] };
}

const axis = (value: Axial): readonly number[] => (typeof value === 'number' ? [0, 0, value] : value);

/** A moment works on the turn d × δd, and has no potential in space. */
function applied(k: number, history: RodLoad['history'], traction: RodLoad['traction']): Work['weak'] {
  return ({ u }, { u: v }, at) => {
    const { force, moment, follower, tangential } = at.parameters.loads[k];
    const { d, length } = tangentOf(u, at);
    let work = force ? dot(force, v.value) : 0;
    if (typeof traction === 'function') work += dot(traction(at.x), v.value);
    if (moment !== undefined) work += dot(axis(moment), cross(d, spatial(v.ds(1)))) / length;
    if (follower !== undefined) work += dot(cross(axis(follower), d), spatial(v.value));
    if (tangential !== undefined) work += tangential * dot(d, spatial(v.value));
    return -at.load * (history ? history(at.time) : 1) * work;
  };
}

const weight: Work['weak'] = (_, { u: v }, { parameters: { mass, gravity }, load }) =>
  -load * mass * dot(gravity, v.value);

const addedMassOf = ({ parameters: { fluid } }: At): number =>
  0.25 * Math.PI * fluid.addedMass * fluid.density * fluid.diameter ** 2;

/** The kinetic energy of the added mass, which moves across the rod only. */
export function addedEnergy({ u: v }: { u: VectorAt }, at: At, { u }: { u: VectorAt }): number {
  const across = cross(tangentOf(u, at).d, spatial(v.value));
  return 0.5 * addedMassOf(at) * dot(across, across);
}

/** Nguyen et al. (2024), eqs. B5–B7. A rod at rest feels the drag of the flow at time 0. */
function fluidWork({ velocity = (x) => scale(0, x) }: NonNullable<Checked['fluid']>, moving: boolean): Work['weak'] {
  return ({ u }, { u: v }, at) => {
    const { density, diameter, normalDrag, tangentialDrag } = at.parameters.fluid;
    const { d } = tangentOf(u, at);
    const across = (w: number[]): number[] => subtract(w, scale(dot(d, w), d));
    const flow = (time: number): number[] => velocity(add(at.x, u.value), time);
    const V = spatial(moving ? subtract(flow(at.time), (u as Moving).rate.value) : flow(0));
    const drag = add(scale(normalDrag, signedSquare(across(V))), scale(tangentialDrag * signedSquare(dot(d, V)), d));
    const test = spatial(v.value);
    const dragWork = 0.5 * density * diameter * dot(drag, test);
    if (!moving) return -at.load * dragWork;
    const a = spatial(subtract(jacobian(flow)(at.time), (u as Moving).acceleration.value));
    return -dragWork - addedMassOf(at) * dot(across(a), test);
  };
}

export function loadTerms({ loads, fluid, length }: Checked, domain: SplineDomain, moving: boolean): Work[] {
  return [
    { weak: weight },
    ...loads.map(({ at, history, traction }, k) => ({
      on: at === undefined ? undefined : stations(domain, `load ${k}`, [at / length]),
      weak: applied(k, moving ? history : undefined, traction),
    })),
    ...(fluid ? [{ weak: fluidWork(fluid, moving) }] : []),
  ];
}
