import { expect, test, vi } from 'vitest';
import { arcLength, directSolver, iterativeSolver, lagrange, lineMesh, problem, solve } from 'pistou/fem';
import { threadCount } from '../../src/linalg/threads.js';

const point = lagrange(lineMesh({ divisions: 1 }));
const loadIn = (message) => Number(/at load ([\d.]+\d)/.exec(message)[1]);

function warned(run) {
  const warnings = [];
  return { ...run((message) => warnings.push(message)), warnings };
}

/** The elastica of a cantilever in its angle θ, at 1.518 times Euler's load. With two angles it is round. */
const EULER = Math.PI ** 2 / 4;
const bending = ({ theta }, { load, parameters }) => {
  const [a, b] = theta.value;
  const square = a * a + b * b;
  // cos |θ|, by its series in θ².
  let cosine = 1;
  for (let k = 12; k > 0; k--) cosine = 1 - (cosine * square) / (2 * k * (2 * k - 1));
  const curvature = theta.grad[0][0] ** 2 + theta.grad[1][0] ** 2;
  return curvature / 2 + load * 1.518 * EULER * (cosine - parameters.side * a);
};
const column = (side) =>
  problem({
    fields: { theta: { space: lagrange(lineMesh({ divisions: 8, degree: 2 })), components: 2 } },
    parameters: { side },
    terms: [{ energy: bending }],
    prescribed: [{ field: 'theta', on: 'left' }],
  });
const tipAngle = ({ fields: { theta } }) => (Math.max(...theta.filter((_, k) => k % 2 === 0)) * 180) / Math.PI;

/** Has neither an inertia nor a cheap approximation to offer. */
function bareSolver() {
  const { prepare, solve } = directSolver();
  return { prepare, solve };
}
const solvers = { embedded: () => undefined, direct: directSolver, iterative: iterativeSolver, bare: bareSolver };

test.each(Object.keys(solvers))('with the %s solver, a round column bends with its side load', (name) => {
  const { state, warnings } = warned((onWarning) => solve(column(1e-4), { solver: solvers[name](), onWarning }));
  // The elastica has a tip angle of 100° at this load (Timoshenko and Gere 1961, table 2-4).
  expect(tipAngle(state)).toBeCloseTo(100, 1);
  expect(warnings).toEqual([]);
});

test.each(Object.keys(solvers))(
  "with the %s solver, a perfect column warns at Euler's load and stays straight",
  (name) => {
    const { state, warnings } = warned((onWarning) => solve(column(0), { solver: solvers[name](), onWarning }));
    expect(tipAngle(state)).toBe(0);
    expect(warnings).toHaveLength(1);
    expect(loadIn(warnings[0])).toBeCloseTo(1 / 1.518, 3);
  },
);

test('the search can be turned off', () => {
  const { residuals, warnings } = warned((onWarning) => solve(column(0), { criticalPoints: false, onWarning }));
  expect([residuals.length, warnings.length]).toEqual([1, 0]);
});

/** u = load, and a pitchfork in w at u = ½, exactly where a halved step ends. */
const pitchfork = () =>
  problem({
    fields: { u: { space: point }, w: { space: point } },
    terms: [
      {
        weak: ({ u, w }, t, { load }) =>
          (u.value - load) * t.u.value +
          ((0.5 - u.value) * w.value + w.value ** 3) * t.w.value +
          w.grad[0] * t.w.grad[0],
      },
    ],
  });

test('a step that ends on a bifurcation does not stop the solve', () => {
  const { state, warnings } = warned((onWarning) => solve(pitchfork(), { onWarning }));
  expect(state.fields.u[0]).toBeCloseTo(1, 10);
  expect(warnings.map(loadIn)).toEqual([expect.closeTo(0.5, 3)]);
});

test('arc length locates a bifurcation, and can switch to its branch', () => {
  const straight = warned((onWarning) => arcLength(pitchfork(), { steps: 3, onWarning }));
  expect(straight.bifurcations.map(({ load }) => load)).toEqual([expect.closeTo(0.5, 3)]);
  expect([straight.state.fields.w[0], straight.warnings.length]).toEqual([0, 1]);
  const bent = warned((onWarning) => arcLength(pitchfork(), { steps: 3, switchBranch: true, onWarning }));
  expect(Math.abs(bent.state.fields.w[0])).toBeCloseTo(Math.SQRT1_2, 9);
  expect(bent.warnings).toEqual([]);
});

test('a snap under a growing load is located and told of', () => {
  // u (u − 1) (u − 2) has its maximum 2 / (3 √3) at u = 1 − 1/√3, and is 0.528 at u = 2.2.
  const weak = ({ u }, { u: v }, { load }) =>
    (u.value * (u.value - 1) * (u.value - 2) - 0.528 * load) * v.value + u.grad[0] * v.grad[0];
  const arch = problem({ fields: { u: { space: point } }, terms: [{ weak }] });
  const { state, warnings } = warned((onWarning) => solve(arch, { onWarning }));
  expect(state.fields.u[0]).toBeCloseTo(2.2, 9);
  expect(warnings).toEqual([expect.stringContaining('snaps')]);
  expect(loadIn(warnings[0])).toBeCloseTo(2 / (3 * Math.sqrt(3)) / 0.528, 3);
});

test('a guess that is no equilibrium is no point of a path', () => {
  const energy = ({ u }) => (u.value ** 2 - 1) ** 2 + u.grad[0] ** 2;
  const well = problem({ fields: { u: { space: point, initial: 0.55 } }, terms: [{ energy }] });
  const { residuals, warnings } = warned((onWarning) => solve(well, { onWarning }));
  expect([residuals.length, warnings.length]).toEqual([1, 0]);
});

test('two solves in one process keep their own warnings, solver and threads', () => {
  const [outer, inner] = [2, 3].map((threads) => {
    const direct = directSolver();
    const seen = new Set();
    function prepare(A) {
      seen.add(`${A.pattern.rows} unknowns on ${threadCount()} threads`);
      direct.prepare(A);
    }
    return { seen, options: { threads, onWarning: vi.fn(), solver: { ...direct, prepare } } };
  });
  const before = threadCount();
  const onStep = ({ step }) => step === 1 && solve(pitchfork(), inner.options);
  solve(column(0), { ...outer.options, onStep });
  expect([[...outer.seen], [...inner.seen]]).toEqual([['32 unknowns on 2 threads'], ['4 unknowns on 3 threads']]);
  expect(outer.options.onWarning.mock.calls.flat().map(loadIn)).toEqual([expect.closeTo(1 / 1.518, 3)]);
  expect(inner.options.onWarning.mock.calls.flat().map(loadIn)).toEqual([expect.closeTo(0.5, 3)]);
  expect(threadCount()).toBe(before);
});

test('an imperfection that is there before any load also decides the branch', () => {
  const energy = ({ theta }, { load }) =>
    (theta.grad[0] - 0.001) ** 2 / 2 + load * 1.518 * EULER * Math.cos(theta.value);
  const bowed = problem({
    fields: { theta: { space: lagrange(lineMesh({ divisions: 8, degree: 2 })) } },
    terms: [{ energy }],
    prescribed: [{ field: 'theta', on: 'left' }],
  });
  expect((Math.max(...solve(bowed).state.fields.theta) * 180) / Math.PI).toBeCloseTo(100, 0);
});

test('a linear problem is swept through its resonances in one step', () => {
  const string = problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 16 })) } },
    parameters: { k: 0 },
    terms: [{ energy: ({ u }, { parameters: { k } }) => (u.grad[0] ** 2 - (k * u.value) ** 2) / 2 - u.value }],
    prescribed: [{ field: 'u', on: 'boundary' }],
  });
  const { residuals, warnings } = warned((onWarning) => solve(string, { parameters: { k: 8 }, onWarning }));
  expect([residuals.length, warnings.length]).toEqual([1, 0]);
});

test.each([5, 20])('arc length in %i steps stops before a limit point that is just above its target', (steps) => {
  const weak = ({ u }, { u: v }, { load }) => (Math.sin(u.value) - load) * v.value + u.grad[0] * v.grad[0];
  const { state } = arcLength(problem({ fields: { u: { space: point } }, terms: [{ weak }] }), { steps, load: 0.9999 });
  expect(state.fields.u[0]).toBeCloseTo(Math.asin(0.9999), 7);
});
