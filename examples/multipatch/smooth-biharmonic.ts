import { dot, trace } from 'pistou';
import { solve, study, view } from 'pistou/fem';
import { biharmonic, exactAt } from 'pistou/physics';
import { approximateC1, readSplines, splineDomain, splines } from 'pistou/splines';
import { curvedStar } from './_domains.js';
import { fullNorms, squaredNorms } from './_errors.js';

// Weinmüller and Takacs (2022), §7.
const exact = ([x, y]: number[]): number => (Math.cos(4 * Math.PI * x) - 1) * (Math.cos(4 * Math.PI * y) - 1);

function load(x: number[]): number {
  const u = exactAt(exact, x);
  return u.d(0, 0, 0, 0) + 2 * u.d(0, 0, 1, 1) + u.d(1, 1, 1, 1);
}

const slope = (x: number[], normal: number[]): number => dot(exactAt(exact, x).grad, normal);
const laplacian = (x: number[]): number => trace(exactAt(exact, x).hess);

export default study({
  description:
    'The biharmonic equation on several curved patches, with the absolute errors of a manufactured solution.',
  parameters: { geometry: '', coupling: 'approximate-c1', degree: 3, elements: 32, clamped: false },
  choices: { coupling: ['approximate-c1', 'nitsche'] },
  run({ geometry, coupling, degree, elements, clamped }, host) {
    const domain = splineDomain(geometry ? readSplines(geometry) : curvedStar(), { elements, dimension: 2 });
    const plate = biharmonic({
      space: coupling === 'nitsche' ? splines(domain, { degree, rational: false }) : approximateC1(domain, { degree }),
      loads: [{ source: load }],
      // As `supports`, these data would add a coefficient to the field, and stored checkpoints would no longer fit.
      boundary: [{ on: 'boundary', value: exact, ...(clamped ? { slope } : { laplacian }) }],
    });
    const { state } = solve(plate);
    host.show(() => view(plate, state, [{ values: ({ u }, { x }) => ({ u: u.value, error: u.value - exact(x) }) }]));
    const { errors } = squaredNorms(plate, state, exact, (u) => [[u.value], u.grad, u.hess.flat()]);
    const [l2Error, h1Error, h2Error] = fullNorms(errors);
    return { unknowns: plate.reduction.size, l2Error, h1Error, h2Error };
  },
});
