import { expect, test } from 'vitest';
import risingBubble from '../../examples/two-phase/rising-bubble.js';
import risingDroplet from '../../examples/two-phase/rising-droplet.js';
import stepFilling from '../../examples/two-phase/step-filling.js';
import { defaultContext } from '../../src/solvers/context.js';
import { run } from '../flow/run.js';
import { reproduces } from '../validation/reproduces.js';
import { fill, frontGap } from './filling.js';
import { staticBubble, watching } from './flows.js';
import { decay, transportError } from './slabs.js';

test.each([1, 3].flatMap((d) => ['prism', 'simplex'].map((cell) => [d, cell])))(
  'linear transport in %sD on a %s slab',
  (d, cell) => {
    expect(transportError(d, cell)).toBeLessThan(1e-12);
  },
);

test('prism slabs are of third order at their ends', () => {
  const [coarse, fine] = [16, 32].map((steps) => Math.abs(decay(1, steps) - Math.exp(-1)));
  reproduces('karyofylli', 'Order in time at the ends of prism slabs', Math.log2(coarse / fine), 3, { absolute: 0.05 });
});

test('the static bubble has the jump of Young and Laplace', () => {
  const plane = staticBubble(2, 40);
  reproduces('karyofylli', 'Static bubble, pressure jump in 2D', plane.jump, 98, { relative: 0.03 });
  expect(Math.abs(staticBubble(2, 20, { cell: 'simplex' }).jump / 98 - 1)).toBeLessThan(0.03);
  // Spurious currents, against the speed γ/μ
  expect(plane.current / 2.45).toBeLessThan(0.01);
  const { jump } = staticBubble(3, 10, { cell: 'simplex', duration: 0.1, steps: 2 });
  expect(Math.abs(jump / 196 - 1)).toBeLessThan(0.03);
});

test('the rising bubble: Hysing et al. (2009), case 1, TP2D', () => {
  const { centroid, peakVelocity, leastCircularity, areaDrift } = run(risingBubble);
  reproduces('karyofylli', 'Rising bubble, height of the centroid at t = 3', centroid, 1.0813, { relative: 0.01 });
  reproduces('karyofylli', 'Rising bubble, peak velocity', peakVelocity, 0.2417, { relative: 0.02 });
  reproduces('karyofylli', 'Rising bubble, least circularity', leastCircularity, 0.9013, { relative: 0.01 });
  expect(Math.abs(areaDrift)).toBeLessThan(0.01);
});

test('prisms and tetrahedra give the same bubble', () => {
  const [prisms, tetrahedra] = ['prism', 'simplex'].map((cell) =>
    run(risingBubble, { cell, cells: 20, time: 1, dt: 0.05 }),
  );
  for (const name of ['centroid', 'peakVelocity', 'leastCircularity'])
    expect(Math.abs(tetrahedra[name] / prisms[name] - 1)).toBeLessThan(0.01);
});

test('the droplet on pentatopes: Adelsberger et al. (2014), DROPS', () => {
  const { velocity } = run(risingDroplet);
  reproduces('karyofylli', 'Droplet on pentatopes, velocity at t = 0.1', velocity, 0.102167, { relative: 0.05 });
});

test('layers near the front approach the front of short slabs, with less work', () => {
  const { newton } = defaultContext();
  const [short, long, layered] = [[0.002], [0.01, 1], [0.01, 5]].map(([dt, layers]) => {
    let work = 0;
    const counting = (attempt) => {
      const converged = newton(attempt);
      work += converged.iterations * attempt.problem.reduction.size;
      return converged;
    };
    return { ...watching({ newton: counting }, () => fill(dt, layers)), work };
  });
  const closer = frontGap(layered, short) / frontGap(long, short);
  reproduces('karyofylli', 'Filling, error of the front with five layers against one', closer, 0.9, 'at most');
  reproduces(
    'karyofylli',
    'Filling, unknowns solved for with layers against short slabs',
    layered.work / short.work,
    1,
    'at most',
  );
});

test('the melt grows at the rate of the inflow', () => {
  const { area, entered } = run(stepFilling, { cells: 8, speed: 0.4, time: 0.5, layers: 2 });
  expect(entered).toBeCloseTo(0.02, 12);
  expect(area).toBeCloseTo(0.006 + entered, 7);
});
