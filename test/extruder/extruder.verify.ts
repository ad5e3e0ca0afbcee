import { join } from 'node:path';
import { expect, test } from 'vitest';
import { carreau, fourier, newtonian, withParameters } from '../../laws/index.js';
import { integrate, probe, reaction, solve } from '../../src/fem.js';
import { measure } from '../../src/geometry/summary.js';
import { flow } from '../../src/physics.js';
import { annulus, splineDomain, splines } from '../../src/splines.js';
import { folderWith, pistou } from '../cli.js';
import { reproduces } from '../validation/reproduces.js';
import { barrelArea, lobes, radians, screwArea, screws } from './screws.js';

const speed = 2 * Math.PI;
const sum = (values: number[]) => values.reduce((a, b) => a + b);
const eta = withParameters(newtonian, { eta: 0.00129 });

test('the mesh is unfolded at every angle, at stations and between them', () => {
  const { scaledJacobianAt } = screws([200, 80, 4]);
  const least = Math.min(...Array.from({ length: 480 }, (_, k) => scaledJacobianAt(radians(0.375 * k))));
  reproduces('hinz-screw', 'Least scaled Jacobian over 480 angles of a period', least, 0, 'at least');
});

test('the velocity at 112.5° is converged in the mesh', () => {
  const heights = Array.from({ length: 97 }, (_, k) => k / 4 - 12);
  const [coarse, fine] = [
    [200, 80, 4],
    [400, 160, 8],
  ].map((elements) => {
    const { problem } = screws(elements).melt({ fluid: carreau, density: 1e-12, speed, angle: radians(112.5) });
    const { state } = solve(problem, { tolerance: 1e-7 });
    const inside = heights.filter((y) => problem.domain.locate([2.077, y]));
    const upward = ({ u }) => u.value[1];
    return inside.map((y) => probe(problem, state, [2.077, y], upward));
  });
  expect([coarse.length, fine.length > 30]).toEqual([fine.length, true]);
  const change = Math.max(...fine.map((v, k) => Math.abs(v - coarse[k]))) / Math.max(...fine.map(Math.abs));
  reproduces(
    'hinz-screw',
    'v_y on x = 2.077 mm: largest change on halving the cells, over its peak',
    change,
    0.01,
    'at most',
  );
});

const inner = 10.725;
const outer = 15.425;

function couette(options: object) {
  const domain = splineDomain(annulus({ inner, outer }), { elements: [8, 16] });
  const [velocity, pressure] = [3, 2].map((degree) => splines(domain, { degree, continuity: 1 }));
  const boundaries = [{ on: 'right' }, { on: 'left', velocity: ([x, y]: number[]) => [-speed * y, speed * x] }];
  const { problem } = flow({ velocity, pressure, fluid: carreau, boundaries, gauge: 'mean', ...options });
  return { problem, state: solve(problem).state };
}

test('Couette flow of the Carreau melt', () => {
  const { problem, state } = couette({});
  const torque = sum(reaction(problem, state, { field: 'u', on: 'left', motion: ([x, y]) => [-y, x] }));
  reproduces('hinz-screw', 'Carreau Couette flow: torque (N·m/m)', torque, 15.78952, { relative: 1e-3 });
  const middle = probe(
    problem,
    state,
    [0.6, 0.8].map((x) => (x * (inner + outer)) / 2),
    ({ u }) => Math.hypot(...u.value),
  );
  reproduces('hinz-screw', 'Carreau Couette flow: mid-gap speed (mm/s)', middle, 26.6215, { relative: 1e-3 });
});

test('viscous heating in Couette flow', () => {
  const conductivity = withParameters(fourier, { k: 0.5 });
  const heat = { conductivity, capacity: 1.68, boundaries: [{ on: 'right', temperature: 473 }] };
  const { problem, state } = couette({ fluid: eta, temperature: 473, heat });
  const B = (speed * inner ** 2 * outer ** 2) / (outer ** 2 - inner ** 2);
  const r = 11;
  const exact = ((0.00129 * B ** 2) / 0.5) * (1 / outer ** 2 - 1 / r ** 2 + (2 / inner ** 2) * Math.log(outer / r));
  const rise = probe(problem, state, [0.6 * r, 0.8 * r], ({ T }) => T.value) - 473;
  reproduces('hinz-screw', 'Viscous heating in Couette flow: rise at r = 11 mm (K)', rise, exact, { relative: 1e-3 });
});

test('the work of the turning screws is stored in the melt or leaves through the barrel', () => {
  const heat = { conductivity: withParameters(fourier, { k: 10 }), capacity: 1.68 };
  const melt = screws([80, 32, 3]).melt({ fluid: eta, speed, angle: radians(60), temperature: 473, heat });
  let work = 0;
  let lost = 0;
  const { state } = solve(melt.problem, {
    duration: 2 / 360,
    steps: 8,
    onStep(now) {
      work += now.dt * speed * sum(melt.torques(now));
      lost -= now.dt * reaction(melt.problem, now, { field: 'T', on: 'barrel' })[0];
    },
  });
  const stored = 1.68 * integrate(melt.problem, state, ({ T }) => T.value - 473);
  expect(state.geometry).not.toEqual(melt.problem.start.geometry);
  reproduces(
    'hinz-screw',
    'Turning screws, steps of 0.25°: heat stored and lost, over their work',
    (stored + lost) / work,
    1,
    {
      absolute: 0.02,
    },
  );
});

test.each([1, 2])('a twisted section of degree %d conveys forwards, and obeys reciprocity', (degree) => {
  const section = screws(
    [40, 16, 2].map((n) => (2 * n) / degree),
    { degree, twist: { length: 2, pitch: 56, layers: 4 / degree } },
  );
  expect(measure(section.meshAt(0)) / 2 / (barrelArea() - 2 * screwArea())).toBeCloseTo(1, 1.7);
  const [turned, pressed] = [{ speed }, { speed: 0, backPressure: 1 }].map((load) => {
    const melt = section.melt({ fluid: eta, ...load });
    const { state } = solve(melt.problem);
    return { throughput: melt.throughput(state), torque: sum(melt.torques(state)) };
  });
  expect([turned.throughput > 0, pressed.throughput < 0]).toEqual([true, true]);
  // Lorentz: the work of the pressure on the first flow is that of the second flow's torque on the turning.
  expect(turned.throughput / (speed * pressed.torque)).toBeCloseTo(1, degree > 1 ? 6 : 1);
});

test('screws from a file of points', () => {
  const points = lobes(6, 11.8, 1.2).slice(0, -1).reverse();
  const file = join(folderWith({ 'gear.csv': `x,y\n${points.join('\n')}\n` }), 'gear.csv');
  const { json } = pistou(['run', 'twin-screw', '--set', `profile=${file}`, '--set', 'elements=60,24,2', '--json']);
  expect(json.values.minScaledJacobian).toBeGreaterThan(0.3);
  const area = measure(screws([60, 24, 2], { profile: [[...points, points[0]]] }).meshAt(1));
  expect(area / (barrelArea() - 2 * Math.PI * (11.8 ** 2 + 1.2 ** 2 / 2))).toBeCloseTo(1, 3);
});

test('a thermal run goes on from its checkpoint to the same result', () => {
  const file = join(folderWith(), 'steps.ckpt');
  const run = (steps: number, ...flags: string[]) => {
    const settings = ['elements=40,16,2', `turns=${steps / 256}`, `steps=${steps}`].flatMap((one) => ['--set', one]);
    return pistou(['run', 'twin-screw-heat', ...settings, '--threads', '1', '--json', ...flags]).json.values;
  };
  const half = run(2, '--checkpoint', file);
  const resumed = run(4, '--checkpoint', file, '--resume');
  const whole = run(4);
  expect(resumed.meanTemperature).toBeGreaterThan(half.meanTemperature);
  expect(resumed.torque / whole.torque).toBeCloseTo(1, 8);
});
