import { expect, onTestFinished, test } from 'vitest';
import { add, ddot, dot, identity, sym, trace } from 'pistou';
import {
  boxMesh,
  checkJacobian,
  integrate,
  lagrange,
  lineMesh,
  mapMesh,
  pointAt,
  probe,
  problem,
  reaction,
  rectangleMesh,
  solve,
  view,
  withGroup,
} from 'pistou/fem';
import { neoHooke } from 'pistou/laws';
import { setThreads, threadCount } from '../../src/linalg/threads.js';
import { expectClose } from '../transforms/close.js';

const bar = (divisions = 4) => lineMesh({ divisions, degree: 2 });

test('two laws on two groups act in series, and the reaction balances the load', () => {
  const mesh = withGroup(withGroup(bar(), 'soft', { cells: ([x]) => x < 0.25 }), 'stiff', { cells: ([x]) => x > 0.25 });
  const series = problem({
    fields: { u: { space: lagrange(mesh) } },
    parameters: { soft: 2, stiff: 5 },
    terms: [
      ...['soft', 'stiff'].map((on) => ({ on, energy: ({ u }, at) => 0.5 * at.parameters[on] * u.grad[0] ** 2 })),
      { on: 'right', energy: ({ u }, at) => -3 * at.load * u.value },
    ],
    prescribed: [{ field: 'u', on: 'left' }],
  });
  const { state, iterations } = solve(series);
  expect(iterations).toBe(1);
  expectClose(
    probe(series, state, [1], ({ u }) => u.value),
    3 * (0.25 / 2 + 0.75 / 5),
  );
  expectClose(reaction(series, state, { field: 'u', on: 'left' }), [-3]);
  const softer = solve(series, { from: state, parameters: { soft: 1 } }).state;
  expectClose(
    probe(series, softer, [1], ({ u }) => u.value),
    3 * (0.25 + 0.75 / 5),
  );
});

test.each(['energy', 'weak'])('Taylor–Hood elements hold Poiseuille flow exactly, as %s', (kind) => {
  const mesh = rectangleMesh({ divisions: 3, cell: 'tri', size: [2, 1] });
  const energy = ({ u, p }) => 0.5 * ddot(u.grad, u.grad) - p.value * trace(u.grad);
  const weak = ({ u, p }, { u: v, p: q }) => ddot(u.grad, v.grad) - p.value * trace(v.grad) + q.value * trace(u.grad);
  const channel = problem({
    fields: { p: { space: lagrange(mesh) }, u: { space: lagrange(mesh, 2), components: 2 } },
    terms: [kind === 'energy' ? { energy } : { weak }],
    prescribed: ['left', 'top', 'bottom'].map((on) => ({ field: 'u', on, value: ([, y]) => [y * (1 - y), 0] })),
  });
  const { state } = solve(channel);
  expectClose(
    probe(channel, state, [0.7, 0.2], ({ u, p }) => [u.value, p.value, u.hess[0]]),
    [
      [0.16, 0],
      2.6,
      [
        [0, 0],
        [0, -2],
      ],
    ],
    1e-11,
  );
  expect(channel.tangent(state).matrix.symmetric).toBe(kind === 'energy');
  expect(checkJacobian(channel, state).ok).toBe(true);
});

test('single components are prescribed, and the rest slide', () => {
  const plate = problem({
    fields: { u: { space: lagrange(rectangleMesh({ divisions: 2 })), components: 2 } },
    terms: [{ energy: ({ u }) => ddot(sym(u.grad), sym(u.grad)) + trace(u.grad) ** 2 / 2 }],
    prescribed: [
      { field: 'u', on: 'left', components: [0] },
      { field: 'u', on: 'bottom', components: [1] },
      { field: 'u', on: 'right', components: [0], value: 0.3 },
    ],
  });
  const { state } = solve(plate);
  expectClose(
    probe(plate, state, [1, 1], ({ u }) => u.value),
    [0.3, -0.1],
  );
  expectClose(reaction(plate, state, { field: 'u', on: 'right' }), [0.8, 0]);
  const { frame } = view(plate, state, [{ term: plate.definition.terms[0], values: (_, { x }) => ({ x }) }]);
  expectClose(frame.fields.x.values, plate.domain.geometry.coefficients);
});

test('derivatives on a curve and a surface are along them', () => {
  const fieldOn = (mesh, initial) => problem({ fields: { f: { space: lagrange(mesh), initial } }, terms: [] });
  const arc = fieldOn(
    mapMesh(bar(200), ([t]) => [2 * Math.cos(t * t + t), 2 * Math.sin(t * t + t)]),
    ([x]) => x,
  );
  expectClose(
    integrate(arc, arc.start, ({ f }) => [1, f.ds(1), f.ds(2)]),
    [4, 2 * Math.cos(2) - 2, -Math.sin(2)],
    1e-4,
  );
  const roof = fieldOn(
    mapMesh(rectangleMesh({ divisions: 2 }), ([x, y]) => [x, y, x]),
    ([, , z]) => z,
  );
  expectClose(
    integrate(roof, roof.start, ({ f }) => f.grad),
    [Math.SQRT1_2, 0, Math.SQRT1_2],
  );
  expectClose(
    integrate(roof, roof.start, (_, at) => at.normal, { on: 'right' }),
    [Math.SQRT1_2, 0, Math.SQRT1_2],
  );
});

test('point variables and known fields advance with each step', () => {
  const space = lagrange(bar(2));
  const decay = problem({
    fields: {
      u: { space, initial: 1 },
      w: { space, initial: 1 },
      before: { space, known: true, initial: 1, next: ({ u }) => u },
    },
    terms: [
      { weak: ({ u, before }, v, { dt }) => ((u.value - before.value) / dt + u.value) * v.u.value },
      {
        state: { steps: 0, last: [1] },
        weak: ({ w }, v, { dt, state }) => ((w.value - state.last[0]) / dt + w.value) * v.w.value,
        update: ({ w }, { state }) => ({ last: [w.value], steps: state.steps + 1 }),
      },
    ],
  });
  const half = solve(decay, { steps: 2, duration: 1 }).state;
  const { state } = solve(decay, { from: half, steps: 2, duration: 1 });
  expectClose(
    probe(decay, state, [0.3], ({ u, w }) => [u.value, w.value]),
    [1.5 ** -4, 1.5 ** -4],
  );
  expectClose(
    integrate(decay, state, (_, at) => at.state.steps, { term: decay.definition.terms[1] }),
    3,
  );
});

test('an incremental field moves the point variables by their own rule', () => {
  const growth = problem({
    fields: { a: { space: lagrange(bar(1)), incremental: true } },
    terms: [
      {
        state: 1,
        weak: ({ a }, v, at) => (at.state * Math.exp(a.value) - 5) * v.a.value,
        move: ({ a }, at) => at.state * Math.exp(a.value),
      },
    ],
  });
  const { state } = solve(growth);
  expectClose(
    [state.points[0], state.fields.a],
    [
      [5, 5, 5],
      [0, 0, 0],
    ],
  );
});

test('a point force, and a term that keeps arrays and loops at each point', () => {
  const space = lagrange(bar());
  const stiffness = (slope) => {
    const terms = [];
    for (let k = 0; k < 20_000; k++) terms.push((slope * slope) / 20_000);
    return terms.reduce((sum, term) => sum + term, 0) / 2;
  };
  const string = problem({
    fields: { u: { space } },
    terms: [{ energy: ({ u }) => stiffness(u.grad[0]) }, { ...pointAt(space, [0.25]), energy: ({ u }) => -u.value }],
    prescribed: [{ field: 'u', on: 'boundary' }],
  });
  expectClose(
    probe(string, solve(string).state, [0.25], ({ u }) => u.value),
    0.1875,
    1e-10,
  );
});

test('a captured value that changes between solves is not stale', () => {
  let k = 2;
  const spring = problem({
    fields: { u: { space: lagrange(bar(1)) } },
    terms: [{ energy: ({ u }) => 0.5 * k * u.value ** 2 - u.value }],
  });
  const first = solve(spring).state.fields.u[0];
  k = 4;
  expectClose([first, solve(spring).state.fields.u[0]], [0.5, 0.25]);
});

test('the assembly is the same to the last bit on any number of threads', () => {
  const before = threadCount();
  onTestFinished(() => setThreads(before));
  const block = problem({
    fields: {
      u: {
        space: lagrange(boxMesh({ divisions: 13 })),
        components: 3,
        initial: (x) => x.map((xi) => 0.1 * Math.sin(3 * xi + dot(x, x))),
      },
    },
    terms: [{ energy: ({ u }) => neoHooke.energy(add(identity(3), u.grad), { mu: 1, lambda: 2 }) }],
  });
  const bytes = (threads) => {
    setThreads(threads);
    for (let k = 0; k < 10; k++) block.tangent(block.start);
    const { matrix, residual } = block.tangent(block.start);
    return Buffer.concat([matrix.values.slice(), residual].map((values) => Buffer.from(values.buffer)));
  };
  expect(bytes(3).equals(bytes(1))).toBe(true);
});
