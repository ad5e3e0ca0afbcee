import { design, optimise } from 'pistou/design';
import { sample, study } from 'pistou/fem';
import { circularSection, withParameters } from 'pistou/laws';
import { beams, lattice } from 'pistou/physics';

export default study({
  description: 'The radii that make the top of a pulled Kelvin lattice rise to a tilted plane (Weeger 2022, §5.2).',
  parameters: { cells: 3, degree: 6, elements: 12, iterations: 40 },
  async run({ cells, degree, elements, iterations }, host) {
    const top = ([, , z]: number[]): boolean => z === 10 * cells;
    const { problem, joints } = beams({
      members: lattice('kelvin', { cells, size: 10 }),
      section: withParameters(circularSection, { E: 10, nu: 0.45, radius: 0.25 }),
      varying: { radius: { degree: 2 } },
      supports: [{ at: ([, , z]) => z === 0 }],
      loads: [{ at: top, force: [0, 0, 0.03] }],
      degree,
      elements,
    });
    const plane = sample(problem, problem.start, (_, { x }) => 2 * cells + (x[0] + x[1]) / 10, joints(top));
    const sizing = design(problem, {
      variables: problem.start.fields.radius,
      changes: (radius) => ({ fields: { radius } }),
      quantities: { lifts: { samples: ({ displacement }) => displacement.value[2], ...joints(top) } },
      objective: ({ lifts }) => lifts.reduce((sum, lift, k) => sum + (lift - plane[k]) ** 2, 0),
    });
    const best = await optimise(sizing, {
      lower: 0.125,
      upper: 0.375,
      method: 'mma',
      iterations,
      host,
      show: [{ values: ({ displacement, radius }) => ({ displacement: displacement.value, radius: radius.value }) }],
    });
    return { variables: best.variables.length, initialObjective: best.initial.objective, objective: best.objective };
  },
});
