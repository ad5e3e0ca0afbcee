import { expect, test } from 'vitest';
import { expm } from 'pistou';
import { checkJacobian, probe, solve } from 'pistou/fem';
import { oldroydB } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { rectangle, splineDomain, splines } from 'pistou/splines';
import { tensorOf } from '../../laws/viscoelastic.js';
import { channel, expectClose } from './channel.js';

test('a frozen stabilisation changes the Jacobian, and not the solution', () => {
  const [full, frozen] = ['full', 'frozen'].map((stabilisation) => {
    const problem = channel({ stabilisation });
    const { state } = solve(problem);
    const disturbed = problem.update(
      state,
      new Float64Array(problem.size).map((_, k) => 0.1 * Math.sin(k * k)),
    );
    return {
      error: checkJacobian(problem, disturbed, { tolerance: Infinity }).maxError,
      values: probe(problem, state, [0.6, 0.7], ({ u, p, Psi }) => [u.value, p.value, Psi.value]),
    };
  });
  expectClose(frozen.values, full.values, 8);
  expect(full.error).toBeLessThan(1e-6);
  expect(frozen.error).toBeGreaterThan(1e-4);
});

test('the stress grows as its closed form says when shear starts', () => {
  const space = splines(splineDomain(rectangle(), { elements: [3, 1] }), { degree: 1, periodic: [true, false] });
  const velocity = ([, y]) => [y, 0];
  const { problem } = flow({
    velocity: space,
    pressure: space,
    fluid: oldroydB,
    theta: 0.5,
    initial: velocity,
    boundaries: [{ on: 'bottom' }, { on: 'top', velocity }],
    gauge: 'mean',
  });
  const Psi = probe(problem, solve(problem, { steps: 40 }).state, [0.5, 0.5], ({ Psi }) => Psi.value);
  expectClose(expm(tensorOf(Psi))[0], [3 - 4 / Math.E, 1 - 1 / Math.E], 3);
});
