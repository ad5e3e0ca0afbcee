import { dot, InputError } from 'pistou';
import { modes, study, view } from 'pistou/fem';
import { linearElastic, withParameters } from 'pistou/laws';
import { solid, weakCoupling } from 'pistou/physics';
import { multipatch, readSplines, splineDomain, splines } from 'pistou/splines';
import { quarterDisc } from './_domains.js';

const couplings = ['nitsche', 'penalty', 'lagrange', 'augmented'] as const;

// Apostolatos, Schmidt, Wüchner and Bletzinger (2014), §4.5.2.
export default study({
  description:
    'Angular frequencies of a quarter disc, or of a plane geometry file, whose patches differ in knots and degree. ' +
    '"supports" is symmetry (in both axes), free, or a group to clamp.',
  parameters: {
    coupling: 'nitsche',
    radius: 5,
    geometry: '',
    supports: 'symmetry',
    degree: 3,
    elements: 10,
    E: 1e5,
    nu: 0,
    density: 7810,
    /** The penalty's stiffness, in E over the width. */
    penalty: 1e5,
  },
  choices: { coupling: couplings },
  run({ coupling, radius, geometry, supports, degree, elements, E, nu, density, penalty }, host) {
    if (!(radius > 0 && density > 0)) throw new InputError('The radius and the density must be positive.');
    const shape = geometry ? readSplines(geometry) : multipatch(quarterDisc(radius));
    const xs = shape.patches.flatMap(({ points }) => points.map(([x]) => x));
    const size = Math.max(...xs) - Math.min(...xs);
    const onAxis = (axis: number) => ({ facets: (x: number[]) => Math.abs(x[axis]) < 1e-9 * size });
    const domain = splineDomain(shape, {
      glue: false,
      dimension: 2,
      elements: (k) => (k % 2 ? elements + 7 : elements),
      groups: supports === 'symmetry' ? { 'x = 0': onAxis(0), 'y = 0': onAxis(1) } : {},
    });
    const symmetry = [
      { on: 'x = 0', x: 0 },
      { on: 'y = 0', y: 0 },
    ];
    const clamp = supports === 'free' ? [] : [{ on: supports }];
    const loose = solid({
      space: splines(domain, { degree: (k) => (k % 2 ? degree : degree + 1) }),
      law: withParameters(linearElastic, { E, nu }),
      kinematics: 'plane-stress',
      supports: supports === 'symmetry' ? symmetry : clamp,
    });
    const method = coupling as (typeof couplings)[number];
    const springs = { nitsche: undefined, lagrange: undefined, penalty: (penalty * E) / size, augmented: E / size };
    const { problem, stiffness } = weakCoupling(loose.problem, { method, stiffness: springs[method] });
    const { frequencies, shapes } = modes(problem, problem.start, {
      mass: ({ u }) => 0.5 * density * dot(u.value, u.value),
      count: 9,
    });
    shapes.forEach((shape, k) =>
      host.show(() => view(problem, { ...shape, time: k + 1 }, [{ values: ({ u }) => ({ displacement: u.value }) }])),
    );
    return { frequencies: frequencies.map((f) => 2 * Math.PI * f), unknowns: problem.reduction.size, stiffness };
  },
});
