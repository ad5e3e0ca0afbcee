import { InputError } from 'pistou';
import { solve, study } from 'pistou/fem';
import { shell } from 'pistou/physics';
import { splineDomain, splines } from 'pistou/splines';
import { course, supportsOf } from './_course.js';

export default study({
  description: "Eight manufactured shell problems, with all edges held by Nitsche's method (Benzaken et al.).",
  parameters: { problem: 3, degree: 3, elements: 8, gamma: 2, ersatz: 'consistent' },
  choices: { ersatz: ['consistent', 'classical'] },
  run({ problem, degree, elements, gamma, ersatz }, host) {
    if (!course[problem - 1]) throw new InputError(`The problems are numbered 1 to 8, so there is no ${problem}.`);
    const { surface, edges, exact } = course[problem - 1];
    // No edge of problem 4 is held in place. Two corners take away its five rigid motions.
    const pins = /[CS]/.test(edges) ? [] : [{ at: surface.points[0] }, { at: surface.points[6], x: 0, y: 0 }];
    const model = shell({
      space: splines(splineDomain(surface, { elements }), { degree }),
      thickness: 0.1,
      young: 1e7,
      poisson: 0.3,
      supports: [...supportsOf(edges), ...pins],
      exact,
      method: 'nitsche',
      gamma,
      ersatz: ersatz as 'consistent' | 'classical',
      // The integrands are no polynomials. This many points leave only rounding, so that problem 5 comes out exactly.
      rule: 2 * Math.ceil(degree + 15 / Math.log(2.2 * elements)) - 1,
    });
    const { state } = solve(model.problem);
    host.show(() => model.view(state));
    return { ...model.errors(state), unknowns: model.problem.size };
  },
});
