// The two conditions of each edge or end, and how the earlier options `edges` and `ends` spell them.
import { InputError, unknownName } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { sideNames } from '../../geometry/spline/sides.js';
import { aDatum } from '../conditions.js';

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

const conditionKeys = ['deflection', 'force', 'slope', 'moment'];
const pairs = ['deflection,slope', 'deflection,moment', 'force,slope', 'force,moment'];

/** The conditions of each side. If `supports` are given too, a side that is left out is free until they hold it. */
export function conditionsOf(given: Edge | Record<string, Edge>, count: number, hasSupports: boolean): Conditions[] {
  const names = sideNames.slice(0, count);
  const isOne = typeof given !== 'object' || Object.keys(given).some((key) => conditionKeys.includes(key));
  const bySide = (isOne ? Object.fromEntries(names.map((name) => [name, given])) : given) as Record<string, Edge>;
  for (const name of Object.keys(bySide)) is.check(is.choice('side', names), name, 'A side');
  return names.map((name) => {
    const edge = bySide[name];
    if (edge === undefined && hasSupports) return named.free;
    if (edge === undefined)
      throw new InputError(`The ${name} side has no conditions. If nothing holds it, say "free".`);
    if (typeof edge === 'string') {
      if (!Object.hasOwn(named, edge)) throw unknownName('support', edge, Object.keys(named));
      return named[edge];
    }
    const keys = Object.keys(Object(edge));
    if (!pairs.includes([...keys].sort().join()))
      throw new InputError(
        `The ${name} side needs a deflection or a force, and a slope or a moment, but has: ${keys.join(', ')}.`,
      );
    for (const [key, value] of Object.entries(edge))
      is.check(aDatum(is.number), value, `The ${key} of the ${name} side`);
    return edge;
  });
}
