// Weeger's (2022, §5.1) cantilever under a tip force, and its misfit to the arc that a couple of 10 would give.
import { add, dot, subtract } from 'pistou';
import { sample } from 'pistou/fem';
import { circularSection, withParameters } from 'pistou/laws';
import { type BeamStructure, beams } from 'pistou/physics';
import type { Patch } from 'pistou/splines';

const E = 1e8;
const radius = 0.02;
const kappa = 10 / ((E * Math.PI * radius ** 4) / 4);

type Sections = { sections: { position: number[]; curvature: number[]; initialCurvature: number[] }[] };

export function cantilever(members: Patch, varying?: BeamStructure['varying']) {
  const { problem, section, points } = beams({
    members,
    section: withParameters(circularSection, { E, nu: 0.5, radius }),
    varying,
    supports: [{ at: [0, 0, 0] }],
    loads: [{ at: [1, 0, 0], force: [0, 0, -20] }],
    degree: 6,
    elements: 16,
    smoothAtKnots: true,
  });
  const angles = sample(problem, problem.start, (_, { x }) => kappa * x[0], points);
  const arc = angles.map((angle) => [Math.sin(angle) / kappa, 0, (Math.cos(angle) - 1) / kappa]);
  // Eq. 38, with C_r = 10 and C_κ = 0.2.
  const objective = ({ sections }: Sections): number =>
    sections.reduce((sum, { position, curvature, initialCurvature }, k) => {
      const dr = subtract(position, arc[k]);
      const dk = subtract(add(curvature, initialCurvature), [0, kappa, 0]);
      return sum + 5 * dot(dr, dr) + 0.1 * dot(dk, dk);
    }, 0);
  return { problem, goal: { quantities: { sections: { samples: section, ...points } }, objective } };
}
