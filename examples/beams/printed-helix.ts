import { add, dot, matvec, rotationFromVector, scale, subtract } from 'pistou';
import { design, optimise } from 'pistou/design';
import { sample, study } from 'pistou/fem';
import { bilayerSection, withParameters } from 'pistou/laws';
import { beams } from 'pistou/physics';
import { segment } from 'pistou/splines';

const length = 0.651;
const radius = 0.05;
const rise = 0.1 / (2 * Math.PI);

/** Two coils that leave the origin along x and bend towards z, with their curvature in a frame that does not twist. */
function helix(s: number): { position: number[]; curvature: number[] } {
  const turn = (4 * Math.PI * s) / length;
  const slant = Math.hypot(radius, rise);
  const axis = [rise / slant, -radius / slant, 0];
  const arm = matvec(rotationFromVector(scale(turn, axis)), [0, 0, -radius]);
  const bending = scale((-4 * Math.PI * radius) / (length * slant), [
    0,
    Math.cos(turn * axis[0]),
    Math.sin(turn * axis[0]),
  ]);
  return { position: add(add(arm, [0, 0, radius]), scale(rise * turn, axis)), curvature: bending };
}

export default study({
  description: 'The layers of a printed rod that coil it into a helix when it is heated (Weeger 2022, §5.4).',
  parameters: { ratio: 0.4, twist: 1.5, pieces: 4, elements: 16, iterations: 50 },
  async run({ ratio, twist, pieces, elements, iterations }, host) {
    const eigenstrain0 = 0.044 + 40 * 2.3e-4;
    const eigenstrain1 = 40 * 1.7e-4;
    const spline = { degree: 2, elements: pieces };
    const { problem, section, points } = beams({
      members: segment([0, 0, 0], [length, 0, 0]),
      section: withParameters(bilayerSection, { E0: 6e5, E1: 6e6, radius: 1.5e-3, ratio, eigenstrain0, eigenstrain1 }),
      // From no twist at all, the far end would turn the wrong way round into a local minimum.
      varying: { ratio: spline, angle: { ...spline, value: ([x]) => (twist * x) / length } },
      supports: [{ at: [0, 0, 0] }],
      degree: 8,
      elements,
    });
    const target = sample(problem, problem.start, (_, { x }) => x[0], points).map(helix);
    const { fields } = problem.start;
    const layers = design(problem, {
      variables: { ratio: fields.ratio, angle: fields.angle },
      changes: (own) => ({ fields: own }),
      quantities: { sections: { samples: section, ...points } },
      // Eq. 38, with C_r = 0.1 and C_κ = 10⁻⁴.
      objective: ({ sections }) =>
        sections.reduce((sum, { position, curvature }, k) => {
          const dr = subtract(position, target[k].position);
          const dk = subtract(curvature, target[k].curvature);
          return sum + 0.05 * dot(dr, dr) + 5e-5 * dot(dk, dk);
        }, 0),
      solve: { steps: 6 },
    });
    const best = await optimise(layers, {
      lower: { ratio: 0.1, angle: -2 * Math.PI },
      upper: { ratio: 0.7, angle: 2 * Math.PI },
      method: 'slsqp',
      iterations,
      host,
    });
    const [ratios, angles] = [best.variables.ratio, best.variables.angle].map((values) => [...values]);
    return { initialObjective: best.initial.objective, objective: best.objective, ratios, angles };
  },
});
