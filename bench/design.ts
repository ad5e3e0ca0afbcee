// What a whole gradient costs, in Newton iterations of the same problem, by CPU time.
import { add, identity } from 'pistou';
import { design, netOf } from 'pistou/design';
import { boxMesh, lagrange, problem, solve, type VectorAt } from 'pistou/fem';
import { neoHooke } from 'pistou/laws';
import { setThreads, threadCount } from '../src/linalg/threads.js';

const REPEATS = 3;

function timed<T>(run: () => T): [seconds: number, result: T] {
  const start = process.cpuUsage();
  const result = run();
  const { user, system } = process.cpuUsage(start);
  return [(user + system) / 1e6, result];
}

const energy = ({ u }: { u: VectorAt }, at: { parameters: typeof neoHooke.parameters }): number =>
  neoHooke.energy(add(identity(3), u.grad), at.parameters);

export default async function (): Promise<void> {
  const threads = threadCount();
  setThreads(1);
  const block = problem({
    fields: { u: { space: lagrange(boxMesh({ divisions: 14 })), components: 3 } },
    parameters: neoHooke.parameters,
    terms: [{ energy }, { on: 'right', energy: ({ u }, { load }) => -0.15 * load * u.value[1] }],
    prescribed: [{ field: 'u', on: 'left' }],
  });
  const { points } = netOf(block);
  const goal = { quantities: { stored: { integral: energy } }, objective: (q: { stored: number }) => q.stored };
  const designs = {
    '10 variables': design(block, {
      ...goal,
      variables: new Array<number>(10).fill(0),
      changes: (a) => ({ points: points.map(([x, y, z]) => [x, y * (1 + x * a.reduce((s, c) => s * x + c)), z]) }),
    }),
    [`${3 * points.length} variables`]: design(block, { ...goal, variables: { points } }),
  };
  console.log(`Shape gradient of a neo-Hookean block, ${block.size} unknowns, one thread, in Newton iterations`);
  let iteration = Infinity;
  const gradients = Object.keys(designs).map(() => Infinity);
  for (let k = 0; k < REPEATS; k++) {
    const [seconds, { iterations }] = timed(() => solve(block));
    iteration = Math.min(iteration, seconds / iterations);
    Object.values(designs).forEach((study, j) => {
      const evaluation = study.evaluate();
      gradients[j] = Math.min(gradients[j], timed(() => evaluation.gradients())[0]);
    });
  }
  Object.keys(designs).forEach((name, j) =>
    console.log(`  ${name.padEnd(18)}${(gradients[j] / iteration).toFixed(2)}`),
  );
  setThreads(threads);
}
