import { add, InputError } from 'pistou';
import { solve, study } from 'pistou/fem';
import { diagonalSection, withParameters } from 'pistou/laws';
import { beams } from 'pistou/physics';
import { segment } from 'pistou/splines';

export default study({
  description: 'A cantilever that an end couple rolls into a circle (Marino 2016, §8.1).',
  parameters: { couple: 10 * Math.PI, degree: 6, points: 40 },
  run({ couple, degree, points }, host) {
    if (!Number.isInteger(points) || points <= degree)
      throw new InputError(`The points must be a whole number above the degree, ${degree}, not ${points}.`);
    const [root, end] = [0, 10].map((y) => [0, y, 0]);
    const beam = beams({
      members: segment(root, end),
      section: withParameters(diagonalSection, { EA: 1e4, GA2: 5e3, GA3: 5e3, GJ: 1e4, EI2: 100, EI3: 100 }),
      supports: [{ at: root }],
      loads: [{ at: end, moment: [couple, 0, 0] }],
      method: 'primal',
      degree,
      elements: points - degree,
    });
    const { state, iterations } = solve(beam.problem, {
      steps: Math.ceil(Math.abs(couple) / 4) || 1,
      onStep: (step) => host.show(() => beam.view(step)),
    });
    return { tip: add(end, beam.displacement(state, end)), iterations };
  },
});
