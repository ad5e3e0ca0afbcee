import { add, cross, norm, scale, subtract } from 'pistou';
import { design, netOf, optimise } from 'pistou/design';
import { study } from 'pistou/fem';
import { circularSection, withParameters } from 'pistou/laws';
import { beams, lattice } from 'pistou/physics';
import { type Patch, refine } from 'pistou/splines';

/** A cubic strut with a slight bow. A straight one would bifurcate, where there is no gradient. */
function bowed(strut: Patch): Patch {
  const cubic = refine(strut, { degree: 3, elements: 2 });
  const side = cross(subtract(strut.points[1], strut.points[0]), [1, 0, 0]);
  const bow = [0, 0.05, 0.1, 0.05, 0];
  return { ...cubic, points: cubic.points.map((x, k) => add(x, scale(bow[k] / norm(side), side))) };
}

export default study({
  description: 'Struts of a BCC cell that make it soften smoothly in compression, not buckle (Weeger 2022, §5.3).',
  parameters: { stiffness: 0.97, plateau: 0.025, strain: 0.05, steps: 5, elements: 12, iterations: 30 },
  async run({ stiffness, plateau, strain, steps, elements, iterations }, host) {
    const pushed = ([x]: number[]): boolean => x === 10;
    const { problem, ends } = beams({
      members: lattice('bcc', { size: 10 }).map(bowed),
      section: withParameters(circularSection, { E: 10, nu: 0.45, radius: 0.2 }),
      varying: { radius: { degree: 3, elements: 2 } },
      supports: [
        { at: ([x]) => x === 0, x: 0, y: 0, z: 0 },
        { at: pushed, x: -10 * strain, y: 0, z: 0 },
      ],
      periodicRotations: [0, 1, 2].map((axis) => [0, 0, 0].with(axis, 10)),
      elements,
      smoothAtKnots: true,
    });
    const strains = Array.from({ length: steps }, (_, k) => (strain * (k + 1)) / steps);
    const target = strains.map((e) => plateau * Math.tanh((stiffness * e) / plateau));
    const { points } = netOf(problem);
    const cell = design(problem, {
      variables: { points, fields: { radius: problem.start.fields.radius } },
      quantities: { forces: { sum: ({ force }) => -force.value[0], ...ends(pushed), steps: 'each' } },
      objective: ({ forces }) => forces.reduce((sum, f, k) => sum + (f / target[k] - 1) ** 2, 0),
      solve: { steps },
    });
    // The corners and the centre stay where they are.
    const moved = (by: number): number[][] => points.map((x) => (x[0] % 5 ? add(x, [by, by, by]) : x));
    const best = await optimise(cell, {
      lower: { points: moved(-1), fields: { radius: 0.1 } },
      upper: { points: moved(1), fields: { radius: 0.4 } },
      method: 'slsqp',
      iterations,
      host,
    });
    const curves = { target, initial: best.initial.quantities.forces, optimised: best.quantities.forces };
    const series = Object.entries(curves).map(([name, y]) => ({ name, x: strains, y }));
    host.curve({ title: 'Response', x: { label: 'compressive strain' }, y: { label: 'force' }, series });
    return { initialObjective: best.initial.objective, objective: best.objective, ...curves };
  },
});
