import { describe, expect, test } from 'vitest';
import {
  druckerPrager,
  hencky,
  norton,
  ogden,
  stress,
  tangent,
  vonMises,
  vonMisesFinite,
  vonMisesKinematic,
} from '../../laws/index.js';
import { respond } from '../../laws/solid.js';
import { consistentTangent } from '../../laws/stress.js';
import { identity, scale } from '../../transforms/math/tensor.js';

const axes = [0, 1, 2];
const tensor = (entry) =>
  axes.flatMap((i) => axes.flatMap((j) => axes.flatMap((k) => axes.map((l) => entry(i, j, k, l)))));

function expectTensor(A, expected, tolerance) {
  const size = Math.max(...expected.map(Math.abs));
  expect(Math.max(...A.flat(3).map((x, n) => Math.abs(x - expected[n]))) / size).toBeLessThan(tolerance);
}

/** The tangent at F = diag(λ), from the principal Kirchhoff stresses τᵢ and their slopes in ln λⱼ. */
function principalTangent(l, tau, slope) {
  const P = (i) => tau(i) / l[i];
  const H = (i, j) => (slope(i, j) - (i === j) * tau(i)) / (l[i] * l[j]);
  return tensor((i, j, k, m) => {
    if (i === j && k === m) return H(i, k);
    const difference = l[i] === l[j] ? H(i, i) - H(i, j) : (P(i) - P(j)) / (l[i] - l[j]);
    const sum = (P(i) + P(j)) / (l[i] + l[j]);
    if (i === k && j === m) return (difference + sum) / 2;
    return i === m && j === k ? (difference - sum) / 2 : 0;
  });
}

const lame = ({ E, nu }) => [(E * nu) / ((1 + nu) * (1 - 2 * nu)), E / (2 + 2 * nu)];
const hooke = ([lambda, mu]) =>
  tensor((i, j, k, l) => lambda * (i === j && k === l) + mu * ((i === k && j === l) + (i === l && j === k)));

describe.each([[[1, 1, 1]], [[1.7, 0.8, 0.8]], [[1.3, 1.3, 0.6]], [[1.4, 0.9, 0.7]]])('at the stretches %j', (l) => {
  const F = axes.map((i) => axes.map((j) => (i === j) * l[i]));
  const J = l[0] * l[1] * l[2];

  test("Hencky's tangent is exact", () => {
    const [lambda, mu] = lame(hencky.parameters);
    const expected = principalTangent(
      l,
      (i) => lambda * Math.log(J) + 2 * mu * Math.log(l[i]),
      (i, j) => lambda + 2 * mu * (i === j),
    );
    expectTensor(tangent(hencky, F), expected, 1e-13);
  });

  test("Ogden's tangent is exact", () => {
    const p = { ...ogden.parameters, kappa: 1 };
    const terms = (f) =>
      [1, 2, 3].reduce((sum, n) => {
        const b = l.map((x) => (x / Math.cbrt(J)) ** p[`alpha${n}`]);
        return sum + p[`mu${n}`] * f(b, (b[0] + b[1] + b[2]) / 3, p[`alpha${n}`]);
      }, 0);
    const tau = (i) => terms((b, mean) => b[i] - mean) + J * (J - 1);
    const slope = (i, j) =>
      terms((b, mean, alpha) => alpha * ((i === j) * b[i] - (b[i] + b[j] - mean) / 3)) + J * (2 * J - 1);
    expectTensor(tangent(ogden, F, p), principalTangent(l, tau, slope), 1e-13);
  });
});

test.each([vonMises, vonMisesKinematic, vonMisesFinite, druckerPrager, norton])('$name is elastic at rest', (law) => {
  expectTensor(tangent(law, identity(3)), hooke(lame(law.parameters)), 1e-13);
});

test.each([vonMises, vonMisesKinematic, druckerPrager])('$name restarts elastically from its yield surface', (law) => {
  const p = { ...law.parameters, hardening: 0 };
  for (let k = 1; k <= 50; k++) {
    const F = [
      [1 - 0.003 * k, 0.01 * Math.sin(k), 0],
      [0, 1 + 0.002 * k, 0.001 * k],
      [0, 0, 1],
    ];
    const { state } = respond(law, F, law.state, p, 1);
    expect(state.equivalentPlasticStrain).toBeGreaterThan(0);
    expectTensor(consistentTangent(law)(F, state, p, 1), hooke(lame(p)), 1e-13);
  }
});

test.each([
  [0.4, 100],
  [0.4, 0],
  [0, 0],
])('the apex of the cone, with dilatancy %d and hardening %d', (dilatancy, hardening) => {
  const p = { E: 3000, nu: 0, cohesion: 1, friction: 0.5, dilatancy, hardening };
  const F = scale(1.01, identity(3));
  const K = 1000;
  // The mean stress rises from cohesion / friction with the slope of K and H / (friction × dilatancy) in series.
  const slope = hardening && 1 / (1 / K + (0.5 * dilatancy) / hardening);
  expect(stress(druckerPrager, F, p)[0][0]).toBeCloseTo(2 + slope * (0.03 - 2 / K), 10);
  expect(tangent(druckerPrager, F, p).flat(3)).toEqual(
    tensor((i, j, k, l) => expect.closeTo(slope * (i === j && k === l), 9)),
  );
});
