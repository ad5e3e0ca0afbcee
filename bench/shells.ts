import plate from '../examples/shells/scaled-boundary-plate.js';
import scordelisLo from '../examples/shells/scordelis-lo.js';
import obstacle from '../examples/shells/shell-obstacle.js';
import { type Host, solve } from '../src/fem.js';
import { shell } from '../src/physics.js';
import { circle, rectangle, scaledBoundary } from '../src/splines.js';

/** The result, and the seconds of processor time that all threads took for it. */
function timed<T>(work: () => T): [T, number] {
  const { user, system } = process.cpuUsage();
  const result = work();
  const spent = process.cpuUsage({ user, system });
  return [result, (spent.user + spent.system) / 1e6];
}

const surface = ([x, y]: number[]): number[] => [x, y, Math.cos(x / 4)];

/** The space's time includes trimming and partitioning. On a surface it also includes projecting that. */
function spaceAgainstSolve(holes: number[], degree: number, elements: number): string {
  const outline = rectangle({ origin: -4, size: 8 });
  const options = { degree, elements, trim: holes.map((x) => circle({ centre: [x, x] })) };
  const [, plane] = timed(() => scaledBoundary(outline, options));
  const [space, lifted] = timed(() => scaledBoundary(outline, { ...options, surface }));
  const section = { thickness: 0.05, young: 1e7, poisson: 0.3 };
  const { problem } = shell({ space, ...section, supports: [{ on: 'boundary' }], loads: [{ force: [0, 0, -1] }] });
  const [, solving] = timed(() => solve(problem));
  return (
    `${space.domain.patches.length} patches of degree ${degree}, ${3 * space.dimension} unknowns: ` +
    `solve ${solving.toFixed(2)} s; the space takes ${(plane / solving).toFixed(2)} of that, ` +
    `${(lifted / solving).toFixed(2)} on its surface`
  );
}

export default async function (): Promise<void> {
  const examples = { 'scaled-boundary-plate': plate, 'scordelis-lo': scordelisLo, 'shell-obstacle': obstacle };
  for (const [name, example] of Object.entries(examples)) {
    const [, seconds] = timed(() => example.run(example.parameters, { show() {} } as unknown as Host));
    console.log(`${name}, with compiling: ${seconds.toFixed(1)} s`);
  }
  console.log(spaceAgainstSolve([], 3, 16));
  console.log(spaceAgainstSolve([], 5, 8));
  console.log(spaceAgainstSolve([0], 5, 4));
  console.log(spaceAgainstSolve([-2, 2], 3, 4));
}
