import { sample, solve, study } from 'pistou/fem';
import { circularSection, withParameters } from 'pistou/laws';
import { beams, lattice } from 'pistou/physics';

export default study({
  description: 'A block of lattice cells, clamped at its base and pulled at each joint on top (Weeger 2022, §5.2).',
  parameters: { kind: 'kelvin', cells: 2, radius: 0.25, force: 0.03, degree: 6, elements: 4 },
  choices: { kind: ['kelvin', 'bcc'] },
  run({ kind, cells, radius, force, degree, elements }, host) {
    const base = ([, , z]: number[]): boolean => z === 0;
    const top = ([, , z]: number[]): boolean => z === 10 * cells;
    const members = lattice(kind as 'kelvin' | 'bcc', { cells, size: 10 });
    const block = beams({
      members,
      section: withParameters(circularSection, { E: 10, nu: 0.45, radius }),
      supports: [{ at: base }],
      loads: [{ at: top, force: [0, 0, force] }],
      degree,
      elements,
    });
    const { state, iterations } = solve(block.problem, { onStep: (step) => host.show(() => block.view(step)) });
    const lifts = sample(block.problem, state, ({ displacement }) => displacement.value[2], block.joints(top));
    return {
      members: members.length,
      unknowns: block.problem.size,
      meanLift: lifts.reduce((sum, lift) => sum + lift) / lifts.length,
      reaction: block.reaction(state, base).force,
      iterations,
    };
  },
});
