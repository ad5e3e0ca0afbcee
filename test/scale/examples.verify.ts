import { describe, expect, test } from 'vitest';
import { pistou } from '../cli.js';
import { missing } from '../requires.js';
import { expectSame, hasMpi, onRanks } from './mpi.js';

const withoutCounts = (values) =>
  Object.fromEntries(Object.entries(values).filter(([name]) => !/iterations|residuals/i.test(name)));

/** One of each kind of problem. */
const examples = [
  'solid',
  'plastic-cylinder',
  'heat',
  'beam-bend45',
  'rod-flying',
  'beam-sizing',
  'data-driven-arc',
  'cavity',
  'collocation-plate',
  'dispersion',
  'coupled-disc',
  'scordelis-lo',
  'sliding-couette',
];

describe.skipIf(missing(hasMpi))('two ranks give the values of the embedded solver', { timeout: 900_000 }, () => {
  // Optimisers and limit loads magnify rounding, and some values are themselves errors near zero.
  test.each(examples)('%s', (name) => {
    const { status, stderr, json } = onRanks(2, [name, '--solver', 'petsc']);
    expect(status, stderr).toBe(0);
    expectSame(withoutCounts(json.values), withoutCounts(pistou(['run', name, '--json']).json.values), 1e-6, 1e-4);
  });
});
