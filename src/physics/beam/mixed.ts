// Mixed collocation (Weeger 2022, eqs. 18 and 23): force and moment are splines too, so thin beams do not lock.
import { quaternionConjugate, quaternionProduct } from '../../../transforms/math/rotations.js';
import { add, cross, dot, scale, subtract } from '../../../transforms/math/tensor.js';
import type { BeamFieldsAt, BeamPoint, BeamTerm } from './description.js';
import { type Formulation, outward } from './formulation.js';
import type { Layout } from './layout.js';
import type { Response, Turn } from './response.js';

function turnOf({ rotation: q }: BeamFieldsAt): Turn {
  return { q: q.value, k: scale(2, quaternionProduct(quaternionConjugate(q.value), q.ds(1)).slice(1)) };
}

const unitLength = ({ rotation: q }: BeamFieldsAt): number => dot(q.value, q.value) - 1;

/** If `enhanced`, what the curvature adds to the force and to the moment has fields of its own. */
export function mixed(layout: Layout, response: Response, enhanced: boolean): Formulation {
  const parts = enhanced ? ['', 'OfCurvature'] : [''];
  const total = (fields: BeamFieldsAt, name: string, k: number): number[] =>
    parts.map((part) => fields[name + part].ds(k)).reduce((a, b) => add(a, b));

  const balance: BeamTerm['strong'] = (fields, { geometry }) => {
    const slope = add(geometry.ds(1), fields.displacement.ds(1));
    const moment = add(total(fields, 'moment', 1), cross(slope, total(fields, 'force', 0)));
    return { displacement: scale(-1, total(fields, 'force', 1)), rotation: [unitLength(fields), ...scale(-1, moment)] };
  };

  const ends: BeamTerm['strong'] = (fields, at) => ({
    displacement: scale(outward(at), total(fields, 'force', 0)),
    rotation: [unitLength(fields), ...scale(outward(at), total(fields, 'moment', 0))],
  });

  const law = (fields: BeamFieldsAt, at: BeamPoint): Record<string, number[]> => {
    const local = response.local(fields, at, 0);
    const turn = turnOf(fields);
    const whole = response.forces(local, turn, at);
    const first = enhanced ? response.forces(local, { q: turn.q, k: [0, 0, 0] }, at) : whole;
    const rows = {
      force: subtract(fields.force.value, first.force),
      moment: subtract(fields.moment.value, first.moment),
    };
    if (!enhanced) return rows;
    return {
      ...rows,
      forceOfCurvature: subtract(fields.forceOfCurvature.value, subtract(whole.force, first.force)),
      momentOfCurvature: subtract(fields.momentOfCurvature.value, subtract(whole.moment, first.moment)),
    };
  };

  const resultant = { space: layout.resultants, components: 3 };
  const names = parts.flatMap((part) => [`force${part}`, `moment${part}`]);
  const everywhere = { on: layout.region('the members', layout.all), strong: law };
  return {
    rotation: {
      components: 4,
      initial: Float64Array.from({ length: 4 * layout.rotations.size }, (_, k) => Number(k % 4 === 0)),
    },
    fields: Object.fromEntries(names.map((name) => [name, resultant])),
    terms: [
      { on: layout.region('the members', layout.inner), strong: balance },
      { on: layout.region('the joints', layout.atEnds(layout.members.ends)), strong: ends },
      everywhere,
    ],
    section: (fields, at) => ({
      ...response.shape(fields, at, turnOf(fields)),
      force: total(fields, 'force', 0),
      moment: total(fields, 'moment', 0),
    }),
    sampled: [{ term: everywhere, stations: layout.all }],
  };
}
