import { add, identity } from 'pistou';
import { boxMesh, integrate, lagrange, problem, reaction, solve, study, type VectorAt, view } from 'pistou/fem';
import { neoHooke, withParameters } from 'pistou/laws';

/** The arm from the axis y = z = ½ to a point, turned about that axis. */
function arm([, y, z]: number[], angle: number): number[] {
  const c = Math.cos(angle);
  const s = Math.sin(angle);
  return [0, c * (y - 0.5) - s * (z - 0.5), s * (y - 0.5) + c * (z - 0.5)];
}

const energy = ({ u }: { u: VectorAt }, at: { parameters: typeof neoHooke.parameters }): number =>
  neoHooke.energy(add(identity(3), u.grad), at.parameters);

export default study({
  description: 'A neo-Hookean cube, clamped on one face and twisted on the opposite one.',
  parameters: { n: 8, degree: 1, angle: 1, mu: 1, lambda: 10, steps: 4 },
  run({ n, degree, angle, mu, lambda, steps }, host) {
    const block = problem({
      fields: { u: { space: lagrange(boxMesh({ divisions: n, degree })), components: 3 } },
      parameters: withParameters(neoHooke, { mu, lambda }).parameters,
      terms: [{ energy }],
      prescribed: [
        { field: 'u', on: 'left' },
        { field: 'u', on: 'right', value: (x, { load }) => arm(x, load * angle).map((r, i) => r - arm(x, 0)[i]) },
      ],
    });
    const { state, iterations, assemblySeconds } = solve(block, {
      steps,
      onStep: (step) => host.show(() => view(block, step, [{ values: ({ u }) => ({ displacement: u.value }) }])),
    });
    const moments = reaction(block, state, { field: 'u', on: 'right', motion: (x) => arm(x, angle + Math.PI / 2) });
    const strainEnergy = integrate(block, state, energy);
    return { unknowns: block.size, strainEnergy, torque: moments[1] + moments[2], iterations, assemblySeconds };
  },
});
