import { dot, subtract } from 'pistou';
import { integrate, solve } from 'pistou/fem';
import { rod } from 'pistou/physics';
import { expect, test } from 'vitest';
import example from '../../examples/rods/rod-cantilever.js';
import { expectNear, plane } from './cases.js';
import { reproduces } from '../validation/reproduces.js';

// The expected values are those of an independent program.
test.each([
  [{}, [-13.16272, 27.684786, 0]],
  [{ middleForce: [1.5, -0.5, 0.5] }, [-3.140391, 20.473144, 19.857921]],
  [{ unitDirectors: true }, [-13.085026, 27.660055, 0]],
  [{ middleForce: [1.5, -0.5, 0.5], unitDirectors: true }, [-3.093333, 20.450272, 19.842479]],
])('the cantilever with %o', (settings, tip) => {
  const found = example.run({ ...example.parameters, ...settings }, { show() {} }).tip;
  expectNear(found, tip, 1e-6);
  const name = `Cantilever ${settings.middleForce ? 'B' : 'A'}, ${settings.unitDirectors ? 'unit directors' : 'cubic C¹'}`;
  reproduces('gebhardt-rod', `${name}: tip y`, found[1], tip[1], { absolute: 1e-6 });
});

const R = 40 / (2 * Math.PI);
const misfit = ({ u }, { x: [s] }) => subtract(u.ds(2), [-Math.sin(s / R) / R, Math.cos(s / R) / R]);
const squared = (fields, at) => dot(misfit(fields, at), misfit(fields, at));

test.each([
  [2, 1, 4.545e-2, 1],
  [3, 2, 9.378e-4, 2],
  [3, 1, 4.687e-3, 1.06],
  [4, 3, 2.222e-5, 3.01],
  [5, 4, 6.084e-7, 3.97],
])(
  'a tip moment rolls degree %d and continuity %d into a circle, at its rate in H²',
  (degree, continuity, error, rate) => {
    const [coarse, fine] = [20, 40].map((elements) => {
      const loads = [{ at: 40, moment: 200 / R }];
      const { problem } = rod({ ...plane, degree, continuity, elements, left: 'fixed', loads });
      return R * Math.sqrt(integrate(problem, solve(problem, { steps: 16 }).state, squared, { rule: 16 }) / 40);
    });
    expect(fine / error).toBeCloseTo(1, 3);
    const quantity = `Roll-up, degree ${degree}, continuity ${continuity}: order in H²`;
    reproduces('nguyen-rod', quantity, Math.log2(coarse / fine), rate, { absolute: 5e-3 });
  },
);
