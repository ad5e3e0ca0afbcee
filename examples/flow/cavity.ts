import { InputError } from 'pistou';
import { solve, study } from 'pistou/fem';
import { newtonian } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { rectangle, splineDomain, splines } from 'pistou/splines';

export default study({
  description: 'The lid-driven cavity on Taylor–Hood splines. A regularised lid slows down towards its corners.',
  parameters: { re: 1000, elements: 32, probe: [0.53, 0.565], degree: 2, continuity: 0, regularised: false },
  run({ re, elements, probe, degree, continuity, regularised }, host) {
    if (!(re >= 0)) throw new InputError(`The Reynolds number re cannot be ${re}.`);
    const domain = splineDomain(rectangle(), { elements });
    const cavity = flow({
      velocity: splines(domain, { degree, continuity, fit: 'projection' }),
      pressure: splines(domain, { degree: degree - 1, continuity }),
      // With unit viscosity, size and speed, the density is the Reynolds number.
      fluid: newtonian,
      density: 0,
      form: 'laplace',
      supports: [
        { on: 'top', x: regularised ? ([x]) => -16 * (x * (1 - x)) ** 2 : 1, y: 0 },
        ...['left', 'right', 'bottom'].map((on) => ({ on })),
      ],
      gauge: [0, 0],
    });
    const stokes = solve(cavity.problem).state;
    const steps = Math.max(1, Math.ceil(re / 500));
    const { state, iterations } = solve(cavity.problem, { from: stokes, parameters: { density: re }, steps });
    host.show(() => cavity.view(state));
    return {
      streamFunction: cavity.streamFunction(state, 'boundary')(probe),
      vorticity: cavity.vorticity(state, probe)[0],
      ...cavity.integrals(state),
      unknowns: state.fields.u.length + state.fields.p.length,
      iterations,
    };
  },
});
