import { assembly, show } from './peers/programs.js';

/** The cost of an element, in a block and in one with ten times as many. */
export default function (): void {
  const [small, large] = [20, 43].map((n) => {
    const { unknowns, seconds, bytes, setUpSeconds } = assembly(n, 1);
    console.log(`${n ** 3} elements, ${unknowns} unknowns`);
    show('mesh, tables, sparsity and first assembly', setUpSeconds, 's');
    show('assembly', (1e6 * seconds) / n ** 3, 'µs an element');
    show('resident memory', bytes / n ** 3, 'bytes an element');
    return { seconds: seconds / n ** 3, bytes: bytes / n ** 3 };
  });
  console.log('Large / small');
  show('time an element', large.seconds / small.seconds, '', { most: 1.2 });
  show('memory an element', large.bytes / small.bytes, '', { most: 1.2 });
}
