import { solve, study } from 'pistou/fem';
import { carreau, withParameters } from 'pistou/laws';
import { geometry, radians, screwsOf } from './_screws.js';

export default study({
  description: 'A Carreau melt between two self-wiping screws, at one angle. Torques are in N·m for each metre.',
  parameters: { angle: 112.5, rpm: 60, n: 0.559, elements: [200, 80, 4], ...geometry },
  run({ angle, rpm, n, ...settings }, host) {
    const screws = screwsOf(settings);
    const fluid = withParameters(carreau, { n });
    const melt = screws.melt({ fluid, density: 1e-12, speed: radians(6 * rpm), angle: radians(angle) });
    const { state } = solve(melt.problem);
    host.show(() => melt.view(state));
    const torques = melt.torques(state);
    return { minScaledJacobian: screws.scaledJacobianAt(radians(angle)), torque: torques[0] + torques[1], torques };
  },
});
