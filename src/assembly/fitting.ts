// From functions of position to coefficients.
import { InputError } from '../../transforms/errors.js';
import { multiply } from '../linalg/sparse.js';
import type { Space, Trace } from '../spaces/space.js';

/** The positions of a trace's samples, and the factor that takes a value there to the space's polynomial part. */
export function samplesOf(
  { domain, rational }: Space,
  { sampling }: Trace,
  geometry: Float64Array,
): { x: number[]; factor: number }[] {
  const width = geometry.length / domain.geometry.space.size;
  const column = (c: number): Float64Array =>
    Float64Array.from({ length: geometry.length / width }, (_, node) => geometry[node * width + c]);
  const sampled = Array.from({ length: width }, (_, c) => multiply(sampling, column(c)));
  return Array.from(sampled[0], (_, k) => {
    const weight = sampled[domain.dimension]?.[k] ?? 1;
    return { x: sampled.slice(0, domain.dimension).map((values) => values[k] / weight), factor: rational ? weight : 1 };
  });
}

/** For each of the given components, the coefficients of `f` at the trace's nodes. */
export function fitted(
  trace: Trace,
  samples: ReturnType<typeof samplesOf>,
  components: { chosen: readonly number[]; of: number; name: string },
  f: (x: number[]) => number | readonly number[],
): Float64Array[] {
  const { chosen, of, name } = components;
  const columns = chosen.map(() => new Float64Array(samples.length));
  samples.forEach(({ x, factor }, k) => {
    const value = f(x);
    const given =
      typeof value === 'number'
        ? chosen.map(() => value)
        : value?.length === chosen.length
          ? value
          : value?.length === of && chosen.map((c) => value[c]);
    if (!given || !given.every(Number.isFinite))
      throw new InputError(
        `The value for ${name} must be ${chosen.length} finite number${chosen.length > 1 ? 's' : ''}, but at (${x.join(', ')}) it is ${String(value)}.`,
      );
    given.forEach((number, j) => (columns[j][k] = factor * number));
  });
  return columns.map((values) => trace.fit(values));
}

/** The coefficients, node by node, of a function of position. */
export function interpolate(
  space: Space,
  components: number,
  f: (x: number[]) => number | readonly number[],
  { name = 'the field', geometry = space.domain.geometry.coefficients } = {},
): Float64Array {
  const trace = space.trace();
  const chosen = Array.from({ length: components }, (_, c) => c);
  const coefficients = new Float64Array(space.size * components);
  fitted(trace, samplesOf(space, trace, geometry), { chosen, of: components, name }, f).forEach((values, c) =>
    trace.nodes.forEach((node, k) => (coefficients[node * components + c] = values[k])),
  );
  return coefficients;
}
