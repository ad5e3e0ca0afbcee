import { gradientBenchmark } from './compiler-gradient.js';
import { kernelBenchmark } from './compiler-kernel.js';
import { lawBenchmark } from './compiler-laws.js';

/** Times generated code against hand-written and dual-number peers, long loops, and the compiler itself. */
export default async function (): Promise<void> {
  gradientBenchmark();
  kernelBenchmark();
  lawBenchmark();
}
