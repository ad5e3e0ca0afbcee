import { dot, norm, solveLocal } from 'pistou';
import { integrate, lagrange, probe, problem, rectangleMesh, solve, study, view } from 'pistou/fem';

/** The top of the unit ball. Further out it goes on as a cone, which the membrane never touches. */
function ball(x: number[]): number {
  const r = norm(x);
  return r < 0.9 ? Math.sqrt(1 - r * r) : (1 - 0.9 * r) / Math.sqrt(1 - 0.9 ** 2);
}

/** The membrane leaves the ball at this radius, with the ball's slope, and is harmonic from there to zero at r = 2. */
const CONTACT = solveLocal((a: number) => 1 - a * a + a * a * Math.log(a / 2), 0.7);

function exact(x: number[]): number {
  const r = norm(x);
  return r < CONTACT ? ball(x) : (-(CONTACT ** 2) / Math.sqrt(1 - CONTACT ** 2)) * Math.log(r / 2);
}

export default study({
  description: 'A membrane stretched over a ball: the obstacle problem, against its closed form.',
  parameters: { divisions: 64 },
  run({ divisions }, host) {
    const mesh = rectangleMesh({ divisions, size: 4, origin: [-2, -2] });
    const membrane = problem({
      fields: { u: { space: lagrange(mesh), bounds: { lower: ball } } },
      terms: [{ energy: ({ u }) => 0.5 * dot(u.grad, u.grad) }],
      prescribed: [{ field: 'u', on: 'boundary', value: exact }],
    });
    const { state, iterations } = solve(membrane);
    host.show(() => view(membrane, state, [{ values: ({ u }, { x }) => ({ u: u.value, gap: u.value - ball(x) }) }]));
    return {
      l2Error: Math.sqrt(integrate(membrane, state, ({ u }, { x }) => (u.value - exact(x)) ** 2, { rule: 5 })),
      height: probe(membrane, state, [1, 0], ({ u }) => u.value),
      iterations,
    };
  },
});
