// The checks of a problem's definition, and of problems and states as arguments.
import * as is from '../../transforms/schema.js';
import { aRegion, aRule, aSpace } from '../spaces/space.js';
import type { Problem } from './problem.js';
import type { Definition, Field, Place, Prescribed, State, Term } from './terms.js';

export const aProblem = is.made<Problem<unknown>>(
  'a problem',
  (value) => 'spans' in value && typeof value.tangent === 'function',
  (value) => ('fields' in Object(value) && 'terms' in Object(value) ? 'Compile it with problem(…).' : undefined),
);

export const aState = is.made<State>('a state', (value) => 'fields' in value && 'points' in value);

/** Checks the two arguments with which most functions of a solution begin. */
export function checkSolved(caller: string, problem: unknown, state: unknown): void {
  is.check(aProblem, problem, `The first argument of ${caller}`);
  is.check(aState, state, `The second argument of ${caller}`);
}

const hook = is.optional(is.callback());
const flag = is.optional(is.boolean);
const values = is.either(is.number, is.vector(), is.callback());

const anyNumber = is.kind<number>('a number', (value) => typeof value === 'number' && !Number.isNaN(value));
const aBound = is.optional(is.either(anyNumber, is.list(anyNumber), is.callback(), is.text));

export const placeShape: is.ShapeFor<Place> = {
  on: is.optional(is.either(is.text, aRegion, is.callback())),
  rule: is.optional(aRule),
};

export const aField = is.recordFor<Field>('key of a field', {
  space: aSpace,
  components: is.optional(is.wholeNumber(1)),
  initial: is.optional(values),
  known: flag,
  next: hook,
  incremental: flag,
  multiplier: flag,
  bounds: is.optional(is.record('bound', { lower: aBound, upper: aBound })),
});

export const aTerm = is.recordFor<Term>('key of a term', {
  name: is.optional(is.text),
  ...placeShape,
  energy: hook,
  weak: hook,
  strong: hook,
  symmetric: flag,
  state: is.optional(is.anything()),
  update: hook,
  move: hook,
  guide: flag,
});

export const aPrescribed = is.recordFor<Prescribed>('key of a prescribed value', {
  field: is.text,
  on: is.either(is.text, is.vector()),
  components: is.optional(is.vector()),
  value: is.optional(values),
});

export const aDefinition = is.recordFor<Definition>('key of a problem', {
  fields: is.dictionary(aField),
  parameters: is.optional(is.anything()),
  terms: is.list(aTerm),
  prescribed: is.optional(is.list(aPrescribed)),
  validate: hook,
  prepare: hook,
  leaps: hook,
});
