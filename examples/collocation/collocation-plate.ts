import { solve, study, view } from 'pistou/fem';
import { bendingResults, errorNorms, exactAt, kirchhoffPlate } from 'pistou/physics';
import { rectangle, splineDomain, splines } from 'pistou/splines';

// Reali and Gomez, §4.2.
const exact = ([x, y]: number[]): number => (1 - Math.cos(2 * Math.PI * x)) * (1 - Math.cos(2 * Math.PI * y));

function load(x: number[]): number {
  const w = exactAt(exact, x);
  return w.d(0, 0, 0, 0) + 2 * w.d(0, 0, 1, 1) + w.d(1, 1, 1, 1);
}

export default study({
  description: 'A clamped square Kirchhoff plate by collocation, against a manufactured solution.',
  parameters: { degree: 6, elements: 16 },
  run({ degree, elements }, host) {
    const space = splines(splineDomain(rectangle(), { elements }), { degree });
    const { problem } = kirchhoffPlate({
      space,
      stiffness: 1,
      poisson: 0.3,
      supports: [{ on: 'boundary' }],
      loads: [{ traction: load }],
    });
    const { state } = solve(problem);
    host.show(() => view(problem, state, [{ values: bendingResults }]));
    return errorNorms(problem, state, 'w', exact);
  },
});
