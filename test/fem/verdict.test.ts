import { expect, test, vi } from 'vitest';
import { lagrange, lineMesh, probe, problem, solve, withGroup } from 'pistou/fem';
import { expectSoundVerdicts } from './drawn-problems.js';

test('drawn problems end with a small residual, or throw', () => {
  expectSoundVerdicts(Array.from({ length: 30 }, (_, k) => 1 + k));
});

const stretch = ({ u }, { load }) => 0.5 * u.grad[0] ** 2 + 8 * load * u.value;
const complementarity = ({ u, l }, t) => -l.value * t.u.value + Math.min(l.value, u.value + 0.25) * t.l.value;

test.each([
  [200, true],
  [32, false],
  [64, false],
])('a kink is not taken for rounding: %i cells, multiplier %s', (divisions, multiplier) => {
  const space = lagrange(withGroup(lineMesh({ divisions }), 'nodes', { nodes: () => true }));
  const string = problem({
    fields: { u: { space }, l: { space, multiplier } },
    terms: [{ energy: stretch }, { on: 'nodes', weak: complementarity }],
    prescribed: [{ field: 'u', on: 'boundary' }],
  });
  const { state } = solve(string);
  // The string hangs as u = −¼ + 4 (x − ¼)², and the obstacle carries the load on its middle half.
  expect(probe(string, state, [0.125], ({ u }) => u.value)).toBeCloseTo(-0.1875, 10);
  expect(state.fields.l.reduce((sum, force) => sum + force)).toBeCloseTo(4, 9);
});

test('a stiff field that lags is not hidden by an easy one', () => {
  const space = lagrange(lineMesh({ divisions: 1 }));
  // Against its stiffness, the whole residual of u is below the tolerance that w sets.
  const weak = ({ u, w }, t) =>
    1e10 * u.grad[0] * t.u.grad[0] + (u.value + u.value ** 3 - 2) * t.u.value + (w.value - 1) * t.w.value;
  const { state } = solve(problem({ fields: { u: { space }, w: { space } }, terms: [{ weak }] }));
  for (const u of state.fields.u) expect(u).toBeCloseTo(1, 6);
});

test('ill conditioning is told of in a problem of several fields', () => {
  const space = lagrange(lineMesh({ divisions: 7 }));
  const tied = (penalty) =>
    problem({
      fields: { u: { space }, w: { space } },
      terms: [
        {
          weak: ({ u, w }, t, { x }) =>
            (penalty * u.value - penalty * w.value) * (t.u.value - t.w.value) +
            (u.value - Math.exp(x[0])) * t.u.value +
            penalty * (u.value + 1) * t.u.value -
            penalty * t.u.value -
            penalty * u.value * t.u.value,
        },
      ],
    });
  const onWarning = vi.fn();
  solve(tied(1e4), { onWarning });
  expect(onWarning).not.toHaveBeenCalled();
  solve(tied(1e12), { onWarning });
  expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('ill-conditioned'));
});

test.each([1e8, 1e10, 1e12])('a penalty of %d does not hide the other equations', (penalty) => {
  const rod = problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 8 })) } },
    parameters: { penalty },
    terms: [
      { weak: ({ u }, { u: v }) => (1 + u.value ** 2) * u.grad[0] * v.grad[0] },
      { on: 'right', energy: ({ u }, { parameters }) => 0.5 * parameters.penalty * (u.value - 2) ** 2 },
    ],
    prescribed: [{ field: 'u', on: 'left' }],
  });
  // u + u³/3 is linear in x, also at the nodes.
  const u = probe(rod, solve(rod).state, [0.5], ({ u }) => u.value);
  expect(u + u ** 3 / 3).toBeCloseTo(7 / 3, 6);
});
