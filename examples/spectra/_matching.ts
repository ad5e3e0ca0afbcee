// The ring's exact spectrum, and the computed modes that belong to it.
import { dot, scale } from 'pistou';
import { integrate, interpolate, modes, type Point, type Problem, problem, solve, type State } from 'pistou/fem';
import { EA, EI, type Fields, type FieldsAt, kinetic, type Ring } from './_ring.js';

/** Eqs. A.3–A.5 without their cancellation. `ratio` is the transverse mode's circumferential over its radial amplitude. */
export function exactRing(n: number): { transverse: number; circumferential: number; ratio: number } {
  const C = (EA + EI * n * n) * (n * n + 1);
  const D = EA * EI * (n * (n * n - 1)) ** 2;
  const circumferential = (C + Math.sqrt(C * C - 4 * D)) / 2;
  const transverse = D / circumferential;
  return { transverse, circumferential, ratio: (EA * n + EI * n ** 3) / (transverse - (EA + EI) * n * n) };
}

type Wave = { n: number; ratio: number };

/** An exact transverse mode of unit mass. The phases 0 and π/2 give the two of a pair. */
function exactMode({ n, ratio }: Wave, theta: number, phase: number): number[] {
  const w = Math.cos(n * theta + phase);
  const v = ratio * Math.sin(n * theta + phase);
  const c = Math.cos(theta);
  const s = Math.sin(theta);
  return scale(1 / Math.sqrt(Math.PI * (1 + ratio ** 2)), [c * w - s * v, s * w + c * v]);
}

const projections = ({ u }: FieldsAt, { x, parameters }: Point<Wave>): number[] =>
  [0, Math.PI / 2].map((phase) => dot(u.value, exactMode(parameters, x[0], phase)));

/** λʰ/λ − 1 by Rayleigh's quotient, which is summed from the strains and so is free of the rounding in the matrices. */
function errorOf<P extends object>({ terms }: Ring, model: Problem<Fields, P>, state: State<P>, n: number): number {
  const stored = terms.reduce((sum, { energy, rule }) => sum + integrate(model, state, energy, { rule }), 0);
  return stored / integrate(model, state, kinetic) / exactRing(n).transverse - 1;
}

/**
 * For each wave number, the errors of the two computed modes that lie closest in L² to the exact pair, ascending.
 * Counting would not do: the two branches interleave, and Hellinger–Reissner has a spurious mode.
 */
export function matchedErrors(ring: Ring, waves: number[]): number[][] {
  const model = problem({ ...ring, parameters: { n: 0, ratio: 0 } });
  for (let count = 2 * Math.max(...waves) + 6; ; count *= 2) {
    const { shapes } = modes(model, model.start, { mass: kinetic, count, shift: -1 });
    const pairs = waves.map((n) => {
      const parameters = { n, ratio: exactRing(n).ratio };
      const shares = shapes.map((shape) => Math.hypot(...integrate(model, { ...shape, parameters }, projections)) ** 2);
      const [first, second] = [...shares.keys()].sort((a, b) => shares[b] - shares[a]);
      // All modes together hold 2, so one that was not computed can hold no more than what is left.
      const certain = shapes.length < count || shares[second] > 2 - shares.reduce((a, b) => a + b);
      return certain ? [first, second].map((k) => errorOf(ring, model, shapes[k], n)).sort((a, b) => a - b) : undefined;
    });
    if (pairs.every((pair) => pair !== undefined)) return pairs;
  }
}

/** The same errors on a mesh too fine for all its modes: inverse iteration from the exact mode keeps its wave number. */
export function iteratedErrors(ring: Ring, waves: number[]): number[] {
  const { space } = ring.fields.u;
  const model = problem<Fields, { shift: number }>({
    fields: { ...ring.fields, last: { space, components: 2, known: true, next: ({ u }) => u } },
    parameters: { shift: 0 },
    terms: [
      ...ring.terms,
      { energy: (f, { parameters }) => parameters.shift * (kinetic(f) - 2 * dot(f.u.value, f.last.value)) },
    ],
  });
  return waves.map((n) => {
    const { transverse, ratio } = exactRing(n);
    const last = interpolate(space, 2, ([theta]) => exactMode({ n, ratio }, theta, 0));
    const from = { ...model.start, parameters: { shift: transverse }, fields: { ...model.start.fields, last } };
    return errorOf(ring, model, solve(model, { from, steps: 3, tolerance: 1e-6 }).state, n);
  });
}
