import { checkJacobian } from 'pistou/fem';
import { solveByEnumeration, solveFixedData, solveOnManifold, solveWithLaw, truss } from 'pistou/physics';
import { describe, expect, test } from 'vitest';
import example from '../../examples/data-driven/data-driven-bar.js';
import { bar, quietHost } from './samples.js';
import { reproduces } from '../validation/reproduces.js';

const values = Array.from({ length: 101 }, (_, k) => (k - 50) / 5);
const identity = { stress: (e) => e };

describe('the bar of Gebhardt et al.', () => {
  test('the example gives their solution and pair', async () => {
    const { q, pair, cost } = await example.run(example.parameters, quietHost());
    reproduces('gebhardt-data', 'Bar: q', q, 3.51739351, { absolute: 5e-9 });
    expect(pair).toBe(5.6);
    reproduces('gebhardt-data', 'Bar: cost of the best pair, 5.6', cost, 6.517129e-3, { absolute: 5e-10 });
  });

  test('every form of the manifold gives the root of q (q² − 1)/2 = f', () => {
    const forms = [identity, { strain: (s) => s }, { energy: ([e]) => e ** 2 / 2 }, ([e], [s]) => [Math.sinh(s - e)]];
    forms.forEach((form, k) =>
      expect((k % 2 ? solveWithLaw : solveOnManifold)(bar(3), form, { steps: 3 }).positions[1][0]).toBeCloseTo(2, 9),
    );
  });

  test('the fixed-data problem has the minima of a search along q', () => {
    const { positions, strain, stress, cost, problem, state } = solveFixedData(
      bar(),
      { strain: [5.6], stress: [5.6] },
      { tolerance: 1e-13 },
    );
    [3.506577, 5.64804, 5.703568].forEach((x, k) =>
      expect([positions[1], strain[0], stress[0]][k][0]).toBeCloseTo(x, 6),
    );
    expect(cost).toBeCloseTo(6.517129e-3, 9);
    expect(Math.abs(state.fields.m[1])).toBeGreaterThan(0.01);
    expect(checkJacobian(problem, state).maxError).toBeLessThan(1e-8);

    const weighted = solveFixedData(bar(), { strain: [5], stress: [7] }, { weight: 3 });
    const along = (q) => 1.5 * ((q * q - 1) / 2 - 5) ** 2 + (20 / q - 7) ** 2 / 6;
    const least = Math.min(...Array.from({ length: 20001 }, (_, k) => along(3.2 + k * 1e-5)));
    expect(weighted.cost).toBeCloseTo(least, 8);
  });

  test('warm starts take fewer iterations than cold ones, to the same costs', () => {
    const near = values.slice(74, 84);
    const { trials } = solveByEnumeration(bar(), { strain: near, stress: near });
    for (const { start, cost, iterations } of trials.filter(({ rows }) => near[rows[0]] === 5.8)) {
      expect(cost).toBeCloseTo(1.140355e-2, 8);
      expect(start === 'cold' ? [6, 7, 8] : [3, 4]).toContain(iterations);
    }
    expect(trials).toHaveLength(30);
  });

  test('enumeration reaches a load that full steps do not, and says that it is beyond the data', () => {
    const { rows, positions, stress, warnings } = solveByEnumeration(bar(1000), { strain: [9, 10], stress: [9, 10] });
    expect(rows).toEqual([1]);
    expect(stress[0][0] * positions[1][0]).toBeCloseTo(1000, 6);
    expect(warnings[0]).toMatch(/outside the range of the data in element 0\./);
  });
});

test('enumeration gives each of two bars its own pair', () => {
  // With s = e, q = 2 needs the force 3 A, and q = 3 needs 12 A.
  const chain = truss({
    mesh: {
      nodes: [[0], [1], [2]],
      elements: [
        [0, 1],
        [1, 2],
      ],
    },
    area: [4, 1],
    supports: [{ on: [0] }],
    loads: [{ on: [2], force: [12] }],
  });
  const data = [1, 1.5, 3, 4, 5];
  const { rows, cost, positions, trials } = solveByEnumeration(
    chain,
    { strain: data, stress: data },
    { starts: ['descending'] },
  );
  expect(rows).toEqual([1, 3]);
  expect(cost).toBeLessThan(1e-16);
  expect(positions[2][0]).toBeCloseTo(5, 8);
  expect(new Set(trials.map(({ rows }) => String(rows))).size).toBe(25);
});

test('a prescribed displacement gives its reaction', () => {
  const pulled = truss({
    mesh: {
      nodes: [
        [0, 0],
        [1, 0],
      ],
      elements: [[0, 1]],
    },
    supports: [{ on: [0] }, { on: [1], components: [0], value: [1, 0] }, { on: [1], components: [1] }],
  });
  const [held, moved] = solveOnManifold(pulled, identity, { steps: 2, tolerance: 1e-12 }).reactions();
  expect(held.force[0]).toBeCloseTo(-3, 9);
  expect(moved.force[0]).toBeCloseTo(3, 9);
});

describe('a node that slides on a circle', () => {
  const circle = { on: [1], equations: ([x, y]) => [(x * x + y * y - 1) / 2], basis: ([x, y]) => [[-y, x]] };
  const slider = (constraint, force) =>
    truss({
      mesh: {
        nodes: [
          [1, -1],
          [1, 0],
        ],
        elements: [[0, 1]],
      },
      supports: [{ on: [0] }],
      constraints: [constraint],
      loads: [{ on: [1], force }],
    });

  test('stops where the bar and a radial reaction balance the load', () => {
    const x = Math.cos(0.5);
    const y = Math.sin(0.5);
    const chi = 0.7;
    const s = ((x - 1) ** 2 + (y + 1) ** 2 - 1) / 2;
    const structure = slider(circle, [s * (x - 1) + chi * x, s * (y + 1) + chi * y]);
    for (const solver of [solveOnManifold, solveWithLaw]) {
      const { positions, reactions } = solver(structure, identity);
      const { force, multipliers } = reactions()[1];
      [x, y, chi, -chi * x].forEach((expected, k) =>
        expect([...positions[1], multipliers[0], force[0]][k]).toBeCloseTo(expected, 9),
      );
    }
  });

  test('a basis that is wrong at rest, or only after moving, is refused', () => {
    expect(() => slider({ ...circle, basis: (q) => [q] }, [0, 1])).toThrow(/node 1 .* do not allow/);
    expect(() => solveWithLaw(slider({ ...circle, basis: () => [[0, 1]] }, [0, 0.3]), identity)).toThrow(
      /do not allow/,
    );
  });
});
