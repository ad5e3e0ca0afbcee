import { InputError } from 'pistou';
import { integrate, solve, study } from 'pistou/fem';
import { shell } from 'pistou/physics';
import { multipatch, patch, readSplines, rectangle, scaledBoundary, splineDomain, splines } from 'pistou/splines';

/** z = x² − y² over [−½, ½]². */
const saddle = patch({
  degrees: [2, 2],
  knots: [0, 1].map(() => [0, 0, 0, 1, 1, 1]),
  points: [-1, 0, 1].flatMap((j) => [-1, 0, 1].map((i) => [i / 2, j / 2, (i * i - j * j) / 2])),
});

const listed = (groups: string): string[] => groups.split(',').filter(Boolean);

export default study({
  description: 'A Kirchhoff–Love shell on the surfaces of your file, trimmed by the curves of another.',
  parameters: {
    geometry: '',
    trim: '',
    clamped: 'left',
    hinged: '',
    force: [0, 0, -80],
    pressure: 0,
    thickness: 0.01,
    young: 2e11,
    poisson: 0.3,
    degree: 4,
    elements: 8,
    nonlinear: false,
    steps: 1,
  },
  run({ geometry, trim, clamped, hinged, force, pressure, degree, elements, steps, ...section }, host) {
    const surface = geometry ? readSplines(geometry) : multipatch(saddle);
    const curves = trim ? readSplines(trim) : undefined;
    for (const warning of [surface, curves].flatMap((file) => file?.warnings ?? [])) host.warn(warning);
    const { knots } = surface.patches[0];
    if (knots.length !== 2) throw new InputError(`${geometry} must hold surfaces.`);
    // Trimming curves lie in the plane of the surface's parameters.
    const plane = rectangle({ origin: knots.map((own) => own[0]), size: knots.map((own) => own.at(-1)! - own[0]) });
    const model = shell({
      ...section,
      space: curves
        ? scaledBoundary(plane, { degree, elements, surface, trim: [curves] })
        : splines(splineDomain(surface, { elements, dimension: 3 }), { degree }),
      supports: [...listed(hinged).map((on) => ({ on })), ...listed(clamped).map((on) => ({ on, rotation: 0 }))],
      loads: [{ traction: force }, ...(pressure ? [{ pressure }] : [])],
    });
    const { state } = solve(model.problem, { steps, onStep: (reached) => host.show(() => model.view(reached)) });
    const { values } = model.view(state).frame.fields.displacement;
    const lengthAt = (k: number): number => Math.hypot(...values.subarray(k, k + 3));
    return {
      strainEnergy: integrate(model.problem, state, model.energy),
      maxDisplacement: values.reduce((most, _, k) => (k % 3 ? most : Math.max(most, lengthAt(k))), 0),
      unknowns: model.problem.reduction.size,
    };
  },
});
