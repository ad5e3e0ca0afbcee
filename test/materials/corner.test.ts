import { add, dev, grad, identity, isotropic, scale, subtract, trace } from 'pistou';
import { inelastic } from 'pistou/laws';
import { expect, test } from 'vitest';
import { SolveError } from '../../transforms/errors.js';
import { drive } from '../../src/materials/drive/driver.js';
import { testPath } from '../../src/materials/drive/paths.js';
import { OUTPUT, pointOf } from '../../src/materials/drive/point.js';

/** The closest point of Tresca's hexagon to a deviator in descending order, where the largest difference is `limit`. */
function closest([high, middle, low], limit) {
  if (high - low <= (1 + 1e-10) * limit) return [high, middle, low];
  const excess = high - low - limit;
  const mean = (high + middle + low) / 3;
  if (high - excess / 2 < middle) return [mean + limit / 3, mean + limit / 3, mean - (2 * limit) / 3];
  if (low + excess / 2 > middle) return [mean + (2 * limit) / 3, mean - limit / 3, mean - limit / 3];
  return [high - excess / 2, middle, low + excess / 2];
}

// The projection is the gradient of half of the squared norm less the squared distance.
const tresca = inelastic({
  kinematics: 'small',
  parameters: { E: 1, nu: 0.3, Y: 1 },
  state: { plastic: scale(0, identity(3)) },
  update(strain, { plastic }, { E, nu, Y }) {
    const twoG = E / (1 + nu);
    const potential = (values) => {
      const sorted = [...values].sort((a, b) => b - a);
      const projected = closest(sorted, Y / twoG);
      return sorted.reduce((sum, value, i) => sum + (value ** 2 - (value - projected[i]) ** 2) / 2, 0);
    };
    const elastic = grad((trial) => isotropic(trial, potential))(dev(subtract(strain, plastic)));
    const stress = add(scale(twoG, elastic), scale((E / (3 - 6 * nu)) * trace(strain), identity(3)));
    return { stress, state: { plastic: subtract(dev(strain), elastic) } };
  },
});
const point = pointOf(tresca);
const nu = 0.3;

test.each([1, 1e6, 1e-9])('a point flows along an edge of Tresca’s prism, with stresses in units of %d', (unit) => {
  const E = 200_000 * unit;
  const Y = 300 * unit;
  const strains = [0.005, 0.01, 0.02, -0.01];
  const samples = [...drive(point, [E, nu, Y], testPath('uniaxial', strains, [1, 2, 3, 4]), { wrt: [2] })];
  for (const [k, { outputs, derivatives }] of samples.entries()) {
    const sign = Math.sign(strains[k]);
    expect(outputs[OUTPUT.stress] / Y).toBeCloseTo(sign, 10);
    expect(derivatives[0][OUTPUT.stress]).toBeCloseTo(sign, 8);
    // The flow keeps the volume, and nothing favours one lateral direction.
    const lateral = -strains[k] / 2 + ((0.5 - nu) * sign * Y) / E;
    expect(outputs[OUTPUT.strain + 1]).toBeCloseTo(lateral, 10);
    expect(outputs[OUTPUT.strain + 2]).toBeCloseTo(lateral, 10);
  }
});

test('a stress beyond the yield stress is still out of reach', () => {
  const path = testPath('uniaxial', [300.01], [1], 'stress');
  expect(() => [...drive(point, [200_000, nu, 300], path)]).toThrow(SolveError);
});
