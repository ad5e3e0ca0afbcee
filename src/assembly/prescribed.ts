// Prescribed values, as targets for some of the unknowns.
import { InputError } from '../../transforms/errors.js';
import { fromTriplets } from '../linalg/sparse.js';
import type { Space, Trace } from '../spaces/space.js';
import { fitted, samplesOf } from './fitting.js';
import { instantOf } from './inputs.js';
import { type Span, spanNamed } from './pattern.js';
import type { Fields, Prescribed, State } from './terms.js';

export interface Support {
  given: Prescribed;
  space: Space;
  span: Span;
  trace: Trace;
  components: readonly number[];
}

/** Single nodes are sampled where the whole space is, which is exact for nodal elements and at the ends of a spline. */
function traceOfNodes(space: Space, list: readonly number[]): Trace {
  const nodes = Int32Array.from(new Set(list)).sort();
  if (!list.every((node) => Number.isInteger(node) && node >= 0 && node < space.size))
    throw new InputError(`Prescribed nodes must be whole numbers from 0 to ${space.size - 1}.`);
  const whole = space.trace();
  const { pattern, values } = whole.sampling;
  if (pattern.rows !== whole.nodes.length)
    throw new InputError('This space has no position for a single node. Prescribe on a group.');
  const entries = [...nodes].flatMap((node, row) => {
    const own = whole.nodes.indexOf(node);
    return Array.from({ length: pattern.offsets[own + 1] - pattern.offsets[own] }, (_, k) => [
      row,
      pattern.offsets[own] + k,
    ]);
  });
  const columns = [
    entries.map(([row]) => row),
    entries.map(([, k]) => pattern.indices[k]),
    entries.map(([, k]) => values[k]),
  ] as const;
  return { nodes, sampling: fromTriplets(nodes.length, pattern.columns, ...columns), fit: (samples) => samples };
}

export function supportOf(given: Prescribed, fields: Fields, spans: readonly Span[]): Support {
  const span = spanNamed(spans, given.field);
  const { space } = fields[span.name];
  const components = given.components ?? Array.from({ length: span.components }, (_, c) => c);
  const bad = components.find((c) => !Number.isInteger(c) || c < 0 || c >= span.components);
  if (bad !== undefined)
    throw new InputError(
      `"${span.name}" has the components 0 to ${span.components - 1}, so ${bad} cannot be prescribed.`,
    );
  return {
    given,
    space,
    span,
    components,
    trace: typeof given.on === 'string' ? space.trace(given.on) : traceOfNodes(space, given.on),
  };
}

export function forEachUnknown(
  { span, trace, components }: Support,
  visit: (unknown: number, j: number, k: number) => void,
): void {
  components.forEach((c, j) => trace.nodes.forEach((node, k) => visit(span.start + node * span.components + c, j, k)));
}

/** Numbers are multiplied by the load factor, and a function is taken as it is. */
function valueAt(value: Required<Prescribed>['value'], state: State): (x: number[]) => number | readonly number[] {
  if (typeof value === 'function') return (x) => value(x, instantOf(state));
  const ramped = typeof value === 'number' ? state.load * value : value.map((v) => state.load * v);
  return () => ramped;
}

/** The value that each prescribed unknown should have; zero for the others. */
export function targetsOf(supports: readonly Support[], state: State, size: number): Float64Array {
  const targets = new Float64Array(size);
  for (const support of supports) {
    const { given, space, span, trace, components } = support;
    const { value = 0 } = given;
    const f = valueAt(value, state);
    const name = `"${span.name}" on ${typeof given.on === 'string' ? `"${given.on}"` : 'its nodes'}`;
    const columns =
      value === 0
        ? []
        : fitted(trace, samplesOf(space, trace, state.geometry), { chosen: components, of: span.components, name }, f);
    forEachUnknown(support, (unknown, j, k) => {
      targets[unknown] = columns[j]?.[k] ?? 0;
    });
  }
  return targets;
}
