import { trace } from 'pistou';
import { solve, study, view } from 'pistou/fem';
import { collocation, errorNorms, exactAt } from 'pistou/physics';
import { readSplines, segment, splineDomain, splines } from 'pistou/splines';

const families = ['greville', 'demko', 'alternating', 'clustered', 'least-squares'] as const;

// Orlich (2022), Example 7.1 on a line and 7.3 on a user's patch.
const exact = ([x, y]: number[]): number =>
  y === undefined ? 0.5 * Math.cos(3 * Math.PI * x) : 0.5 * Math.sin(Math.PI * x) * Math.cos(Math.PI * y);

export default study({
  description: "Poisson's equation by collocation at five families of points, against a manufactured solution.",
  parameters: { points: 'greville', degree: 3, elements: 64, geometry: '' },
  choices: { points: families },
  run({ points, degree, elements, geometry }, host) {
    const domain = splineDomain(geometry ? readSplines(geometry) : segment([0], [1]), { elements });
    const poisson = collocation({
      space: splines(domain, { degree }),
      points: points as (typeof families)[number],
      equation: (u) => trace(u.hess),
      supports: [{ on: 'boundary', value: exact }],
      loads: [{ source: (x) => trace(exactAt(exact, x).hess) }],
    });
    const { state } = solve(poisson);
    host.show(() => view(poisson, state, [{ values: ({ u }, { x }) => ({ u: u.value, error: u.value - exact(x) }) }]));
    return errorNorms(poisson, state, 'u', exact);
  },
});
