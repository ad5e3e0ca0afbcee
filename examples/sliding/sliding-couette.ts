import { InputError } from 'pistou';
import { joinMeshes, lagrange, reaction, solve, study } from 'pistou/fem';
import { newtonian } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { ring, turned } from './_ring.js';

export default study({
  description: 'Circular Couette flow on two rings of cells. The inner one turns with its cylinder, at unit rate.',
  parameters: { inner: 0.5, around: 24, across: 4, degree: 2, density: 0.1, time: 1, steps: 20 },
  run({ inner, around, across, degree, density, time, steps }, host) {
    if (!(inner > 0 && inner < 1)) throw new InputError(`The radius inner must be between 0 and 1, not ${inner}.`);
    if (!(time > 0)) throw new InputError(`The time must be positive, not ${time}.`);
    const middle = Math.sqrt(inner);
    // In a narrow gap the cells must follow the circles more closely.
    const cells = Math.ceil(around * Math.max(1, (0.05 / (1 - inner)) ** 0.25));
    const mesh = joinMeshes({
      rotor: ring([inner, middle], [across, cells], degree),
      stator: ring([middle, 1], [across, Math.ceil(1.3 * cells)], degree),
    });
    const spin = ([x, y]: number[]): number[] => [-y, x];
    const { problem, view } = flow({
      velocity: lagrange(mesh),
      pressure: lagrange(mesh, 1),
      stabilisation: degree === 1 ? 'full' : 'none',
      fluid: newtonian,
      density,
      theta: 1,
      motion: { rotor: (X, { time: t }) => turned(X, t) },
      sliding: { on: ['rotor.outside', 'stator.inside'] },
      supports: [{ on: 'rotor.inside', x: ([, y]) => -y, y: ([x]) => x }, { on: 'stator.outside' }],
      gauge: 'mean',
    });

    const x: number[] = [];
    const y: number[] = [];
    host.curve({ title: 'Torque', x: { label: 'time' }, y: { label: 'torque' }, series: [{ name: 'inner', x, y }] });
    const { iterations } = solve(problem, {
      duration: time,
      steps,
      onStep(state) {
        const [first, second] = reaction(problem, state, { field: 'u', on: 'rotor.inside', motion: spin });
        x.push(state.time);
        y.push(Math.abs(first + second));
        host.show(() => view(state));
      },
    });
    return { torque: y.at(-1), unknowns: problem.size, iterations };
  },
});
