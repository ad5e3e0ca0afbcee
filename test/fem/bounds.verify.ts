import { test } from 'vitest';
import obstacle from '../../examples/bounds/obstacle.js';
import phaseField from '../../examples/bounds/phase-field.js';
import { reproduces } from '../validation/reproduces.js';

const run = (study, settings) => study.run({ ...study.parameters, ...settings }, { show() {}, curve() {} });

test('the membrane over a ball converges to its closed form, in few solves', () => {
  const [coarse, fine] = [64, 256].map((divisions) => run(obstacle, { divisions }));
  reproduces('paths', 'Obstacle: order of the L² error', Math.log2(coarse.l2Error / fine.l2Error) / 2, 2, {
    absolute: 0.2,
  });
  reproduces(
    'paths',
    'Obstacle: further solves for 16 times the cells',
    fine.iterations - coarse.iterations,
    8,
    'at most',
  );
});

test('the notched plate parts, and its crack has the energy that Griffith gives it', () => {
  const { toughness, width, elements } = phaseField.parameters;
  const { peakForce, lastForce, crackEnergy } = run(phaseField);
  reproduces('paths', 'Notched plate: last force over the greatest', lastForce / peakForce, 0.001, 'at most');
  // A row of broken cells on each side of the crack adds 3 h / 4 ℓ (Bourdin, Francfort and Marigo 2008).
  const h = 0.05 / Math.ceil(elements / 3);
  const expected = 0.5 * toughness * (1 + (3 * h) / (4 * width));
  reproduces('paths', 'Notched plate: energy of the crack', crackEnergy, expected, { relative: 0.1 });
});
