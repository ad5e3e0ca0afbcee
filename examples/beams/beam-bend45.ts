import { solve, study } from 'pistou/fem';
import { diagonalSection, withParameters } from 'pistou/laws';
import { beams } from 'pistou/physics';
import { arc } from 'pistou/splines';

export default study({
  description: 'A cantilever curved through 45°, under a force out of its plane (Bathe and Bolourchi 1979).',
  parameters: { force: 600, degree: 8, elements: 16 },
  run({ force, degree, elements }, host) {
    const GA = 1e7 / 2.4;
    const EI = 1e7 / 12;
    const end = [100 * Math.SQRT1_2, 100 * (1 - Math.SQRT1_2), 0];
    const bend = beams({
      members: arc({ radius: 100, centre: [0, 100], from: -Math.PI / 2, to: -Math.PI / 4 }),
      section: withParameters(diagonalSection, { EA: 1e7, GA2: GA, GA3: GA, GJ: EI, EI2: EI, EI3: EI }),
      supports: [{ at: [0, 0, 0] }],
      loads: [{ at: end, force: [0, 0, force] }],
      degree,
      elements,
    });
    const { state, iterations } = solve(bend.problem, {
      steps: 6,
      onStep: (step) => host.show(() => bend.view(step)),
    });
    return { tipDisplacement: bend.displacement(state, end), iterations };
  },
});
