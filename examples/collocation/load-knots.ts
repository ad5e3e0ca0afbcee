import { dot } from 'pistou';
import { problem, solve, study } from 'pistou/fem';
import { collocation, errorNorms, exactAt, loadFittedBreaks } from 'pistou/physics';
import { segment, type SplineDomain, splineDomain, splines } from 'pistou/splines';

// Ren and Lin (2022), Example I.
const exact = ([x]: number[]): number => 1 / (3500 * ((x - 0.3) ** 2 + 0.02));
const load = (x: number[]): number => -exactAt(exact, x).d(0, 0);

export default study({
  description: 'Knots placed by the shape of a peaked load, beside as many uniform ones.',
  parameters: { method: 'collocation', degree: 4, points: 7, curvature: 0.1, bisections: 0 },
  choices: { method: ['collocation', 'galerkin'] },
  run({ method, ...options }) {
    const errorOn = (domain: SplineDomain): number => {
      const space = splines(domain, { degree: options.degree });
      const ends = { on: 'boundary', value: exact };
      const model =
        method === 'collocation'
          ? collocation({
              space,
              equation: (u) => u.hess[0][0],
              supports: [ends],
              loads: [{ source: (x) => -load(x) }],
            })
          : problem({
              fields: { u: { space } },
              terms: [{ energy: ({ u }, { x }) => 0.5 * dot(u.grad, u.grad) - load(x) * u.value }],
              prescribed: [{ field: 'u', ...ends }],
            });
      return errorNorms<unknown, object>(model, solve<unknown, object>(model).state, 'u', exact).l2Error;
    };
    const line = segment([0], [2]);
    const breaks = loadFittedBreaks(line, load, options);
    const elements = breaks[0].length - 1;
    return {
      unknowns: elements + options.degree,
      l2Error: errorOn(splineDomain(line, { breaks })),
      uniformError: errorOn(splineDomain(line, { elements })),
    };
  },
});
