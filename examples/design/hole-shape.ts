import { ddot, dot, InputError, sym, trace } from 'pistou';
import { design, netOf, optimise } from 'pistou/design';
import { type Point, problem, study, type VectorAt } from 'pistou/fem';
import { arc, patch, refine, splineDomain, splines } from 'pistou/splines';

const NU = 0.3;
/** The plate's radius over the hole's, and the rings of control points from one to the other. */
const FAR = 60;
const RINGS = 14;

/** Plane stress, with E = 1. */
function energy({ u }: { u: VectorAt }): number {
  const strain = sym(u.grad);
  return (ddot(strain, strain) + (NU / (1 - NU)) * trace(strain) ** 2) / (2 + 2 * NU);
}

function work({ u }: { u: VectorAt }, { normal, parameters }: Point<{ stresses: number[] }>): number {
  return parameters.stresses.reduce((sum, stress, i) => sum + stress * normal[i] * u.value[i], 0);
}

export default study({
  description: 'The hole of given area that weakens a biaxially loaded plate least. A quarter is modelled.',
  parameters: { stressRatio: 2, iterations: 80 },
  async run({ stressRatio, iterations }, host) {
    if (!(stressRatio > 0)) throw new InputError('Only stresses of one sign have a smooth best hole.');
    const circle = refine(arc({ to: Math.PI / 2 }), { degree: 3, elements: 3 });
    const rings = Array.from({ length: RINGS }, (_, j) => j / (RINGS - 1));
    const quarter = patch({
      degrees: [3, 2],
      knots: [circle.knots[0], [0, 0, ...rings.slice(1).map((_, j) => j), RINGS - 2, RINGS - 2]],
      points: rings.flatMap((s) => circle.points.map((x) => x.map((xi) => xi * FAR ** s))),
      weights: rings.flatMap(() => circle.weights!),
    });
    const plate = problem({
      fields: { u: { space: splines(splineDomain(quarter, { elements: 12 }), { degree: 3 }), components: 2 } },
      parameters: { stresses: [stressRatio, 1] },
      terms: [{ energy }, { on: 'top', energy: (fields, at) => -at.load * work(fields, at) }],
      prescribed: [
        { field: 'u', on: 'left', components: [1] },
        { field: 'u', on: 'right', components: [0] },
      ],
    });

    const { points } = netOf(plate);
    const n = circle.points.length;
    const hole = design(plate, {
      variables: { x: circle.points.slice(1, -1).map(([x]) => x), y: circle.points.slice(1, -1).map(([, y]) => y) },
      changes({ x, y }) {
        // The outline meets the axes at right angles, and the rings around it follow less and less.
        const outline = [[x[0], 0], ...x.map((xk, k) => [xk, y[k]]), [0, y[n - 3]]];
        const share = (k: number): number => 1 - rings[Math.floor(k / n)];
        return {
          points: points.map((p, k) => p.map((pi, i) => pi + share(k) * (outline[k % n][i] - points[k % n][i]))),
        };
      },
      quantities: {
        compliance: { integral: work, on: 'top' },
        area: { integral: (_, { x, normal }) => -dot(x, normal) / 2, on: 'bottom' },
      },
      objective: ({ compliance }) => compliance,
      constraints: { area: { of: ({ area }) => area, equals: 'initial' } },
    });
    const best = await optimise(hole, { lower: 0.02, upper: 4, scale: 1, tolerance: 1e-5, iterations, host });
    const { x, y } = best.variables;
    return { axisRatio: x[0] / y[n - 3], holeArea: 4 * best.quantities.area, iterations: best.history.length - 1 };
  },
});
