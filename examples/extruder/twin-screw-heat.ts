import { integrate, solve, study } from 'pistou/fem';
import { fourier, withParameters } from 'pistou/laws';
import { geometry, polymer, radians, screwsOf } from './_screws.js';

export default study({
  description: 'A Cross-WLF melt that the turning screws heat, in a barrel whose temperature rises along x.',
  parameters: {
    turns: 0.025,
    steps: 12,
    rpm: 60,
    temperature: 473,
    conductivity: 10,
    elements: [80, 32, 3],
    ...geometry,
  },
  run({ turns, steps, rpm, temperature, conductivity, ...settings }, host) {
    const melt = screwsOf(settings).melt({
      fluid: polymer,
      density: 7e-10,
      speed: radians(6 * rpm),
      temperature,
      heat: {
        conductivity: withParameters(fourier, { k: conductivity }),
        capacity: 1.68,
        barrel: ([x]) => temperature + x / 3,
      },
    });
    const angles: number[] = [];
    const torque: number[] = [];
    const series = [{ name: 'both screws', x: angles, y: torque }];
    host.curve({ title: 'Torque', x: { label: 'angle (°)' }, y: { label: 'torque (N·m/m)' }, series });
    const { state } = solve(melt.problem, {
      duration: (60 * turns) / Math.abs(rpm),
      steps,
      tolerance: 1e-6,
      onStep(now) {
        angles.push(6 * rpm * now.time);
        torque.push(melt.torques(now).reduce((left, right) => left + right));
        host.show(() => melt.view(now));
      },
    });
    const [area, sum] = integrate(melt.problem, state, ({ T }) => [1, T.value]);
    return { meanTemperature: sum / area, torque: torque.at(-1) };
  },
});
