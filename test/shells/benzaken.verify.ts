import { expect, test } from 'vitest';
import { integrate, problem as problemOf, probe, solve } from 'pistou/fem';
import { shell } from 'pistou/physics';
import { patch } from 'pistou/splines';
import { course, supportsOf } from '../../examples/shells/_course.js';
import obstacle from '../../examples/shells/shell-obstacle.js';
import { pointAt } from '../../src/geometry/spline/index.js';
import { energies, smallStrains } from '../../src/physics/shell/energy.js';
import { loadFor } from '../../src/physics/shell/forces.js';
import { jetOf } from '../../src/physics/shell/jets.js';
import { exactJet, parameterField } from '../../src/physics/shell/manufactured.js';
import { reproduces } from '../validation/reproduces.js';
import { off, solved, spaceOn } from './parts.js';

const section = { thickness: 0.1, young: 1e7, poisson: 0.3 };
const errors = (problem, degree, elements, more = {}) =>
  obstacle.run({ ...obstacle.parameters, problem, degree, elements, ...more }, { show() {} });
const orders = (coarse, fine) => ['l2Error', 'energyError'].map((name) => Math.log2(coarse[name] / fine[name]));

// From an independent Taylor-arithmetic code, whose loads agree with the authors' notebook: the membrane and bending
// energies, the load at (0.3, 0.6), and the errors at degree 3 on 8 × 8 cells.
const table = [
  [1, [1.720235313e6, 3.401556659e4], [-3.7785849608e5, -5.2918007416e5, 1.0223446098e4], [5.4e-6, 1.3e-4]],
  [2, [4.974581957e1, 1.420334405e4], [-3.0773308366e4, -8.5853256885e4, 3.8361252833e5], [3.0e-4, 1.1e-2]],
  [3, [4.744403543e1, 1.250798111e1], [2.4622524251e4, -1.9471367612e4, 2.9076923077e3], [3.4e-4, 8.4e-3]],
  [4, [1.043972109e5, 2.202204491e3], [-9.4416107488e4, 9.2657241848e5, 0], [undefined, 1.9e-3]],
  [5, [1.690801876e5, 8.16339175e2], [2.9832722174e5, 1.7006291682e5, 2.6156163735e5], []],
  [6, [1.812718727e5, 5.442629622e2], [-6.8680749022e4, -1.2359099569e5, -3.4360555196e5], [5.2e-6, 1.8e-4]],
  [7, [1.109974512e6, 3.679830256e4], [1.6109907237e6, 4.376196401e6, -2.3409418455e6], [8.1e-5, 2.2e-3]],
  [8, [2.430039128e6, 2.372253281e3], [1.4136724263e6, 2.0775299446e6, 3.7109422446e6], [7.4e-6, 4.3e-5]],
];

test.each(table)('problem %s has its energies and its load', (k, [membrane, bending], load) => {
  const { surface, exact } = course[k - 1];
  const space = spaceOn(surface, 2, 2);
  const own = problemOf({ fields: { u: { space }, xi: parameterField(space.domain) }, terms: [] });
  const state = { ...own.start, load: 1 };
  const jets = (fields, at, order) => [jetOf(at.geometry, order), exactJet(exact, fields, at, order), section];
  const found = integrate(own, state, (fields, at) => energies(smallStrains, ...jets(fields, at, 2)), { rule: 39 });
  expect(Math.max(off(found.membrane, membrane), off(found.bending, bending))).toBeLessThan(1e-8);
  const f = probe(own, state, pointAt(surface, [0.3, 0.6]), (fields, at) => loadFor(...jets(fields, at, 4)));
  load.forEach((value, c) => expect(Math.abs(f[c] - value)).toBeLessThan(1e-9 * Math.max(...load.map(Math.abs))));
});

test('seven problems converge at the orders of Theorems 4 and 5', () => {
  const slowest = [2, 3, 4].map(() => [Infinity, Infinity]);
  for (const [k, , , expected] of table.filter(([k]) => k !== 5))
    [2, 3, 4].forEach((degree, d) => {
      if (degree !== 3 && k !== 6) return;
      const [coarse, fine] = [8, 16].map((elements) => errors(k, degree, elements));
      for (const [norm, order] of orders(coarse, fine).entries()) slowest[d][norm] = Math.min(slowest[d][norm], order);
      if (degree === 3)
        [coarse.l2Error, coarse.energyError].forEach((error, norm) => {
          if (expected[norm]) expect.soft(Math.abs(Math.log(error / expected[norm]))).toBeLessThan(Math.log(1.5));
        });
    });
  [2, 3, 4].forEach((p, d) => {
    const [l2, energy] = slowest[d];
    reproduces(
      'benzaken',
      `${p === 3 ? 'Lowest energy order of the course' : 'Problem 6, energy order'} at degree ${p}`,
      energy,
      p - 1 - 0.2,
      'at least',
    );
    expect(l2).toBeGreaterThan(Math.min(p + 1, 2 * p - 2) - 0.3);
  });
});

test('solutions in the space come out to rounding', () => {
  const worst = (...runs) => Math.max(...runs.flatMap(({ l2Error, energyError }) => [l2Error, energyError]));
  const fifth = worst(errors(5, 2, 2), errors(5, 3, 8), errors(5, 6, 4));
  reproduces('benzaken', 'Problem 5, largest error at degrees 2 to 6', fifth, 1e-10, 'at most');
  reproduces('benzaken', 'Problem 3, error at degree 6', worst(errors(3, 6, 2)), 1e-10, 'at most');
});

test('the classical ersatz force spoils them', () => {
  const runs = [2, 4, 8, 16, 32].map((elements) => errors(5, 3, elements, { ersatz: 'classical' }));
  [6.5e-6, 5.4e-6, 3.9e-6].forEach((error, k) => expect.soft(off(runs[k].energyError, error)).toBeLessThan(0.1));
  const [l2, energy] = orders(runs[3], runs[4]);
  reproduces('benzaken', 'Problem 5, energy order with the inconsistent force', energy, 0.5, { absolute: 0.15 });
  reproduces('benzaken', 'Problem 5, L² order with the inconsistent force', l2, 1.5, { absolute: 0.25 });
});

const twisted = (_, [s, t]) => [s * t, s * s * t, s * t * t];
const weakly = { ...section, method: 'nitsche', rule: 29, exact: twisted, space: spaceOn(course[4].surface, 2, 2) };

test('corner forces are needed, and right', () => {
  const { problem, state, errors } = solved({ ...weakly, supports: supportsOf('CFSF') });
  expect(errors(state).l2Error).toBeLessThan(1e-10);
  const terms = problem.definition.terms.filter(({ name }) => name !== 'held corners');
  const without = solve(problemOf({ ...problem.definition, terms })).state;
  expect(errors({ ...without, points: state.points }).l2Error).toBeGreaterThan(1e-4);
});

test('single components can be held weakly', () => {
  const supports = [
    { on: 'left', components: [1], rotation: 0 },
    { on: 'bottom', components: [0, 2] },
    { on: 'right', components: [2] },
  ];
  const { state, errors } = solved({ ...weakly, supports });
  expect(errors(state).l2Error).toBeLessThan(1e-10);
});

test('the trace eigenvalues of problem 3, in any unit of length', () => {
  for (const unit of [1, 1000]) {
    const { surface } = course[2];
    const space = spaceOn(patch({ ...surface, points: surface.points.map((x) => x.map((c) => unit * c)) }), 3, 8);
    const { problem } = shell({
      ...section,
      thickness: 0.1 * unit,
      space,
      method: 'nitsche',
      supports: supportsOf('CCSS'),
    });
    // The paper's fourth constant is ours over the square of the thickness.
    [48.33, 4.324, 0.2205, 0.5671 * 0.1 ** 2, 8.527].forEach((lambda, i) =>
      expect(off(problem.start.parameters.penalties[i], 5 * 2 ** 2 * lambda)).toBeLessThan(0.01),
    );
  }
});
