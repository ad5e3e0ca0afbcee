import { add, InputError } from 'pistou';
import { solve, study } from 'pistou/fem';
import { diagonalSection, withParameters } from 'pistou/laws';
import { beams } from 'pistou/physics';
import { segment } from 'pistou/splines';

export default study({
  description: 'A cantilever that a couple and a force wind into a helix of ten turns (Marino 2016, §8.2).',
  parameters: { load: 1, degree: 8, points: 80 },
  run({ load, degree, points }, host) {
    if (!Number.isInteger(points) || points <= degree)
      throw new InputError(`The points must be a whole number above the degree, ${degree}, not ${points}.`);
    const [root, end] = [0, 10].map((y) => [0, y, 0]);
    const beam = beams({
      members: segment(root, end),
      section: withParameters(diagonalSection, { EA: 1e4, GA2: 1e4, GA3: 1e4, GJ: 100, EI2: 100, EI3: 100 }),
      supports: [{ at: root }],
      loads: [{ at: end, moment: [200 * Math.PI, 0, 0], force: [50, 0, 0] }],
      method: 'primal',
      degree,
      elements: points - degree,
    });
    // Six steps a turn, each of which halves by itself where Newton's method needs it.
    const { state, iterations } = solve(beam.problem, {
      load,
      steps: Math.ceil(60 * Math.abs(load)) || 1,
      maxIterations: 12,
      onStep: (step) => host.show(() => beam.view(step)),
    });
    return { tip: add(end, beam.displacement(state, end)), iterations };
  },
});
