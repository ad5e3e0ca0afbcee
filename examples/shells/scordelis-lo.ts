import { integrate, solve, study } from 'pistou/fem';
import { shell } from 'pistou/physics';
import { circle, rectangle, scaledBoundary } from 'pistou/splines';

/** Radius 25, length 50 and an arc of 80°, over the square [−4, 4]². Reichle et al., (24). */
function roof([s, t]: number[]): number[] {
  const angle = (Math.PI * s) / 18;
  return [25 * Math.sin(angle), (50 * t) / 8, 25 * Math.cos(angle)];
}

export default study({
  description: 'The Scordelis–Lo roof under its own weight, whole or with a hole, on C¹ scaled-boundary patches.',
  parameters: { hole: false, radius: 1, thickness: 0.25, degree: 5, elements: 4 },
  run({ hole, radius, thickness, degree, elements }, host) {
    const trim = hole ? [circle({ radius })] : [];
    const space = scaledBoundary(rectangle({ origin: -4, size: 8 }), { degree, elements, trim, surface: roof });
    const edge = space.place([4, 0]);
    const model = shell({
      space,
      thickness,
      young: 4.32e8,
      poisson: 0,
      supports: [
        { on: 'bottom', x: 0, z: 0 },
        { on: 'top', x: 0, z: 0 },
        // The diaphragms leave it free to slide along its axis.
        { at: edge, y: 0 },
      ],
      loads: [{ traction: [0, 0, -90] }],
    });
    const { state } = solve(model.problem);
    host.show(() => model.view(state));
    return {
      deflection: Math.abs(model.displacement(state, edge)[2]),
      strainEnergy: integrate(model.problem, state, model.energy),
      unknowns: model.problem.reduction.size,
    };
  },
});
