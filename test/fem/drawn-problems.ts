// Random problems on a line, and their residuals by an assembly of this file's own. In units of 1 they read
//   −u″ + g(u) + c (u − w) = f,   and for a second field   w + w³ = u,
// with u = 0 at both ends. An obstacle u ≥ −depth is a bound, or a multiplier with min(l, gap) = 0.
import { InputError, SolveError } from 'pistou';
import * as fem from 'pistou/fem';
import { expect } from 'vitest';
import { randomStream } from '../../src/linalg/random.js';

function response(u, { shape, strength }) {
  if (shape === 0) return strength * u ** 3;
  if (shape === 1) return -strength * Math.expm1(-u);
  if (shape === 2) return strength * Math.min(0, u + 0.05);
  if (shape === 3) return strength * Math.max(-0.02, Math.min(0.02, u));
  return strength * Math.atan(20 * u);
}

/** `U` and `W` are the units of the fields, and `F` and `G` those of their equations. */
const bar = ({ u }, { u: v }, { load, parameters: p }) =>
  p.F * ((u.grad[0] / p.U) * v.grad[0] + (response(u.value / p.U, p) - load * p.f) * v.value);
const coupling = ({ u, w }, t, { parameters: p }) =>
  p.F * p.c * (u.value / p.U - w.value / p.W) * t.u.value +
  p.G * (w.value / p.W + (w.value / p.W) ** 3 - u.value / p.U) * t.w.value;
const contact = ({ u, w }, t, { parameters: p }) =>
  (-p.F * w.value * t.u.value) / p.W +
  p.G * Math.min(w.value / p.W, (p.c * (u.value + p.depth * p.U)) / p.U) * t.w.value;
const inertia = ({ u }, { u: v }, { parameters: p }) => ((p.F * u.rate.value) / p.U) * v.value;

const GAUSS = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];

/** The largest residual of each field in units of 1, as a share of the load on a node. */
function residualsOf({ kind, driver, divisions, parameters: p }, fields) {
  const h = 1 / divisions;
  const u = Array.from(fields.u, (value) => value / p.U);
  const w = Array.from(fields.w ?? fields.u, (value) => (fields.w ? value / p.W : 0));
  const first = u.map(() => 0);
  const second = u.map(() => 0);
  for (let e = 0; e < divisions; e++)
    for (const s of GAUSS) {
      const uq = (1 - s) * u[e] + s * u[e + 1];
      const wq = (1 - s) * w[e] + s * w[e + 1];
      const source =
        response(uq, p) - p.f + (kind === 'coupled' ? p.c * (uq - wq) : 0) + (driver === 'transient' ? uq : 0);
      for (const [a, N, slope] of [
        [e, 1 - s, -1 / h],
        [e + 1, s, 1 / h],
      ]) {
        first[a] += (h / 2) * (((u[e + 1] - u[e]) / h) * slope + source * N);
        if (kind === 'coupled') second[a] += (h / 2) * (wq + wq ** 3 - uq) * N;
      }
    }
  for (let a = 0; a <= divisions; a++) {
    if (kind === 'bounded') first[a] = Math.min(first[a], (u[a] + p.depth) / h);
    if (kind !== 'multiplier') continue;
    first[a] -= w[a];
    second[a] = Math.min(w[a], (u[a] + p.depth) / h);
  }
  const ends = [u[0], u.at(-1)];
  return [[...first.slice(1, -1), ...ends], second].map((r) => Math.max(...r.map(Math.abs)) / (h * Math.abs(p.f)));
}

const driversOf = {
  single: ['solve', 'newton', 'arcLength', 'anderson', 'transient', 'slabs'],
  coupled: ['solve', 'newton', 'arcLength', 'anderson', 'alternate'],
  multiplier: ['solve', 'newton', 'arcLength', 'anderson'],
  bounded: ['solve', 'newton', 'arcLength', 'transient'],
};

export function draw(seed) {
  const random = randomStream(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const power = (low, high) => 10 ** (low + (high - low) * random());
  random();
  const kind = pick(Object.keys(driversOf));
  const [U, W, F, G] = Array.from({ length: 4 }, () => power(-9, 9));
  const parameters = { U, W, F, G, shape: pick([0, 1, 2, 3, 4]), strength: power(-1, 4), f: -power(0, 2) };
  return {
    kind,
    driver: pick(driversOf[kind]),
    divisions: pick([4, 9, 32, 64, 200]),
    steps: pick([1, 1, 3]),
    isMarked: random() < 0.5,
    parameters: { ...parameters, c: power(-6, 6) ** (kind === 'multiplier' ? 1 : 0.3), depth: power(-2, -0.5) },
  };
}

function solved({ kind, driver, divisions, steps, isMarked, parameters }, options) {
  const mesh = fem.withGroup(fem.lineMesh({ divisions }), 'nodes', { nodes: () => true });
  const space = fem.lagrange(mesh);
  const prescribed = [{ field: 'u', on: 'boundary' }];
  const terms = [{ weak: bar }];
  if (driver === 'slabs')
    return fem.solveSlabs({
      mesh,
      fields: { u: { capacity: 0 } },
      parameters,
      terms,
      prescribed,
      duration: 1,
      steps,
      ...options,
    });

  const fields = { u: { space, bounds: kind === 'bounded' ? { lower: -parameters.depth * parameters.U } : undefined } };
  if (driver === 'transient') {
    const inTime = { fields: { u: { ...fields.u, order: 1 } }, terms: [...terms, { weak: inertia }] };
    return fem.solve(fem.transient({ ...inTime, parameters, prescribed, scheme: fem.thetaScheme(1) }), {
      maxCuts: 0,
      ...options,
    }).state;
  }
  if (kind === 'coupled') terms.push({ weak: coupling });
  if (kind === 'multiplier') terms.push({ on: 'nodes', weak: contact });
  if (terms.length > 1) fields.w = { space, multiplier: kind === 'multiplier' && isMarked };
  const model = fem.problem({ fields, parameters, terms, prescribed });
  if (driver === 'newton' || driver === 'anderson')
    return fem[driver](model, { ...model.start, load: 1 }, options).state;
  if (driver === 'arcLength') return fem.arcLength(model, { steps, maxCuts: 5, ...options }).state;
  return fem.solve(model, {
    steps,
    maxCuts: 5,
    alternate: driver === 'alternate' ? [['u'], ['w']] : undefined,
    ...options,
  }).state;
}

/** Every problem must end with a small residual, or throw. Most must not throw, or the test would show little. */
export function expectSoundVerdicts(seeds) {
  let thrown = 0;
  for (const seed of seeds) {
    const drawn = draw(seed);
    let state;
    try {
      state = solved(drawn, { onWarning() {} });
    } catch (error) {
      if (!(error instanceof SolveError || error instanceof InputError)) throw error;
      thrown++;
      continue;
    }
    expect
      .soft(Math.max(...residualsOf(drawn, state.fields)), `seed ${seed}: ${JSON.stringify(drawn)}`)
      .toBeLessThan(1e-6);
  }
  expect(thrown).toBeLessThan(seeds.length / 4);
}
