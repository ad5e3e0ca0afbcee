import { design, optimise } from 'pistou/design';
import { study } from 'pistou/fem';
import { segment } from 'pistou/splines';
import { cantilever } from './_cantilever.js';

export default study({
  description: 'The modulus and radius along a cantilever that bend it into an arc (Weeger 2022, §5.1).',
  parameters: { iterations: 40 },
  async run({ iterations }, host) {
    const spline = { degree: 3, elements: 2 };
    const { problem, goal } = cantilever(segment([0, 0, 0], [1, 0, 0]), { E: spline, radius: spline });
    const { E, radius } = problem.start.fields;
    const sizing = design(problem, { ...goal, variables: { E, radius }, changes: (fields) => ({ fields }) });
    const best = await optimise(sizing, {
      lower: { E: 1e7, radius: 0.01 },
      upper: { E: 1e9, radius: 0.04 },
      method: 'slsqp',
      iterations,
      host,
    });
    const gradient = best.initial.gradients().objective;
    return {
      initialObjective: best.initial.objective,
      gradientE: [...gradient.E],
      gradientR: [...gradient.radius],
      objective: best.objective,
      E: [...best.variables.E],
      radius: [...best.variables.radius],
    };
  },
});
