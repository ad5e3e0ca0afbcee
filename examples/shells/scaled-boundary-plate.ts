import { integrate, solve, study } from 'pistou/fem';
import { shell } from 'pistou/physics';
import { rectangle, scaledBoundary } from 'pistou/splines';

// Reichle et al., §5.2.
const exact = ([x, y]: number[]): number => Math.sin(Math.PI * x) * Math.sin(Math.PI * y);

export default study({
  description: 'A hinged square plate on four C¹ scaled-boundary patches, against its closed form.',
  parameters: { degree: 3, elements: 8, centre: [1, 1] },
  run({ degree, elements, centre }, host) {
    const surface = ([x, y]: number[]): number[] => [x, y, 0];
    const space = scaledBoundary(rectangle({ size: 2 }), { degree, elements, centres: [centre], surface });
    const young = 1e6;
    const poisson = 0.1;
    const plate = shell({
      space,
      young,
      poisson,
      // The bending stiffness is then 1.
      thickness: Math.cbrt((12 * (1 - poisson ** 2)) / young),
      supports: [{ on: 'boundary' }],
      loads: [{ traction: (x) => [0, 0, 4 * Math.PI ** 4 * exact(x)] }],
    });
    const { state } = solve(plate.problem);
    host.show(() => plate.view(state));
    const square = integrate(plate.problem, state, ({ u }, { x }) => (u.value[2] - exact(x)) ** 2, {
      rule: 2 * degree + 5,
    });
    return { dimension: space.dimension, l2Error: Math.sqrt(square) };
  },
});
