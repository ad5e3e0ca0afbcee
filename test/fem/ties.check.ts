// Solves start at zero, where every split into a positive and a negative part ties.
import { expect, test } from 'vitest';
import { ddot, grad, identity, spectral, sym } from 'pistou';
import { boxMesh, lagrange, lineMesh, probe, problem, solve } from 'pistou/fem';
import { hyperelastic, stress, tangent } from 'pistou/laws';
import { expectClose } from '../transforms/close.js';

const { abs, exp, log1p, max, min, sign } = Math;
const split = (e) => 0.5 * (max(e, 0) ** 2 + min(e, 0) ** 2);
const softplus = (e) => max(e, 0) + log1p(exp(-abs(e)));

function pulled(term, force) {
  const bar = problem({
    fields: { u: { space: lagrange(lineMesh({ divisions: 3 })) } },
    terms: [term, { on: 'right', energy: ({ u }, at) => -force * at.load * u.value }],
    prescribed: [{ field: 'u', on: 'left' }],
  });
  const { state, iterations } = solve(bar);
  return { tip: probe(bar, state, [1], ({ u }) => u.value), iterations };
}

test.each([
  ['an energy', { energy: ({ u }) => split(u.grad[0]) }],
  ['a weak form', { weak: ({ u }, { u: v }) => sign(u.grad[0]) * abs(u.grad[0]) * v.grad[0] }],
  ['a weak form that takes a derivative', { weak: ({ u }, { u: v }) => grad(split)(u.grad[0]) * v.grad[0] }],
])('%s that is linear in disguise takes one iteration', (_, term) => {
  expectClose(pulled(term, 2), { tip: 2, iterations: 1 });
});

test('the residual at a tie is the true one', () => {
  // The slope of softplus at zero is ½.
  for (const term of [
    { energy: ({ u }) => softplus(u.grad[0]) },
    { weak: ({ u }, { u: v }) => grad(softplus)(u.grad[0]) * v.grad[0] },
  ]) {
    const bar = problem({ fields: { u: { space: lagrange(lineMesh({ divisions: 1 })) } }, terms: [term] });
    expectClose([bar.residual(bar.start), bar.tangent(bar.start).residual], [[-0.5, 0.5], [-0.5, 0.5]]); // prettier-ignore
  }
});

test('a value at a tie is the one that is written', () => {
  const friction = { weak: ({ u }, { u: v }) => (u.grad[0] + sign(u.grad[0]) ** 2) * v.grad[0] };
  expectClose(pulled(friction, 0).tip, 0, 0);
});

test('a real kink keeps the side that is written', () => {
  for (const [energy, force] of [
    [({ u }) => 0.5 * min(u.grad[0], 0) ** 2, -1],
    [({ u }) => 0.5 * max(u.grad[0], 0) ** 2, 1],
  ])
    expectClose(pulled({ energy }, force), { tip: force, iterations: 1 });
});

test('a split of the strain tensor has the stiffness of the whole at rest', () => {
  const part = (strain, clip) => spectral(strain, (values) => values.map((x) => clip(x, 0)));
  const squared = (A) => ddot(A, A);
  const stiffnessOf = (energy) => {
    const fields = { u: { space: lagrange(boxMesh({ divisions: 1 })), components: 3 } };
    const block = problem({ fields, terms: [{ energy: ({ u }) => energy(sym(u.grad)) }] });
    return block.tangent(block.start).matrix.values;
  };
  expectClose(
    stiffnessOf((strain) => squared(part(strain, max)) + squared(part(strain, min))),
    stiffnessOf(squared),
  );
});

test('a law has its true stress and tangent at rest', () => {
  const law = hyperelastic({ parameters: {}, energy: (F) => split(F[0][0] - 1) + softplus(F[0][1]) });
  expect(stress(law, identity(3))[0]).toEqual([0, 0.5, 0]);
  const C = tangent(law, identity(3));
  expectClose([C[0][0][0][0], C[0][1][0][1]], [1, 0.25]);
});
