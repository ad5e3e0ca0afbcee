import { add, ddot, dot, identity, sym, trace } from 'pistou';
import { lagrange, mapMesh, problem, rectangleMesh, withGroup } from 'pistou/fem';
import { neoHooke, vonMises } from 'pistou/laws';
import { expect } from 'vitest';
import { checkGradient, design } from 'pistou/design';

export const planeStrain = ([a, b]) =>
  add(identity(3), [
    [...a, 0],
    [...b, 0],
    [0, 0, 0],
  ]);

export const hooke = (grad, E) => 0.5 * E * (ddot(sym(grad), sym(grad)) + 0.5 * trace(grad) ** 2);

export const skewMesh = (divisions = 3) =>
  mapMesh(
    withGroup(rectangleMesh({ divisions, degree: 2 }), 'corner', { nodes: ([x, y]) => x === 1 && y === 1 }),
    ([x, y]) => [2 * x + 0.1 * y * x, y + 0.2 * x * x],
  );

const rubber = ({ u, stiffness }, { parameters }) =>
  stiffness.value * neoHooke.energy(planeStrain(u.grad), parameters.material);
const traction = ({ u }, { parameters, load }) => -load * dot(parameters.traction, u.value);
const pulled = ([x, y], { parameters, load }) => load * parameters.pull * (x + y * y);

/** A neo-Hookean body with a stiffness field, a traction, and a prescribed value that reads position and parameters. */
export const rubberBody = (space = lagrange(skewMesh())) =>
  problem({
    fields: { u: { space, components: 2 }, stiffness: { space, known: true, initial: ([x, y]) => 1 + 0.1 * x * y } },
    parameters: { material: { mu: 1, lambda: 3 }, traction: [0.02, -0.05], pull: 0.05 },
    terms: [{ energy: rubber }, { on: 'top', energy: traction }],
    prescribed: [
      { field: 'u', on: 'bottom', components: [0], value: 0.01 },
      { field: 'u', on: 'left' },
      { field: 'u', on: 'right', components: [0], value: pulled },
    ],
  });

const rubberQuantities = {
  energy: { integral: rubber },
  area: { integral: () => 1 },
  force: { reaction: 'u', on: 'right', motion: ([x, y]) => [y, -x] },
  edge: { samples: ({ u }, { x }) => [u.value[1], x[0]], on: 'top' },
};

const response = ({ u, stiffness }, { state, parameters, dt }) =>
  vonMises.respond(
    planeStrain(u.grad),
    state,
    { ...parameters.material, E: stiffness.value * parameters.material.E },
    dt,
  );
const plasticTerm = {
  state: vonMises.state,
  weak: (fields, { u: v }, at) =>
    ddot(
      response(fields, at)
        .P.slice(0, 2)
        .map((row) => row.slice(0, 2)),
      v.grad,
    ),
  update: (fields, at) => response(fields, at).state,
};

export const plasticBody = (space = lagrange(skewMesh(2))) =>
  problem({
    fields: { u: { space, components: 2 }, stiffness: { space, known: true, initial: 1 } },
    parameters: { material: { E: 10, nu: 0.3, yieldStress: 0.2, hardening: 1 }, traction: [0.02, -0.05], pull: 0.05 },
    terms: [plasticTerm, { on: 'top', energy: traction }],
    prescribed: [
      { field: 'u', on: 'left' },
      { field: 'u', on: 'right', components: [0], value: pulled },
    ],
  });

export const numbers = (value) => (typeof value === 'number' ? [value] : Object.values(value).flatMap(numbers));

export function expectClose(actual, expected, tolerance) {
  const a = numbers(actual);
  const b = numbers(expected);
  expect(a.length).toBe(b.length);
  expect(Math.max(...a.map((x, k) => Math.abs(x - b[k])))).toBeLessThan(tolerance * Math.max(...b.map(Math.abs)));
}

export function expectSecondOrder(design, options = {}) {
  const { ok, order, taylor } = checkGradient(design, { entries: 0, ...options });
  if (process.env.ORDERS)
    console.log(expect.getState().currentTestName, taylor.map((one) => one.order.toFixed(3)).join());
  expect(Math.abs(order - 2)).toBeLessThan(0.05);
  expect(ok).toBe(true);
}

export function expectModesAgree(design) {
  const evaluation = design.evaluate();
  expectClose(evaluation.gradients({ mode: 'direct' }), evaluation.gradients({ mode: 'adjoint' }), 1e-8);
}

const plasticQuantities = {
  plastic: { integral: (fields, at) => response(fields, at).state.equivalentPlasticStrain, term: plasticTerm },
  forces: { reaction: 'u', on: 'right', steps: 'each' },
  drift: { integral: ({ u }) => u.value[1] ** 2, on: 'top', steps: 'sum' },
};
const plasticObjective = ({ plastic, forces, drift }) => plastic + drift + forces[1][0] * forces[3][0];

export const plasticDesign = (body, part) =>
  design(body, {
    ...part,
    quantities: plasticQuantities,
    objective: plasticObjective,
    solve: [{ steps: 3 }, { load: -0.5, steps: 2 }],
  });

const rubberObjective = ({ energy, area, force, edge }) =>
  (100 * energy) / area + force[0] ** 2 + force[1] + edge.reduce((sum, [v, x]) => sum + (v * x) ** 2, 0);

export const rubberDesign = (body, part) =>
  design(body, { ...part, quantities: rubberQuantities, objective: rubberObjective });
