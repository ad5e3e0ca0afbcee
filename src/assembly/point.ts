// From the flat inputs to what a term reads. All of it is compiled with the term, and what goes unread costs nothing.
import { InputError } from '../../transforms/errors.js';
import { det, dot } from '../../transforms/math/tensor.js';
import type { Inputs, Slot } from './inputs.js';
import { type Jet, jetDot, jetInverse, jetPartials, jetQuotient, jetSqrt, MAX_ORDER } from './jets.js';
import type { Instant, Point, VectorAt } from './terms.js';

/** A value in the shape of the template, from the numbers that start at `cursor.at`. */
export function filled(template: unknown, numbers: ArrayLike<number>, cursor: { at: number }): unknown {
  if (typeof template === 'number') return numbers[cursor.at++];
  if (Array.isArray(template) || template instanceof Float64Array)
    return Array.from(template as unknown[], (item) => filled(item, numbers, cursor));
  if (typeof template !== 'object' || template === null) return template;
  return Object.fromEntries(Object.entries(template).map(([key, item]) => [key, filled(item, numbers, cursor)]));
}

const slotOf = ({ slots }: Inputs, role: Slot['role'], field: string, side: number): Slot | undefined =>
  slots[
    (side * slots.length) / (slots.at(-1)!.side + 1) +
      slots.findIndex((slot) => slot.role === role && slot.field === field)
  ];

/** Each component's jet. A rational one is divided by the geometry's weight function. */
function jetsOf(inputs: Inputs, numbers: number[], slot: Slot, order: number): Jet[] {
  if (order > MAX_ORDER) throw new InputError('Derivatives go up to order four.');
  const length = inputs.jets.lengths[order];
  const raw = ({ at, components }: Slot, c: number): Jet =>
    Array.from({ length }, (_, d) => numbers[at + d * components + c]);
  const own = Array.from({ length: slot.role === 'geometry' ? inputs.dimension : slot.components }, (_, c) =>
    raw(slot, c),
  );
  if (!slot.rational) return own;
  const weight = raw(slotOf(inputs, 'geometry', 'geometry', slot.side)!, inputs.dimension);
  return own.map((jet) => jetQuotient(inputs.jets, jet, weight));
}

/** The map of one side, with jets long enough for derivatives of the given order. */
interface Chart {
  /** `J[i][α]` = ∂xᵢ/∂ξ_α */
  J: Jet[][];
  /** `G[i][α]` = ∂ξ_α/∂xᵢ; the pseudo-inverse on a curve or surface. */
  G: Jet[][];
  jacobian: number;
}

const valuesOf = (M: Jet[][]): number[][] => M.map((row) => row.map((jet) => jet[0]));
const turned = (M: Jet[][]): Jet[][] => M[0].map((_, j) => M.map((row) => row[j]));

function chartOf(inputs: Inputs, numbers: number[], side: number, order: number): Chart {
  const { jets } = inputs;
  const J = jetsOf(inputs, numbers, slotOf(inputs, 'geometry', 'geometry', side)!, order).map((x) =>
    jetPartials(jets, x),
  );
  if (J.length === J[0].length) return { J, G: turned(jetInverse(jets, J)), jacobian: det(valuesOf(J)) };
  const tangents = turned(J);
  const metric = tangents.map((a) => tangents.map((b) => jetDot(jets, a, b)));
  const raising = jetInverse(jets, metric);
  return {
    J,
    G: J.map((row) => raising.map((line) => jetDot(jets, line, row))),
    jacobian: Math.sqrt(det(valuesOf(metric))),
  };
}

function fieldAt(inputs: Inputs, numbers: number[], slot: Slot, first: Chart): VectorAt {
  const { jets } = inputs;
  /** Applies `derive` to the jet of each component. */
  const each = <T>(order: number, derive: (jet: Jet) => T): T[] => {
    const components = jetsOf(inputs, numbers, slot, order).map(derive);
    return slot.scalar ? (components[0] as T[]) : components;
  };
  const chart = (order: number): Chart => (order > 1 ? chartOf(inputs, numbers, slot.side, order) : first);
  const gradient = ({ G }: Chart, jet: Jet): Jet[] => {
    const partials = jetPartials(jets, jet);
    return G.map((row) => jetDot(jets, row, partials));
  };
  const slopes = valuesOf(first.G);
  return {
    value: each(0, (jet) => jet[0]),
    grad: each(1, (jet) => slopes.map((row) => dot(row, jet.slice(1)))),
    get hess() {
      const second = chart(2);
      return each(2, (jet) => valuesOf(gradient(second, jet).map((slope) => gradient(second, slope))));
    },
    d(...axes) {
      const { G } = chart(axes.length);
      return each(axes.length, (jet) => axes.reduce((u, axis) => jetDot(jets, G[axis], jetPartials(jets, u)), jet)[0]);
    },
    ds(k) {
      const tangents = turned(chart(k).J);
      if (tangents.length > 1) throw new InputError('Only a curve has derivatives by arc length. Use grad or d.');
      const speed = jetSqrt(jets, jetDot(jets, tangents[0], tangents[0]));
      return each(k, (jet) => jet.slice(1).reduce((u) => jetQuotient(jets, u.slice(1), speed), jet)[0]);
    },
    local: (...axes) => each(axes.length, (jet) => jet[axes.reduce((m, axis) => jets.raised[m][axis], 0)]),
    get other() {
      const other = slotOf(inputs, slot.role, slot.field, slot.side + 1);
      if (!other) throw new InputError('Only a point of an interface has another side.');
      return fieldAt(inputs, numbers, other, chartOf(inputs, numbers, other.side, 1));
    },
  };
}

/** The test functions of the fields that are held: those fields, with zero for each of their numbers. */
function heldTests(inputs: Inputs, numbers: number[], chart: Chart): Record<string, VectorAt> {
  if (!inputs.held.length) return {};
  const zeroed = numbers.slice();
  const slots = inputs.slots.filter(({ role, field }) => role === 'field' && inputs.held.includes(field));
  for (const { at, components } of slots)
    for (let k = 0; k < components * inputs.jets.lengths[MAX_ORDER]; k++) zeroed[at + k] = 0;
  const own = slots.filter(({ side }) => side === 0);
  return Object.fromEntries(own.map((slot) => [slot.field, fieldAt(inputs, zeroed, slot, chart)]));
}

export interface Arguments {
  fields: Record<string, VectorAt>;
  /** Built on demand. For a strong term only their values mean anything. */
  tests(): Record<string, VectorAt>;
  at: Point;
  /** What the point weighs in an integral. */
  measure: number;
}

export function argumentsAt(inputs: Inputs, numbers: number[]): Arguments {
  const chart = chartOf(inputs, numbers, 0, 1);
  const named = (role: Slot['role']): Record<string, VectorAt> => {
    const slots = inputs.slots.filter((slot) => slot.role === role && slot.side === 0);
    return Object.fromEntries(slots.map((slot) => [slot.field, fieldAt(inputs, numbers, slot, chart)]));
  };
  const [weight, normal, state, instant] = [inputs.weight, inputs.normal, inputs.state, inputs.uniform].map(
    ({ template, at }) => filled(template, numbers, { at }),
  ) as [number, number[], unknown, Instant];
  // Nanson's formula
  const outward = valuesOf(chart.G).map((row) => dot(row, normal));
  const stretch = inputs.oriented ? Math.sqrt(dot(outward, outward)) : 1;
  const { geometry } = named('geometry');
  const at: Point = {
    ...instant,
    x: geometry.value,
    geometry,
    jacobian: chart.jacobian,
    state,
    get normal() {
      if (!inputs.oriented) throw new InputError('Only a point of a facet or interface has a normal.');
      return outward.map((n) => n / stretch);
    },
  };
  const measure = inputs.weighted ? weight * Math.abs(chart.jacobian) * stretch : 1;
  const tests = (): Record<string, VectorAt> => ({ ...named('test'), ...heldTests(inputs, numbers, chart) });
  return { fields: named('field'), tests, at, measure };
}

/** Σ r · v for a strong term, whose test functions are plain numbers: one for each equation of the point. */
export function collocated(inputs: Inputs, numbers: number[], residuals: Record<string, number | number[]>): number {
  let sum = 0;
  for (const [field, residual] of Object.entries(residuals)) {
    if (inputs.held.includes(field)) continue;
    const slot = inputs.slots.find((one) => one.role === 'test' && one.field === field);
    const values = Array.isArray(residual) ? residual : [residual];
    if (slot?.components !== values.length)
      throw new InputError('A strong term must give one residual for each component of an unknown field.');
    for (let c = 0; c < values.length; c++) sum += values[c] * numbers[slot.at + c];
  }
  return sum;
}
