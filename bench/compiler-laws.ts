// Run as a program with a law's name, this prints the seconds that a fresh process takes to compile that law.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { builtInLaw, builtInLaws } from '../laws/catalogue.js';
import { isSolid } from '../laws/solid.js';
import { tangent } from '../laws/stress.js';
import { tensorOf } from '../laws/viscoelastic.js';
import { grad, hessian, jacobian } from '../transforms/derivatives.js';
import { leastSeconds, verdict } from './compiler-timing.js';

const self = fileURLToPath(import.meta.url);

function firstDerivative(name: string): unknown {
  const law = builtInLaw(name)!;
  // prettier-ignore
  if (isSolid(law)) return tangent(law, [[1.1, 0.1, 0], [0, 0.9, 0], [0, 0, 1]]);
  if (law.kind === 'section') return hessian(law.energy)([0.1, 0, 0], [0, 0.1, 0], law.parameters);
  if (law.kind === 'viscoelastic')
    return jacobian(law.polymer)(tensorOf(law.outOfPlane ? [0.1, 0.2, 0, 0] : [0.1, 0.2, 0]), law.parameters);
  return law.kind === 'viscosity'
    ? grad(law.viscosity)(1, 500, law.parameters)
    : grad(law.conductivity)(500, law.parameters);
}

export function lawBenchmark(): void {
  const times = builtInLaws.map(({ name }) => {
    const runs = [0, 1, 2].map(() => Number(execFileSync(process.execPath, [...process.execArgv, self, name])));
    return { name, seconds: Math.min(...runs) };
  });
  times.sort((a, b) => b.seconds - a.seconds);
  console.log(`first tangent of a law in a fresh process, slowest: ${verdict(times[0].seconds, 0.3, ' s')}`);
  console.log(`  ${times.map(({ name, seconds }) => `${name} ${seconds.toFixed(2)}`).join(', ')}`);
}

if (process.argv[1] === self) console.log(leastSeconds(() => firstDerivative(process.argv[2]), 1));
