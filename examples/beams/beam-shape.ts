import { design, netOf, optimise } from 'pistou/design';
import { study } from 'pistou/fem';
import { refine, segment } from 'pistou/splines';
import { cantilever } from './_cantilever.js';

export default study({
  description: 'The unloaded shape of a cantilever that a tip force bends into an arc (Weeger 2022, §5.1).',
  parameters: { iterations: 40 },
  async run({ iterations }, host) {
    const { problem, goal } = cantilever(refine(segment([0, 0, 0], [1, 0, 0]), { degree: 3, elements: 2 }));
    const [root, next, ...free] = netOf(problem).points;
    const shape = design(problem, {
      ...goal,
      variables: free,
      changes: (moved) => ({ points: [root, next, ...moved] }),
    });
    const best = await optimise(shape, {
      lower: free.map(() => [0, -0.05, -0.5]),
      upper: free.map(() => [1.5, 0.05, 0.5]),
      method: 'slsqp',
      iterations,
      host,
    });
    return {
      initialObjective: best.initial.objective,
      gradient: best.initial.gradients().objective,
      objective: best.objective,
      points: best.variables,
    };
  },
});
