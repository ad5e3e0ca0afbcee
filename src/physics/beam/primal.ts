// Collocation in displacements and rotations alone (Marino 2016). The unknown rotation is an increment ϑ in space;
// each point keeps its rotation, its curvature and the curvature's slope, and takes ϑ up after each Newton iteration.
import { jvp } from '../../../transforms/derivatives.js';
import { InputError } from '../../../transforms/errors.js';
import {
  quaternionFromVector,
  quaternionProduct,
  rotationFromQuaternion,
  rotationTangent,
} from '../../../transforms/math/rotations.js';
import { add, cross, matvec, scale, transpose } from '../../../transforms/math/tensor.js';
import type { BeamFieldsAt, BeamPoint, BeamTerm } from './description.js';
import { type Formulation, outward } from './formulation.js';
import type { Layout } from './layout.js';
import type { Local, Response, Turn } from './response.js';

type PointRotation = Turn & { dk: number[] };
type Turning = Turn & { theta: number[]; dtheta: number[] };

/** Q ← exp(ϑ) Q and k ← k + Qᵀ T(ϑ)ᵀ ϑ′: eqs. 61 and 63. */
function turned({ q, k, theta, dtheta }: Turning): Turn {
  const w = matvec(transpose(rotationTangent(theta)), dtheta);
  return {
    q: quaternionProduct(quaternionFromVector(theta), q),
    k: add(k, matvec(transpose(rotationFromQuaternion(q)), w)),
  };
}

/** The derivative of a turn by arc length, with q′ = ½ q k. */
const rateOf = ({ q, k, dk }: PointRotation): Turn => ({ q: scale(0.5, quaternionProduct(q, [0, ...k])), k: dk });

function moved({ rotation }: BeamFieldsAt, { state }: BeamPoint<PointRotation>): PointRotation {
  const now = { q: state.q, k: state.k, theta: rotation.value, dtheta: rotation.ds(1) };
  const rate = { ...rateOf(state), theta: rotation.ds(1), dtheta: rotation.ds(2) };
  return { ...turned(now), dk: jvp(turned)(rate, now).k };
}

export function primal(layout: Layout, response: Response): Formulation {
  const balance: BeamTerm<PointRotation>['strong'] = (fields, at) => {
    const forces = ({ local, turn }: { local: Local; turn: Turn }) => response.forces(local, turn, at);
    const rotation = moved(fields, at);
    const here = { local: response.local(fields, at, 0), turn: { q: rotation.q, k: rotation.k } };
    const slopes = jvp(forces)({ local: response.local(fields, at, 1), turn: rateOf(rotation) }, here);
    const moment = add(slopes.moment, cross(add(here.local.tangent, here.local.slope), forces(here).force));
    return { displacement: scale(-1, slopes.force), rotation: scale(-1, moment) };
  };

  const ends: BeamTerm<PointRotation>['strong'] = (fields, at) => {
    const { force, moment } = response.forces(response.local(fields, at, 0), moved(fields, at), at);
    return { displacement: scale(outward(at), force), rotation: scale(outward(at), moment) };
  };

  const history = { state: { q: [1, 0, 0, 0], k: [0, 0, 0], dk: [0, 0, 0] }, move: moved };
  const joints = layout.atEnds(layout.members.ends);
  const sampled = [
    { stations: layout.inner, term: { ...history, on: layout.region('the members', layout.inner), strong: balance } },
    { stations: joints, term: { ...history, on: layout.region('the joints', joints), strong: ends } },
  ];
  return {
    rotation: { components: 3, incremental: true },
    fields: {},
    terms: sampled.map(({ term }) => term),
    section(fields, at) {
      const turn = at.state as PointRotation | undefined;
      if (!turn?.q) throw new InputError('The primal method has rotations at its own points only. Use "sections".');
      return { ...response.shape(fields, at, turn), ...response.forces(response.local(fields, at, 0), turn, at) };
    },
    sampled,
  };
}
