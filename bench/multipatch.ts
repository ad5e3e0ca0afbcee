import { curvedStar, lShape, stars } from '../examples/multipatch/_domains.js';
import triharmonic from '../examples/multipatch/c2-triharmonic.js';
import disc from '../examples/multipatch/coupled-disc.js';
import mixedBiharmonic from '../examples/multipatch/mixed-degree-biharmonic.js';
import mixedPoisson from '../examples/multipatch/mixed-degree-poisson.js';
import smoothBiharmonic from '../examples/multipatch/smooth-biharmonic.js';
import { type Host, type Problem, problem, type ScalarAt, solve } from '../src/fem.js';
import { biharmonic, smoothCollocation } from '../src/physics.js';
import { approximateC1, exactC2, mixedDegree, splineDomain, withBoundary } from '../src/splines.js';

/** The result, and the seconds of processor time of all threads. */
function timed<T>(work: () => T): [T, number] {
  const start = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(start);
  return [result, (user + system) / 1e6];
}

/** The better of two runs, the second of which finds its kernels compiled. Solving includes the boundary conditions. */
function compare<S extends { dimension: number }>(
  name: string,
  build: () => S,
  pose: (space: S) => Problem<{ u: object }>,
): void {
  const runs = [0, 1].map(() => {
    const [space, building] = timed(build);
    return { dimension: space.dimension, building, solving: timed(() => solve(pose(space)))[1] };
  });
  const [building, solving] = (['building', 'solving'] as const).map((key) => Math.min(...runs.map((run) => run[key])));
  console.log(
    `${name}, ${runs[0].dimension} functions: built in ${building.toFixed(2)} s, ${(building / solving).toFixed(2)} of the time of solving on it`,
  );
}

const clamped = [{ on: 'boundary', value: 0, slope: 0 }];
const thirdOrder = ({ u }: { u: ScalarAt }) =>
  (u.d(0, 0, 0) + u.d(0, 1, 1)) ** 2 + (u.d(0, 0, 1) + u.d(1, 1, 1)) ** 2 - u.value;
const poisson = (u: ScalarAt) => u.d(0, 0) + u.d(1, 1) - 1;
const plate = (u: ScalarAt) => u.d(0, 0, 0, 0) + 2 * u.d(0, 0, 1, 1) + u.d(1, 1, 1, 1) - 1;

export default async function (): Promise<void> {
  const examples = {
    'coupled-disc': disc,
    'smooth-biharmonic': smoothBiharmonic,
    'c2-triharmonic': triharmonic,
    'mixed-degree-poisson': mixedPoisson,
    'mixed-degree-biharmonic': mixedBiharmonic,
  };
  for (const [name, example] of Object.entries(examples)) {
    const [, time] = timed(() => example.run(example.parameters, { show() {} } as unknown as Host));
    console.log(`${name}, with compiling: ${time.toFixed(2)} s`);
  }
  const curved = splineDomain(curvedStar(), { elements: 32 });
  const star = splineDomain(stars[3], { elements: 8 });
  const corner = splineDomain(lShape, { elements: 16 });
  compare(
    'Approximate C¹',
    () => approximateC1(curved, { degree: 3 }),
    (space) => biharmonic({ space, load: 1, boundary: clamped }),
  );
  compare(
    'C²',
    () => exactC2(star, { degree: 5 }),
    (space) =>
      problem({
        fields: { u: withBoundary(space, [{ ...clamped[0], laplacian: 0 }]) },
        terms: [{ energy: thirdOrder }],
      }),
  );
  compare(
    'Mixed C²',
    () => mixedDegree(corner, { smoothness: 2 }),
    (space) => smoothCollocation({ space, equation: poisson, boundary: [{ on: 'boundary', value: 0 }] }),
  );
  compare(
    'Mixed C⁴',
    () => mixedDegree(corner, { smoothness: 4 }),
    (space) => smoothCollocation({ space, equation: plate, boundary: clamped }),
  );
}
