import { integrate, lagrange, problem, reaction, readMesh, rectangleMesh, solve, study, view } from 'pistou/fem';
import { conduction } from 'pistou/physics';

/** In mW/(mm² K⁴), which goes with lengths in mm and conductivities in W/(m K). */
const STEFAN_BOLTZMANN = 5.670374419e-11;

export default study({
  description: 'Steady conduction with a conductivity law, from a hot face to one that radiates.',
  parameters: {
    mesh: '',
    law: 'fourier',
    hot: 'left',
    radiating: 'right',
    temperature: 1200,
    ambient: 300,
    emissivity: 0.8,
    source: 0,
  },
  open: true,
  async run({ mesh: file, law: name, hot, radiating, temperature, ...numbers }, host) {
    const law = await host.law(name, name === 'fourier' ? { beta: '1e-3', ...host.extra } : host.extra);
    const mesh = file ? readMesh(file) : rectangleMesh({ divisions: [24, 8], size: [300, 100], degree: 2 });
    const wall = problem({
      fields: { T: { space: lagrange(mesh), initial: temperature } },
      parameters: { ...numbers, material: law.parameters },
      terms: [
        conduction(law),
        { weak: (_, { T: v }, { parameters, load }) => -load * parameters.source * v.value },
        {
          on: radiating,
          weak: ({ T }, { T: v }, { parameters: { emissivity, ambient }, load }) =>
            load * emissivity * STEFAN_BOLTZMANN * (T.value ** 4 - ambient ** 4) * v.value,
        },
      ],
      prescribed: [{ field: 'T', on: hot, value: () => temperature }],
    });
    const { state, iterations } = solve(wall, { onStep: (step) => host.show(() => view(wall, step)) });
    const [sum, area] = integrate(wall, state, ({ T }) => [T.value, 1], { on: radiating });
    return { surfaceTemperature: sum / area, heatFlow: reaction(wall, state, { field: 'T', on: hot })[0], iterations };
  },
});
