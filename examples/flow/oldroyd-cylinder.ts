import { InputError } from 'pistou';
import { lagrange, solve, type State, study } from 'pistou/fem';
import { withParameters } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { confinedCylinder } from './_confined.js';

/** The mean speed. The cylinder's radius is 1. */
const SPEED = 2;

export default study({
  description: 'Creeping viscoelastic flow round a confined cylinder, in log-conformation form.',
  parameters: { wi: 0.5, law: 'oldroyd-b', n: 15, step: 0.2, stabilisation: 'full' },
  choices: { stabilisation: ['full', 'frozen'] },
  open: true,
  async run({ wi, law: name, n, step, stabilisation }, host) {
    if (!(wi > 0)) throw new InputError(`The Weissenberg number wi must be positive, not ${wi}.`);
    if (!(step > 0)) throw new InputError(`The step by which wi rises must be positive, not ${step}.`);
    if ('lambda' in host.extra) throw new InputError('The relaxation time follows from wi. Set that instead.');
    const law = await host.law(name, host.extra);
    if (law.kind !== 'viscoelastic') throw new InputError(`${law.name} is not a viscoelastic law.`);
    const steps = Math.ceil(wi / step - 1e-9);
    const space = lagrange(confinedCylinder(n));
    const { problem, force, view } = flow({
      velocity: space,
      pressure: space,
      fluid: withParameters(law, { lambda: wi / SPEED / steps }),
      stabilisation: stabilisation as 'full' | 'frozen',
      supports: [
        { on: 'inlet', x: ([, y]) => 1.5 * SPEED * (1 - y ** 2 / 4), y: 0, conformation: 'developed' },
        { on: 'outlet', y: 0 },
        { on: 'axis', symmetry: true },
        { on: 'wall' },
        { on: 'cylinder' },
      ],
    });

    const x: number[] = [];
    const y: number[] = [];
    host.curve({ title: 'Drag', x: { label: 'Wi' }, y: { label: 'K' }, series: [{ name: law.name, x, y }] });
    const onStep = (state: State<Record<string, number>>): void => {
      if (state.load < 1) return;
      const { etaS, etaP, lambda } = state.parameters;
      x.push(lambda * SPEED);
      y.push((2 * force(state, 'cylinder')[0]) / ((etaS + etaP) * SPEED));
      host.show(() => view(state));
    };
    // The solutions on the way need only the digits that the curve shows.
    let state = problem.start;
    let residuals = [] as number[][];
    for (let k = 1; k <= steps; k++) {
      const parameters = { lambda: (wi / SPEED) * (k / steps) };
      ({ state, residuals } = solve(problem, {
        from: state,
        parameters,
        tolerance: k < steps ? 1e-6 : 1e-9,
        onStep,
      }));
    }
    return { drag: y.at(-1), unknowns: problem.size, residuals: residuals.at(-1) };
  },
});
