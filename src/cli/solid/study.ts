import { solid, type Solid } from '../../physics/solid/solid.js';
// `pistou run solid`: any law on any mesh, from settings alone.
import { arcLength } from '../../solvers/arc-length.js';
import { solve } from '../../solvers/stepping.js';
import { study } from '../../study/study.js';
import { loadCurve } from './curve.js';
import { choices, jobFrom, parameters } from './settings.js';

export default study({
  description: 'Your law on your mesh, with supports, loads and contact. By default, a perforated rubber arm.',
  parameters,
  choices,
  open: true,
  async run(settings, host) {
    const { options, fixed } = await jobFrom(settings, host);
    const part = solid(options);
    const plot = loadCurve(part, options, host);
    const onStep = (step: Solid['problem']['start']): void => {
      host.show(() => part.view(step));
      plot(step);
    };
    const { steps, duration, switchBranch } = settings;
    const isPath = settings.arcLength || switchBranch;
    const path = isPath ? arcLength(part.problem, { steps, onStep, switchBranch }) : undefined;
    const { state, iterations } = path ?? solve(part.problem, { steps, duration, onStep });

    const strainEnergy = part.strainEnergy(state);
    if (strainEnergy === undefined) host.warn('A law gives no energy, so there is no strain energy.');
    const supported = [...new Set(options.supports.map(({ on }) => on))];
    return {
      ...(strainEnergy !== undefined && { strainEnergy }),
      maxDisplacement: part.maxDisplacement(state),
      reaction: part.reaction(state, ...fixed),
      ...(supported.length > 1 && {
        reactions: Object.fromEntries(supported.map((on) => [on, part.reaction(state, on)])),
      }),
      ...(options.contact.length > 0 && { penetration: part.penetration(state) }),
      ...(!!path?.bifurcations.length && { bifurcationLoads: path.bifurcations.map(({ load }) => load) }),
      ...(path && { limitLoads: path.limits.map(({ load }) => load) }),
      unknowns: part.problem.size,
      iterations,
    };
  },
});
