import { readOutline } from '../src/io/outline.js';
import { gridOf } from '../src/physics/parameterize/grid.js';
import { parameterize } from '../src/physics/parameterize/parameterize.js';
import { startOf } from '../src/physics/parameterize/start.js';
import { anderson } from '../src/solvers/anderson.js';
import { newton } from '../src/solvers/newton.js';
import { hasSharedData, sharedData } from '../test/requires.js';

/** Seconds of processor time, of all threads. */
function seconds(work: () => unknown): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

export default function (): void {
  if (!hasSharedData) return console.log('Skipped: it needs the male rotor of G+Smo.');
  const rotor = readOutline(sharedData('gismo/elasticity/male_bdry.xml'));
  const whole = seconds(() => parameterize(rotor));
  console.log(`The male rotor, h2, with compiling, certificate and quality: ${whole.toFixed(2)} s`);
  for (const elements of [1, 64]) {
    const { start } = startOf(rotor, { elements }, console.warn);
    const { problem, stateOf } = gridOf(start, 'h2');
    let peer = 0;
    for (const preconditioner of [undefined, 'full', 'block', 'diagonal'] as const) {
      const from = stateOf(start);
      let iterations = 0;
      const run = (): void => {
        ({ iterations } = preconditioner ? anderson(problem, from, { preconditioner }) : newton(problem, from));
      };
      const time = Math.min(...[0, 1, 2].map(() => seconds(run)));
      peer ||= time;
      console.log(
        `${problem.size} unknowns, ${preconditioner ? `Anderson, ${preconditioner}` : 'Newton'}: ` +
          `${iterations} iterations, ${(1000 * time).toFixed(0)} ms, ${(time / peer).toFixed(2)} of Newton's`,
      );
    }
  }
}
