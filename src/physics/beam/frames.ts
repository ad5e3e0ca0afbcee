// The unloaded frame of each section: Bishop's, which does not twist. On curved members its axis 2 is an unknown field
// with a collocated equation, so that it follows a change of shape and gradients pass through it.
import { InputError } from '../../../transforms/errors.js';
import { add, cross, dot, norm, scale, subtract } from '../../../transforms/math/tensor.js';
import { problem } from '../../assembly/problem.js';
import { derivativesAt } from '../../geometry/spline/index.js';
import { contextFor, runIn } from '../../solvers/context.js';
import { newtonIn } from '../../solvers/newton.js';
import { splines } from '../../spaces/spline/index.js';
import { type BeamFields, type BeamStructure, type BeamTerm, spaceVector } from './description.js';
import { evenBreaks, type Layout } from './layout.js';

const unit = (v: number[]): number[] => scale(1 / norm(v), v);

/** The three axes as rows, from the unit tangent and a vector near axis 2. */
export function axesOf(tangent: number[], director: number[]): number[][] {
  const second = unit(subtract(director, scale(dot(director, tangent), tangent)));
  return [tangent, second, cross(tangent, second)];
}

function startingAxes({ axis2 }: BeamStructure, { members }: Layout): number[][] {
  return members.curves.map((curve, k) => {
    const slope = derivativesAt(curve, [curve.knots[0][0]], 1)[1];
    if (!(norm(slope) > 0)) throw new InputError(`There is no tangent at the start of ${curve.name}.`);
    const tangent = unit(slope);
    const given = typeof axis2 === 'function' ? axis2(k) : axis2;
    const horizontal = cross([0, 0, 1], tangent);
    const axis = spaceVector(given ?? (norm(horizontal) > 1e-6 ? horizontal : [0, 1, 0]), `"axis2" of ${curve.name}`);
    if (!(norm(cross(axis, tangent)) > 1e-6 * norm(axis)))
      throw new InputError(`"axis2" must point across ${curve.name}, but (${axis.join(', ')}) does not.`);
    return axesOf(tangent, axis)[1];
  });
}

/** d′ = −(d · t′) t */
const parallelTransport: BeamTerm['strong'] = ({ director: d }, { geometry: x }) => ({
  director: add(d.ds(1), scale(dot(d.value, x.ds(2)), x.ds(1))),
});

const initialCondition: BeamTerm['strong'] = ({ director, firstDirector }, { geometry: x }) => ({
  director: subtract(director.value, axesOf(x.ds(1), firstDirector.value)[1]),
});

export function framesOf(structure: BeamStructure, layout: Layout): { fields: BeamFields; terms: BeamTerm[] } {
  const { members, resultants, all } = layout;
  const knots = (k: number): number[][] => [evenBreaks(members.curves[k], 1)];
  const first = {
    space: splines(resultants.domain, { degree: 0, knots, rational: false, glue: false }),
    components: 3,
    known: true,
    initial: Float64Array.from(startingAxes(structure, layout).flat()),
  };
  if (members.curves.every(({ points }) => points.length === 2)) return { fields: { director: first }, terms: [] };

  const fields = { firstDirector: first, director: { space: resultants, components: 3 } };
  const [starts, rest] = [true, false].map((wanted) =>
    all.filter(({ patch, node }) => (node === resultants.patches[patch].nodes[0]) === wanted),
  );
  const terms = [
    { on: layout.region('the starts of the members', starts), strong: initialCondition },
    { on: layout.region('the members', rest), strong: parallelTransport },
  ];
  const alone = problem<BeamFields, never>({ fields, terms });
  const { state } = runIn(contextFor(structure), (context) => newtonIn(context, alone, alone.start));
  const initial = state.fields.director;
  return { fields: { ...fields, director: { ...fields.director, initial } }, terms };
}
