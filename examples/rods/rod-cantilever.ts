import { solve, study } from 'pistou/fem';
import { diagonalSection, withParameters } from 'pistou/laws';
import { rod } from 'pistou/physics';

export default study({
  description: 'A cantilever rod bent far by dead forces at its tip and middle (Gebhardt and Romero 2021).',
  parameters: {
    force: [-1.5, 0.5, 0],
    middleForce: [0, 0, 0],
    elements: 40,
    degree: 3,
    continuity: 1,
    unitDirectors: false,
    steps: 55,
  },
  run({ force, middleForce, steps, ...space }, host) {
    const cantilever = rod({
      ...space,
      from: [0, 0, 0],
      to: [40, 0, 0],
      section: withParameters(diagonalSection, { EA: 100, EI2: 200, EI3: 200 }),
      supports: [{ on: 'left' }],
      loads: [
        { at: 40, force },
        { at: 20, force: middleForce },
      ],
    });
    const { state, iterations } = solve(cantilever.problem, {
      steps,
      onStep: (step) => host.show(() => cantilever.view(step)),
    });
    return { tip: cantilever.position(state), strainEnergy: cantilever.strainEnergy(state), iterations };
  },
});
