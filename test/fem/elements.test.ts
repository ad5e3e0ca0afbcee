import { describe, expect, test } from 'vitest';
import { add, dot, grad, identity, jacobian, trace } from 'pistou';
import { boxMesh, integrate, lagrange, lineMesh, mapMesh, problem, rectangleMesh, sample, solve } from 'pistou/fem';
import { neoHooke } from 'pistou/laws';

const generators = {
  line: lineMesh,
  tri: rectangleMesh,
  quad: rectangleMesh,
  tet: boxMesh,
  hex: boxMesh,
  wedge: boxMesh,
  pyramid: boxMesh,
};
const kinds = Object.keys(generators).flatMap((cell) => [
  { cell, degree: 1, serendipity: false },
  { cell, degree: 2, serendipity: false },
  ...(['quad', 'hex', 'wedge', 'pyramid'].includes(cell) ? [{ cell, degree: 2, serendipity: true }] : []),
]);
const bump = (x) => x.reduce((product, xi) => product * Math.sin(Math.PI * xi), 1);
const meshOf = (kind, divisions) =>
  mapMesh(generators[kind.cell]({ ...kind, divisions }), (x) => x.map((xi, i) => xi + (0.07 - 0.04 * i) * bump(x)));

describe.each(kinds)('$cell of degree $degree, serendipity $serendipity', (kind) => {
  test('a distorted patch carries a uniform finite strain to round-off', () => {
    const mesh = meshOf(kind, 3);
    const n = mesh.dimension;
    // prettier-ignore
    const H = [[0.2, 0.1, -0.05], [0.03, -0.1, 0.15], [0.1, 0.02, 0.05]].slice(0, n).map((row) => row.slice(0, n));
    const padded = (G) => identity(3).map((row, i) => row.map((_, j) => G[i]?.[j] ?? 0));
    const patch = problem({
      fields: { u: { space: lagrange(mesh), components: n } },
      terms: [{ energy: ({ u }) => neoHooke.energy(add(identity(3), padded(u.grad)), { mu: 1, lambda: 2 }) }],
      prescribed: [{ field: 'u', on: 'boundary', value: (x, { load }) => H.map((row) => load * dot(row, x)) }],
    });
    const { state } = solve(patch);
    const errors = sample(patch, state, ({ u }) => u.grad).flatMap((G) =>
      G.flat().map((g, k) => Math.abs(g - H.flat()[k])),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-12);
  });

  test('a manufactured nonlinear heat problem converges at the optimal order', () => {
    const exact = (x) => Math.sin(x.reduce((sum, xi, i) => sum + (1.5 - 0.4 * i) * xi, 0.3));
    const k = (T) => 1 + T * T;
    const flux = (x) => grad(exact)(x).map((slope) => k(exact(x)) * slope);
    const terms = [
      { weak: ({ T }, { T: v }, { x }) => k(T.value) * dot(T.grad, v.grad) + trace(jacobian(flux)(x)) * v.value },
      { on: 'boundary', weak: (_, { T: v }, at) => -dot(flux(at.x), at.normal) * v.value },
    ];
    const misfit = ({ T }, { x }) => [
      (T.value - exact(x)) ** 2,
      grad(exact)(x).reduce((sum, g, i) => sum + (g - T.grad[i]) ** 2, 0),
    ];
    const coarse = generators[kind.cell] === boxMesh ? 6 / kind.degree : 8;
    const [a, b] = [coarse, 2 * coarse].map((divisions) => {
      const heat = problem({
        fields: { T: { space: lagrange(meshOf(kind, divisions)), initial: 0.5 } },
        terms,
        prescribed: [{ field: 'T', on: 'left', value: exact }],
      });
      return integrate(heat, solve(heat).state, misfit, { rule: 2 * kind.degree + 2 });
    });
    const [l2, h1] = a.map((error, j) => Math.log2(error / b[j]) / 2);
    expect(l2).toBeGreaterThan(kind.degree + 0.8);
    expect(h1).toBeGreaterThan(kind.degree - 0.2);
  });
});
