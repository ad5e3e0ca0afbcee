import { generalisedAlpha, hybridScheme, integrate, lagrange, lineMesh, solve, transient } from 'pistou/fem';
import { expect, test } from 'vitest';

/** The elastic pendulum of Nguyen et al. (2024), Appendix A, in its angle and stretch. */
function pendulum(scheme, k = 5328.5) {
  const kinetic = ({ q: { value: rate } }, _, { q }) => 0.5 * (((1 + q.value[1]) * rate[0]) ** 2 + rate[1] ** 2);
  const energy = ({ q }) => 0.5 * k * q.value[1] ** 2;
  const space = lagrange(lineMesh({ divisions: 1 }));
  const model = transient({
    fields: { q: { space, components: 2, order: 2, initial: [0, 0.1], rate: [-0.5, 0.25] } },
    terms: [{ energy }, { kinetic }],
    scheme,
  });
  const measures = model.withRates(({ q }, at) => ({
    energy: energy({ q }) + kinetic({ q: q.rate }, at, { q }),
    momentum: (1 + q.value[1]) ** 2 * q.rate.value[0],
    stretch: q.value[1],
  }));
  return { model, measure: (state) => integrate(model, state, measures) };
}

test('the hybrid scheme keeps the angular momentum, and the energy within the band of Table A1', () => {
  const { model, measure } = pendulum(hybridScheme());
  const found = [];
  solve(model, { duration: 7.5, steps: 1500, onStep: (state) => found.push(measure(state)) });
  const energies = found.map(({ energy }) => energy);
  expect(Math.max(...found.map(({ momentum }) => Math.abs(momentum + 0.605)))).toBeLessThan(1e-9);
  expect(Math.min(...energies)).toBeCloseTo(26.824935, 5);
  expect(Math.max(...energies)).toBeCloseTo(26.825001, 5);
});

test('both schemes have the precision quotient 4, and the same limit', () => {
  const limits = [hybridScheme(), generalisedAlpha(0.6)].map((scheme) => {
    const { model, measure } = pendulum(scheme, 10);
    const [a, b, c] = [50, 100, 200].map((steps) => measure(solve(model, { duration: 0.7, steps }).state).stretch);
    expect((a - b) / (b - c)).toBeCloseTo(4, 1);
    return c + (c - b) / 3;
  });
  expect(limits[0]).toBeCloseTo(limits[1], 7);
});
