import { expect, test } from 'vitest';
import { arcLength, solve } from 'pistou/fem';
import { circularSection, withParameters } from 'pistou/laws';
import { beams } from 'pistou/physics';
import { segment } from 'pistou/splines';
import { reproduces } from '../validation/reproduces.js';

// A round cantilever at 1.518 times Euler's load. The elastica then sways by 0.792 of its length.
const force = 1.518 * (Math.PI ** 2 / 4) * 2e11 * (Math.PI / 4) * 1e-8;
const foot = [0, 0, 0];
const top = [0, 0, 1];

function follow(driver, side, options = {}) {
  const column = beams({
    members: [segment(foot, top)],
    section: withParameters(circularSection, { E: 2e11, radius: 0.01 }),
    supports: [{ at: foot }],
    loads: [{ at: top, force: [side * force, 0, -force] }],
  });
  const warnings = [];
  const path = driver(column.problem, { ...options, onWarning: (message) => warnings.push(message) });
  return { ...path, warnings, tip: column.displacement(path.state, top) };
}

test.each([0.01, 0.001])('a column with a side load of %d reaches the elastica', (side) => {
  const stepped = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((steps) => follow(solve, side, { steps }));
  const arcs = [1, 5, 20].map((steps) => follow(arcLength, side, { steps }));
  for (const [name, runs] of Object.entries({ 'solve in 1 to 10 steps': stepped, arcLength: arcs })) {
    const [worst] = runs.map(({ tip }) => tip[0]).sort((a, b) => Math.abs(b - 0.792) - Math.abs(a - 0.792));
    reproduces('paths', `Column with ${100 * side} % side load, ${name}: sway`, worst, 0.792, { absolute: 0.001 });
    expect(runs.flatMap(({ warnings }) => warnings)).toEqual([]);
  }
});

test("a perfect column bifurcates at Euler's load", () => {
  expect(follow(solve, 0).warnings).toEqual([expect.stringContaining('bifurcates at load 0.658')]);
  const { bifurcations, tip } = follow(arcLength, 0, { switchBranch: true });
  reproduces('paths', "Perfect column: bifurcation over Euler's load", 1.518 * bifurcations[0].load, 1, {
    relative: 0.001,
  });
  reproduces('paths', 'Perfect column: sway on the branch', Math.hypot(tip[0], tip[1]), 0.792, { absolute: 0.001 });
});
