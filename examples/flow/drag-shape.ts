import { dot } from 'pistou';
import { design, meshExtension, optimise } from 'pistou/design';
import { lagrange, study } from 'pistou/fem';
import { newtonian } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { confinedCylinder } from './_confined.js';

export default study({
  description: 'Lowers the drag of a body in a channel at fixed area, starting from a cylinder. Half is modelled.',
  parameters: { re: 5, n: 6, spacing: 0.3, iterations: 60 },
  async run({ re, n, spacing, iterations }, host) {
    const mesh = confinedCylinder(n);
    const { problem, view } = flow({
      velocity: lagrange(mesh),
      pressure: lagrange(mesh, 1),
      // The viscosity, the mean speed and the radius are 1.
      fluid: newtonian,
      density: re,
      supports: [
        { on: 'inlet', x: ([, y]) => 1.5 * (1 - y ** 2 / 4), y: 0 },
        { on: 'outlet', y: 0 },
        { on: 'axis', symmetry: true },
        { on: 'wall' },
        { on: 'cylinder' },
      ],
    });
    const morph = meshExtension(problem, { moving: 'cylinder', sliding: ['axis'], spacing });
    const body = design(problem, {
      variables: { offsets: morph.start },
      morph,
      quantities: {
        support: { reaction: 'u', on: 'cylinder' },
        area: { integral: (_, { x, normal }) => -dot(x, normal), on: 'cylinder' },
      },
      objective: ({ support }) => -2 * support[0],
      constraints: { area: { of: ({ area }) => area, equals: 'initial' } },
    });
    const best = await optimise(body, { lower: -0.6, upper: 0.8, tolerance: 1e-4, iterations, host, show: view });
    return {
      initialDrag: best.initial.objective,
      drag: best.objective,
      area: best.quantities.area,
      iterations: best.history.length - 1,
    };
  },
});
