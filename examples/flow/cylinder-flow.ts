import { InputError } from 'pistou';
import { probe, solve, study } from 'pistou/fem';
import { channel, coefficients } from './_channel.js';

export default study({
  description: 'Steady flow past a cylinder in a channel, on five NURBS patches: case 2D-1 of Schäfer and Turek.',
  parameters: { speed: 0.2, elements: 16, degree: 3, continuity: 1 },
  run(settings, host) {
    if (!(settings.speed > 0)) throw new InputError(`The speed must be positive, not ${settings.speed}.`);
    const { problem, force, view } = channel(settings);
    const { state, iterations } = solve(problem);
    host.show(() => view(state));
    const [drag, lift] = coefficients(force(state, 'cylinder'), settings.speed);
    const [front, back] = [0.15, 0.25].map((x) => probe(problem, state, [x, 0.2], ({ p }) => p.value));
    return { drag, lift, pressureDrop: front - back, unknowns: problem.size, iterations };
  },
});
