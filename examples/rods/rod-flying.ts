import { InputError, scale } from 'pistou';
import { solve, study } from 'pistou/fem';
import { circularSection, withParameters } from 'pistou/laws';
import { movingRod } from 'pistou/physics';

/** Rises to 1 at 0.25 s, and is gone at 0.5 s. */
const history = (time: number): number => Math.max(0, 1 - Math.abs(4 * time - 1));

export default study({
  description: 'A free steel rod, 10 m long, thrown into a spin by two couples (Gebhardt and Romero 2021).',
  parameters: {
    time: 0.5,
    step: 0.001,
    elements: 20,
    degree: 3,
    continuity: 1,
    unitDirectors: false,
    removeOutliers: false,
  },
  run({ time, step, ...space }, host) {
    if (!(time > 0 && step > 0)) throw new InputError('The time and the step must be positive.');
    const radius = 0.0025;
    const mass = 7900 * Math.PI * radius ** 2;
    const couple = (at: number, force: number[]) => [
      { at, force: scale(-1, force), history },
      { at: 10 - at, force, history },
    ];
    const flying = movingRod({
      ...space,
      from: [0, 0, 0],
      to: [10, 0, 0],
      section: withParameters(circularSection, { E: 2e11, radius }),
      mass,
      rotaryInertia: (mass * radius ** 2) / 4,
      loads: [...couple(0, [30, 30, 0]), ...couple(0.5, [0, 0, 24])],
    });
    const steps = Math.ceil(time / step - 1e-6);
    const onStep = flying.recorder(host, time / 100);
    const { state, iterations } = solve(flying.problem, { duration: time, steps, onStep });
    const { energy, momentum, angularMomentum } = flying.balance(state);
    return { energy, tip: flying.position(state), momentum, angularMomentum, iterations };
  },
});
