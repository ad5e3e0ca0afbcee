import { expect, test } from 'vitest';
import { add, dev, grad, identity, isotropic, scale, subtract, trace } from 'pistou';
import { boxMesh, probe, rectangleMesh, solve } from 'pistou/fem';
import { inelastic, vonMises, withParameters } from 'pistou/laws';
import { solid } from 'pistou/physics';
import { mirrors } from './bodies.js';

/** Half the squared distance from the origin, less that from Tresca's hexagon. Its gradient is the nearest point of that. */
function projectionPotential(strains, limit) {
  const [high, middle, low] = [...strains].sort((a, b) => b - a);
  const across = Math.max(0, high - low - (1 + 1e-10) * limit);
  const along = Math.max(0, Math.abs(high + low - 2 * middle) - limit);
  return (high ** 2 + middle ** 2 + low ** 2) / 2 - (across > 0 ? (high - low - limit) ** 2 / 4 + along ** 2 / 12 : 0);
}

const tresca = inelastic({
  kinematics: 'small',
  symmetric: true,
  parameters: { G: 400, K: 900, Y: 1 },
  state: { plastic: scale(0, identity(3)) },
  update(strain, { plastic }, { G, K, Y }) {
    const potential = (e) => isotropic(e, (strains) => projectionPotential(strains, Y / (2 * G)));
    const elastic = grad(potential)(dev(subtract(strain, plastic)));
    const stress = add(scale(2 * G, elastic), scale(K * trace(strain), identity(3)));
    return { stress, state: { plastic: subtract(dev(strain), elastic) } };
  },
});

test("a bar flows on an edge of Tresca's surface, where its Jacobian is singular", () => {
  const supports = [...mirrors('left', 'bottom', 'back'), { on: 'right', x: 0.01 }];
  const bar = solid({ mesh: boxMesh({ divisions: 2 }), law: tresca, supports });
  const { state } = solve(bar.problem, { steps: 3 });
  expect(bar.reaction(state, 'right')[0]).toBeCloseTo(1, 8);
  // Any split of the lateral strain is a solution, and the one that strains the bar least is the even one.
  const [, v, w] = probe(bar.problem, state, [1, 1, 1], ({ u }) => u.value);
  expect([v, w]).toEqual([v, w].map(() => expect.closeTo((1 / 2700 - 0.01) / 2, 5)));
});

test('steady plastic flow is predicted, from one solve to the next too, and unloading is not', () => {
  const law = withParameters(vonMises, { E: 1000, yieldStress: 1, hardening: 100 });
  const supports = [...mirrors('left', 'bottom'), { on: 'right', x: 0.01 }];
  const bar = solid({ mesh: rectangleMesh({ divisions: 2 }), law, kinematics: 'plane-stress', supports });
  const from = solve(bar.problem, { load: 0.8, steps: 4 }).state;
  const further = solve(bar.problem, { from });
  const back = solve(bar.problem, { from: further.state, load: 0.9 });
  expect([further.iterations, back.iterations]).toEqual([1, 1]);
  // The stress is 1 + (ε − 0.001) E H / (E + H), and falls by E Δε.
  expect(bar.reaction(further.state, 'right')[0]).toBeCloseTo(1 + 9 / 11, 9);
  expect(bar.reaction(back.state, 'right')[0]).toBeCloseTo(9 / 11, 9);
});
