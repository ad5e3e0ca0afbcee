import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { design, meshExtension, optimise } from 'pistou/design';
import { readMesh, study } from 'pistou/fem';
import { solid, vonMisesStress } from 'pistou/physics';

const sample = (): string =>
  join(dirname(createRequire(import.meta.url).resolve('pistou/package.json')), 'examples/design/fillet.msh');

export default study({
  description: 'Moves part of the boundary of a mesh to lower its peak stress, a p-norm, at the same volume.',
  parameters: {
    mesh: '',
    law: 'neo-hooke',
    fixed: 'head',
    loaded: 'end',
    traction: [0.3, 0],
    symmetry: 'axis',
    moving: 'fillet',
    spacing: 2.5,
    reach: 4,
    p: 12,
    iterations: 40,
    resume: '',
  },
  open: true,
  async run({ mesh, law, fixed, loaded, traction, symmetry, moving, spacing, reach, p, iterations, resume }, host) {
    const sliding = symmetry ? symmetry.split(',') : [];
    const part = solid({
      mesh: readMesh(mesh || sample()),
      law: await host.law(law, host.extra),
      supports: [{ on: fixed }, ...sliding.map((on) => ({ on, symmetry: true }))],
      loads: [{ on: loaded, traction }],
    });
    const [{ response, term }] = part.materials;
    const morph = meshExtension(part.problem, { moving, spacing, sliding });
    const shape = design(part.problem, {
      variables: { offsets: morph.start },
      morph,
      quantities: {
        power: { integral: (fields, at) => vonMisesStress(response(fields, at).cauchy) ** p, term },
        volume: { integral: () => 1 },
      },
      objective: ({ power, volume }) => (power / volume) ** (1 / p),
      constraints: { volume: { of: ({ volume }) => volume, equals: 'initial' } },
    });
    const best = await optimise(shape, { lower: -reach, upper: reach, iterations, resume, host, show: part.view });
    const [initialPeak, peak] = [best.initial, best].map(({ state }) =>
      part.view(state).frame.fields.vonMises.values.reduce((a, b) => Math.max(a, b)),
    );
    const volumeRatio = best.quantities.volume / best.initial.quantities.volume;
    return { initialNorm: best.initial.objective, norm: best.objective, initialPeak, peak, volumeRatio };
  },
});
