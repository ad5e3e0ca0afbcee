import { solve, study } from 'pistou/fem';
import { carreau } from 'pistou/laws';
import { geometry, radians, screwsOf } from './_screws.js';

export default study({
  description: 'A short twisted section of two screws, conveying a Carreau melt against a back pressure (MPa).',
  parameters: {
    angle: 0,
    rpm: 60,
    length: 4,
    pitch: 56,
    layers: 4,
    backPressure: 0,
    elements: [40, 16, 2],
    ...geometry,
  },
  run({ angle, rpm, length, pitch, layers, backPressure, ...settings }, host) {
    const screws = screwsOf(settings, { twist: { length, pitch, layers } });
    const melt = screws.melt({ fluid: carreau, speed: radians(6 * rpm), angle: radians(angle), backPressure });
    const { state } = solve(melt.problem, { tolerance: 1e-6 });
    host.show(() => melt.view(state));
    return {
      minScaledJacobian: screws.scaledJacobianAt(radians(angle)),
      torques: melt.torques(state),
      throughput: melt.throughput(state),
    };
  },
});
