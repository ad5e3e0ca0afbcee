import { randomStream } from '../src/linalg/random.js';
import { solveNearest, solveWithLaw, truss } from '../src/physics.js';

const COLUMNS = 40;
const ROWS = 6;
const PAIRS = 100_000;
const stressAt = (e: number): number => 50 * e + Math.tanh(50 * e);

function timed<T>(work: () => T): { result: T; seconds: number } {
  const start = performance.now();
  return { result: work(), seconds: (performance.now() - start) / 1000 };
}

/** A braced cantilever of 1,000 bars from 100,000 pairs, beside the same truss with the law. Both include compiling. */
export default async function (): Promise<void> {
  const at = (i: number, j: number): number => i * (ROWS + 1) + j;
  const nodes = Array.from({ length: at(COLUMNS, ROWS) + 1 }, (_, k) => [Math.floor(k / (ROWS + 1)), k % (ROWS + 1)]);
  const elements = nodes.flatMap(([i, j]) =>
    [
      [1, 0],
      [1, 1],
      [1, -1],
      [0, 1],
    ]
      .filter(([di, dj]) => i + di > 0 && i + di <= COLUMNS && j + dj >= 0 && j + dj <= ROWS)
      .map(([di, dj]) => [at(i, j), at(i + di, j + dj)]),
  );
  const side = (i: number): number[] => Array.from({ length: ROWS + 1 }, (_, j) => at(i, j));
  const structure = truss({
    mesh: { nodes, elements },
    supports: [{ on: side(0) }],
    loads: [{ on: side(COLUMNS), force: [0, -0.04] }],
  });
  const random = randomStream();
  const strain = Array.from({ length: PAIRS }, () => 0.06 * random() - 0.03);

  const data = timed(() => solveNearest(structure, { strain, stress: strain.map(stressAt) }));
  const law = timed(() => solveWithLaw(structure, { stress: ([e]) => [stressAt(e)] }));
  const [found, exact] = [data, law].map(({ result }) => result.displacements.at(-1)![1]);
  console.log(`${elements.length} bars, ${PAIRS} pairs: ${data.seconds.toFixed(2)} s in ${data.result.sweeps} sweeps`);
  console.log(`time / that of the solve with the law: ${(data.seconds / law.seconds).toFixed(1)}`);
  console.log(`relative error of the tip's deflection: ${Math.abs(found / exact - 1).toExponential(1)}`);
  console.log(`in under 5 s: ${data.seconds < 5 ? 'yes' : 'NO'}`);
}
