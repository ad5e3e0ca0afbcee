import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { subtract } from 'pistou';
import {
  checkJacobian,
  integrate,
  joinMeshes,
  probe,
  reaction,
  rectangleMesh,
  sample,
  solve,
  useCheckpoint,
  withDegree,
  withGroup,
} from 'pistou/fem';
import { carreau, crossWlf, fourier, newtonian, withParameters } from 'pistou/laws';
import { flow } from 'pistou/physics';
import { ring, turned } from '../../examples/sliding/_ring.js';
import slidingCouette from '../../examples/sliding/sliding-couette.js';
import { changeDefaultContext } from '../../src/solvers/context.js';
import { run } from '../flow/run.js';
import { reproduces } from '../validation/reproduces.js';
import { equalOrder, stacked, taylorHood } from './blocks.js';

const torqueOf = (inner) => (4 * Math.PI * inner ** 2) / (1 - inner ** 2);
const largest = (values) => values.flat().reduce((most, x) => Math.max(most, Math.abs(x)), 0);
const spin = ([x, y, z]) => (z === undefined ? [-y, x] : [-y, x, 0]);

test('circular Couette flow has its torque while the inner mesh turns', () => {
  let last;
  const show = (make) => {
    last = make;
  };
  const { torque } = run(slidingCouette, {}, { show });
  reproduces('helmig', 'Circular Couette flow on a turning mesh: torque', torque, torqueOf(0.5), { relative: 0.005 });
  turned([0.5, 0], 1).forEach((x, i) => expect(last().mesh.coordinates[i]).toBeCloseTo(x, 12));
});

test.each([{ inner: 0.1 }, { inner: 0.999, steps: 4 }, { inner: 0.5, degree: 1, around: 64, across: 8 }])(
  'and with %o',
  (settings) => {
    const { torque } = run(slidingCouette, settings, { show() {} });
    expect(Math.abs(torque / torqueOf(settings.inner) - 1)).toBeLessThan(0.005);
  },
);

test('a linear flow is exact across the gaps between two polygons', () => {
  const velocity = ([x, y]) => [x - 2 * y, 3 * x - y];
  const { problem } = flow({
    ...equalOrder(joinMeshes({ a: ring([0.5, 0.7], [2, 11], 1), b: ring([0.7, 1], [2, 14], 1) })),
    fluid: newtonian,
    sliding: { on: ['a.outside', 'b.inside'] },
    boundaries: ['a.inside', 'b.outside'].map((on) => ({ on, velocity })),
    gauge: 'mean',
  });
  const errors = ({ u, p }, { x }) => [...subtract(u.value, velocity(x)), p.value];
  expect(largest(sample(problem, solve(problem).state, errors))).toBeLessThan(1e-10);
});

test('a run on a turning mesh resumes from its checkpoint, to the same bits', () => {
  const folder = mkdtempSync(join(tmpdir(), 'pistou-'));
  const path = join(folder, 'couette.ckpt');
  const settings = { around: 8, across: 1, steps: 6 };
  let iterations = 0;
  const attempt = (file, resume, stopAt = Infinity) => {
    const end = useCheckpoint(file, { resume });
    let shown = 0;
    iterations = 0;
    const show = () => {
      if (++shown === stopAt) throw new Error('Stopped');
    };
    try {
      return run(slidingCouette, settings, { show });
    } finally {
      end();
    }
  };
  const restore = changeDefaultContext({ iteration: () => iterations++ });
  try {
    const whole = attempt(join(folder, 'whole.ckpt'), false);
    expect(() => attempt(path, false, 4)).toThrow('Stopped');
    const done = iterations;
    expect(attempt(path, true)).toEqual(whole);
    expect(iterations).toBe(whole.iterations - done);
  } finally {
    restore();
    rmSync(folder, { recursive: true });
  }
});

test('dissipation heats a turning annulus as its closed form says', () => {
  const mesh = joinMeshes({ a: ring([0.5, 0.7], [4, 20], 2), b: ring([0.7, 1], [4, 27], 2) });
  const { problem } = flow({
    ...taylorHood(mesh),
    fluid: newtonian,
    theta: 1,
    motion: { a: (X, { time }) => turned(X, time) },
    sliding: { on: ['a.outside', 'b.inside'] },
    boundaries: [{ on: 'a.inside', velocity: spin }, { on: 'b.outside' }],
    heat: { conductivity: fourier, capacity: 0.05, boundaries: [{ on: 'b.outside', temperature: 300 }] },
    gauge: 'mean',
  });
  const { state } = solve(problem, { duration: 0.4, steps: 8 });
  const rise = (r) => (1 - 1 / r ** 2 + 8 * Math.log(1 / r)) / 9;
  const found = probe(problem, state, [0, 0.55], ({ T }) => T.value - 300);
  reproduces('helmig', 'Viscous heating across a sliding interface: rise', found, rise(0.55), { relative: 0.005 });
});

test("the kneader's melt has its flow through a slit with an interface along it", () => {
  const half = (divisions, y) => rectangleMesh({ divisions, size: [2, 1], origin: [0, y], degree: 2 });
  const mesh = joinMeshes({ a: half([2, 3], 0), b: half([3, 4], 1) });
  const { problem } = flow({
    ...taylorHood(mesh),
    fluid: carreau,
    force: [0.0125, 0],
    sliding: { on: ['a.top', 'b.bottom'] },
    boundaries: [
      ...['left', 'right'].map((on) => ({ on, components: [1] })),
      { on: 'a.bottom', symmetry: 1 },
      { on: 'b.top' },
    ],
  });
  const rate = integrate(problem, solve(problem).state, ({ u }) => u.value[0], { on: 'left' });
  reproduces('helmig', 'Carreau melt in a slit: flow, mm²/s', 2 * rate, 81.1403, { relative: 0.005 });
});

test.each([
  ['hex', 'hex', 1],
  ['tet', 'wedge', 1],
  ['hex', 'tet', 2],
])('shear is exact between %s and %s cells of degree %s that overlap in part, as one side turns', (a, b, degree) => {
  const mesh = stacked(([x, y, z]) => [x + 0.3, y + 0.2, z], [a, b], [4 - degree, 6 - 2 * degree]);
  const velocity = ([x, y, z]) => [z + 0.5 * y, 2 * z - x, 0];
  const temperature = ([, , z]) => 300 + z;
  const outer = ['left', 'right', 'bottom', 'top', 'a.back', 'b.front'];
  const faces = ['a.front', 'b.back'];
  const { problem } = flow({
    ...equalOrder(withDegree(mesh, degree)),
    fluid: newtonian,
    motion: { b: ([x, y, z], { time }) => [...turned([x, y], 0.1 * time), z] },
    sliding: { on: faces, walls: faces.map((on) => ({ on, velocity, temperature })) },
    boundaries: outer.map((on) => ({ on, velocity })),
    heat: {
      conductivity: fourier,
      capacity: 1,
      dissipation: false,
      boundaries: outer.map((on) => ({ on, temperature })),
    },
    gauge: 'mean',
  });
  const errors = ({ u, p, T }, { x }) => [...subtract(u.value, velocity(x)), p.value, T.value - temperature(x)];
  const error = largest(sample(problem, solve(problem, { steps: 2 }).state, errors));
  expect(error).toBeLessThan(1e-10);
});

/** A ring of hexahedra, 0.2 high. */
function tube(radii, divisions, layers) {
  const { coordinates, blocks } = ring(radii, divisions, 1);
  const count = coordinates.length / 2;
  const upTo = (n) => Array.from({ length: n }, (_, k) => k);
  const points = upTo(layers + 1).flatMap((l) =>
    upTo(count).flatMap((a) => [...coordinates.subarray(2 * a, 2 * a + 2), (0.2 * l) / layers]),
  );
  const nodes = upTo(layers).flatMap((l) =>
    upTo(blocks[0].nodes.length / 4).flatMap((e) =>
      [l, l + 1].flatMap((level) => [...blocks[0].nodes.subarray(4 * e, 4 * e + 4)].map((a) => a + level * count)),
    ),
  );
  const mesh = {
    dimension: 3,
    coordinates: Float64Array.from(points),
    blocks: [{ type: 'hex8', nodes: Int32Array.from(nodes) }],
    groups: new Map(),
  };
  const distances = {
    inside: ([x, y]) => Math.hypot(x, y) - radii[0],
    outside: ([x, y]) => Math.hypot(x, y) - radii[1],
    ends: ([, , z]) => z * (z - 0.2),
  };
  return Object.entries(distances).reduce(
    (own, [name, f]) => withGroup(own, name, { facets: (x) => Math.abs(f(x)) < 1e-12 }),
    mesh,
  );
}

test('Couette flow between cylinders has its torque in three dimensions', () => {
  const mesh = joinMeshes({ a: tube([0.5, 0.7], [8, 64], 2), b: tube([0.7, 1], [8, 83], 3) });
  const { problem } = flow({
    ...equalOrder(mesh),
    fluid: newtonian,
    motion: { a: ([x, y, z], { time }) => [...turned([x, y], 0.37 * time), z] },
    sliding: { on: ['a.outside', 'b.inside'] },
    boundaries: [{ on: 'ends', symmetry: 2 }, { on: 'a.inside', velocity: spin }, { on: 'b.outside' }],
    gauge: 'mean',
  });
  const [first, second] = reaction(problem, solve(problem).state, { field: 'u', on: 'a.inside', motion: spin });
  expect(Math.abs((first + second) / 0.2 / torqueOf(0.5) - 1)).toBeLessThan(0.005);
});

test('the Jacobian is right where viscosity and conductivity follow the solution', () => {
  const mesh = joinMeshes({ a: rectangleMesh({ divisions: 2 }), b: rectangleMesh({ divisions: 3, origin: [1, 0.3] }) });
  const { problem } = flow({
    ...equalOrder(mesh),
    fluid: withParameters(crossWlf, { D1: 1, tau: 1, A1: 3 }),
    density: 2,
    sliding: { on: ['a.right', 'b.left'], walls: [{ on: 'a.right', velocity: [0, 1], temperature: 310 }] },
    boundaries: [{ on: 'bottom' }],
    heat: { conductivity: withParameters(fourier, { beta: 0.01 }), capacity: 2, boundaries: [] },
  });
  const state = problem.update(
    { ...problem.start, load: 1 },
    new Float64Array(problem.size).map((_, k) => Math.sin(k * k)),
  );
  expect(checkJacobian(problem, state, { tolerance: Infinity }).maxError).toBeLessThan(1e-6);
});
