// The two conditions of each edge or end.
import { InputError, requireKeys, unknownName } from '../../../transforms/errors.js';
import { sideNames } from '../../geometry/spline/sides.js';

/** A constant, or a function of position and of the outward normal. */
export type Datum = number | ((x: number[], normal: number[]) => number);

/** A force acts along w. The slope is along the outward normal, and a moment does work on it. */
export type Conditions = ({ deflection: number | ((x: number[]) => number) } | { force: Datum }) &
  ({ slope: Datum } | { moment: Datum });

const named = {
  clamped: { deflection: 0, slope: 0 },
  'simply-supported': { deflection: 0, moment: 0 },
  guided: { force: 0, slope: 0 },
  free: { force: 0, moment: 0 },
} satisfies Record<string, Conditions>;

export type Edge = keyof typeof named | Conditions;

const pairs = ['deflection,slope', 'deflection,moment', 'force,slope', 'force,moment'];

export function checkDatum(value: unknown, what: string): void {
  if (typeof value !== 'function' && !Number.isFinite(value))
    throw new InputError(`${what} must be a finite number or a function of position, not ${value}.`);
}

/** By side. */
export function conditionsOf(given: Edge | Record<string, Edge>, count: number): Conditions[] {
  const names = sideNames.slice(0, count);
  const isOne = typeof given !== 'object' || Object.keys(given).some((key) => pairs.join().split(',').includes(key));
  const bySide = (isOne ? Object.fromEntries(names.map((name) => [name, given])) : given) as Record<string, Edge>;
  requireKeys('side', bySide, names);
  return names.map((name) => {
    const edge = bySide[name];
    if (edge === undefined)
      throw new InputError(`The ${name} side has no conditions. If nothing holds it, say "free".`);
    if (typeof edge === 'string') {
      if (!Object.hasOwn(named, edge)) throw unknownName('support', edge, Object.keys(named));
      return named[edge];
    }
    if (!pairs.includes(Object.keys(edge).sort().join()))
      throw new InputError(
        `The ${name} side needs a deflection or a force, and a slope or a moment, but has: ${Object.keys(edge).join(', ')}.`,
      );
    for (const [key, value] of Object.entries(edge)) checkDatum(value, `The ${key} of the ${name} side`);
    return edge;
  });
}
