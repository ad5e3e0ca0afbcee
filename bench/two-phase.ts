import bubble from '../examples/two-phase/rising-bubble.js';
import type { Host } from '../src/fem.js';
import { setThreads } from '../src/linalg/threads.js';
import { fill, frontGap } from '../test/space-time/filling.js';

export const onlyWhenNamed = true;

function timed<T>(work: () => T): [T, seconds: number] {
  const start = process.cpuUsage();
  const result = work();
  return [result, process.cpuUsage(start).user / 1e6];
}

/** Layers near the front against short slabs everywhere, and the rising bubble. All in processor time, on one thread. */
export default function (): void {
  setThreads(1);
  for (const layers of [undefined, 5]) fill(0.01, layers, 0.05);
  const [reference, cost] = timed(() => fill(0.002));
  console.log(`Filling a step on prisms of 0.002: ${cost.toFixed(1)} s`);
  for (const [dt, layers] of [[0.004], [0.01], [0.01, 1], [0.01, 5]]) {
    const [state, seconds] = timed(() => fill(dt, layers));
    const name = layers ? `tetrahedra of ${dt}, layers: ${layers}` : `prisms of ${dt}`;
    console.log(
      `  ${name}: ${(seconds / cost).toFixed(2)} of that, front ${frontGap(state, reference).toFixed(3)} cells away`,
    );
  }
  const [values, seconds] = timed(() => bubble.run(bubble.parameters, { show() {}, curve() {} } as unknown as Host));
  console.log(`The rising bubble, with compiling: ${seconds.toFixed(0)} s`, values);
}
