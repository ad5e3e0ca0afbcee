import { generalisedAlpha, solve, study } from 'pistou/fem';
import { circularSection, withParameters } from 'pistou/laws';
import { movingRod } from 'pistou/physics';

export default study({
  description: 'A pinned rod, 1 m long, falls from the horizontal through a wind that may turn with height.',
  parameters: { wind: 10, veer: 0, modulus: 2e11, normalDrag: 1.2, time: 15, steps: 1500, elements: 10, rho: 0.8 },
  run({ wind, veer, modulus, normalDrag, time, steps, elements, rho }, host) {
    const radius = 0.005;
    const mass = 1100 * Math.PI * radius ** 2;
    // Nguyen et al. (2024), eq. 33
    const velocity = ([, , z]: number[]): number[] => {
      const angle = veer * (1 - 2 * z);
      return [wind * Math.cos(angle), wind * Math.sin(angle), 0];
    };
    const swinging = movingRod({
      from: [0, 0, 0],
      to: [1, 0, 0],
      elements,
      removeOutliers: true,
      section: withParameters(circularSection, { E: modulus, radius }),
      mass,
      rotaryInertia: (mass * radius ** 2) / 4,
      supports: [{ on: 'left', x: 0, y: 0, z: 0 }],
      gravity: [0, 0, -9.81],
      fluid: { density: 1.225, diameter: 2 * radius, addedMass: 1, normalDrag, velocity },
      scheme: generalisedAlpha(rho),
    });
    const { state } = solve(swinging.problem, { duration: time, steps, onStep: swinging.recorder(host, time / 100) });
    const tip = swinging.position(state);
    return { tip, angle: Math.atan2(Math.hypot(tip[0], tip[1]), -tip[2]), kinetic: swinging.balance(state).kinetic };
  },
});
