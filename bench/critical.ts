import { boxMesh, lagrange, rectangleMesh, solve, type SolveOptions, type Problem } from 'pistou/fem';
import { circularSection, neoHooke, newtonian, vonMises, withParameters } from 'pistou/laws';
import { beams, flow, solid } from 'pistou/physics';
import { segment } from 'pistou/splines';
import { show } from './peers/programs.js';

/** The least processor time of three solves with the search and of three without, in turn. */
function compare<P extends object>(label: string, make: () => Problem<unknown, P>, options: SolveOptions<P>): void {
  const least = [Infinity, Infinity];
  for (let run = 0; run < 6; run++) {
    const model = make();
    const start = process.cpuUsage();
    solve(model, { ...options, threads: 1, criticalPoints: run % 2 === 0 });
    const { user, system } = process.cpuUsage(start);
    least[run % 2] = Math.min(least[run % 2], user + system);
  }
  show(label, least[0] / least[1], '', { most: 1.15 });
}

/** What the search for critical points costs in solves that have none. */
export default function (): void {
  console.log('Time with the search / without');
  const supports = [{ on: 'left' }, { on: 'right', y: 0.5 }];
  const rubber = { mesh: boxMesh({ divisions: 12 }), law: neoHooke, supports };
  compare('sheared rubber cube, 6,591 unknowns', () => solid(rubber).problem, { steps: 4 });

  const metal = { mesh: rectangleMesh({ divisions: 24, degree: 2 }), law: vonMises, supports, mixed: true };
  compare('plastic mixed plate, 6,052 unknowns', () => solid(metal).problem, { steps: 8, load: 0.02 });

  const mesh = rectangleMesh({ divisions: 32, degree: 2 });
  const cavity = {
    velocity: lagrange(mesh),
    pressure: lagrange(mesh, 1),
    fluid: withParameters(newtonian, { eta: 1 }),
    density: 400,
    supports: [{ on: 'top', x: 1, y: 0 }, { on: 'left' }, { on: 'right' }, { on: 'bottom' }],
    gauge: [0, 0],
  };
  compare('cavity at Re 400, 9,539 unknowns, unsymmetric', () => flow(cavity).problem, { steps: 3 });

  const cantilever = {
    members: [segment([0, 0, 0], [1, 0, 0])],
    section: withParameters(circularSection, { E: 2e11, radius: 0.01 }),
    supports: [{ at: [0, 0, 0] }],
    loads: [{ at: [1, 0, 0], force: [0, 4000, 0] }],
    elements: 48,
  };
  compare('bent cantilever, unsymmetric', () => beams(cantilever).problem, { steps: 4 });
}
