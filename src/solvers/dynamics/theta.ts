// The θ-scheme weighs each term between the two ends of the step. A field without an order, such as a pressure, has its
// new value at both ends, and its own equations hold at the new time alone: constraints are met and do not ring.
import { grad } from '../../../transforms/derivatives.js';
import { InputError } from '../../../transforms/errors.js';
import type { Point, Term } from '../../assembly/terms.js';
import { blend, earlier } from './blend.js';
import { each, type Named, type Orders, previous, withoutRates, withRates } from './past.js';
import type { Scheme } from './schemes.js';

/** A term whose functions take fields of any shape. */
export type Loose = Term<Record<string, { components: number }>>;

/** `uniform` says that every unknown field has an order, so that all equations are weighed alike. */
export function thetaTerm(term: Loose, scheme: Scheme & { theta: number }, orders: Orders, uniform: boolean): Loose {
  const { energy, weak, strong, ...rest } = term;
  if (term.state !== undefined)
    throw new InputError(
      'This scheme would evaluate point variables twice in a step. Use thetaScheme(1) or generalisedAlpha.',
    );
  const { theta } = scheme;
  const weight = (name: string, before: boolean): number => {
    // An equation without a rate, such as a constraint, holds at the end of the step alone.
    const atEnd = name in orders ? theta : 1;
    return before ? 1 - atEnd : atEnd;
  };
  const weighed = (tests: Named, before: boolean): Named =>
    each(tests, (test, name) => blend([weight(name, before)], [test]));

  if (strong)
    return {
      ...rest,
      strong(fields, at) {
        const now = strong(withRates(fields, at, orders, scheme), at);
        const then = strong(withRates(fields, at, orders, scheme, true), earlier(at, 1));
        const mean = (name: string): number[] => {
          const [a, b] = [now, then].map((residuals) => [residuals[name]!].flat());
          return a.map((r, c) => weight(name, false) * r + weight(name, true) * b[c]);
        };
        return Object.fromEntries(Object.keys(now).map((name) => [name, mean(name)]));
      },
    };

  const atEnd = (fields: Named, tests: Named, at: Point, before: boolean): number => {
    const when = before ? earlier(at, 1) : at;
    if (weak) return weak(withRates(fields, at, orders, scheme, before), tests, when);
    const varied = (s: number): Named =>
      each(fields, (field, name) => {
        const own = before && name in orders ? fields[previous(name)] : field;
        return name in tests ? blend([1, s], [own, tests[name]]) : own;
      });
    return grad((s: number) => energy!(withoutRates(varied(s), orders), when))(0);
  };
  return {
    ...rest,
    symmetric: uniform && (!!energy || term.symmetric),
    weak: (fields, tests, at) =>
      atEnd(fields, weighed(tests, false), at, false) + atEnd(fields, weighed(tests, true), at, true),
  };
}
