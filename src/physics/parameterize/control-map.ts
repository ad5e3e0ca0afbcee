// The control map, which slides a patch's cross lines along η until they meet the others at nearly right angles (Hinz,
// Helmig, Möller and Elgeti, eq. 20). Its inverse ν(ξ, η) is the unknown: the energy is then pointwise and convex.
import { problem } from '../../assembly/problem.js';
import type { Field, Term } from '../../assembly/terms.js';
import { grevillePoints } from '../../geometry/spline/evaluate.js';
import { basesOf, type Patch } from '../../geometry/spline/patch.js';
import type { Context } from '../../solvers/context.js';
import { newtonIn } from '../../solvers/newton.js';
import { metricOf } from './equations.js';
import { spaceOn, squareOf } from './grid.js';

/** The weight of even spacing against right angles. */
const EVENNESS = 0.2;

/** s + 1/s, continued by its parabola below 0.2 so that Newton's method meets no pole. */
const barrier = (s: number): number => s + (s > 0.2 ? 1 / s : 5 - 25 * (s - 0.2) + 125 * (s - 0.2) ** 2);

/** A line of constant ν runs along ν_η x_ξ − ν_ξ x_η. The barrier keeps ν rising. */
const skewness: Term<{ nu: Field; x: Field & { components: number } }> = {
  energy({ nu, x }) {
    const { g11, g12, g22 } = metricOf(x);
    const [across, along] = nu.grad;
    return (g12 * along - g22 * across) ** 2 / (2 * g11 * g22) + EVENNESS * barrier(along);
  },
};

/** For patches with the knots of this one, ν as a spline of one component. */
export function controlMap(model: Patch): (context: Context, shape: Patch) => Patch {
  const space = spaceOn(squareOf(model), basesOf(model));
  const control = problem({
    fields: {
      nu: { space, initial: Float64Array.from(grevillePoints(model), ([, eta]) => eta) },
      x: { space, components: 2, known: true },
    },
    terms: [skewness],
    prescribed: [
      { field: 'nu', on: 'bottom' },
      { field: 'nu', on: 'top', value: () => 1 },
    ],
  });
  return (context, shape) => {
    const fields = { ...control.start.fields, x: Float64Array.from(shape.points.flat()) };
    const { state } = newtonIn(context, control, { ...control.start, fields }, { tolerance: 1e-8 });
    return { ...shape, points: Array.from(state.fields.nu, (nu) => [nu]) };
  };
}
