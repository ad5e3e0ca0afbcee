// The checks of a design's definition.
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { aProblem, placeShape } from '../assembly/schemas.js';
import { solveOptions } from '../solvers/stepping.js';
import type { Constraint, DesignDefinition } from './definition.js';
import { flat } from './flat.js';
import type { AnyQuantity } from './measure.js';

const hook = is.optional(is.callback());

const aMassPart = is.record('key of a part of a mass', { ...placeShape, energy: is.callback() });

const quantityShape: is.ShapeFor<AnyQuantity> = {
  integral: hook,
  sum: hook,
  samples: hook,
  value: hook,
  reaction: is.optional(is.text),
  eigenvalue: is.optional(is.number),
  ...placeShape,
  term: is.optional(is.made("one of the problem's terms", () => true)),
  at: is.optional(is.vector()),
  motion: hook,
  mass: is.optional(is.either(is.callback(), is.list(aMassPart))),
  steps: is.optional(is.choice('value of "steps"', ['each', 'sum'])),
};

/** The kinds of quantity, each with the further keys that it takes. */
const keysOf = {
  integral: ['on', 'rule', 'term'],
  sum: ['on', 'rule', 'term'],
  samples: ['on', 'rule', 'term'],
  value: ['at'],
  reaction: ['on', 'motion'],
  eigenvalue: ['mass'],
} as const;
type Kind = keyof typeof keysOf;

/** The kind of a quantity. It throws unless the quantity has one kind, and only the keys that go with it. */
export function checkedKind(name: string, quantity: AnyQuantity): Kind {
  const kinds = (Object.keys(keysOf) as Kind[]).filter((kind) => quantity[kind] !== undefined);
  if (kinds.length !== 1)
    throw new InputError(`The quantity "${name}" must have exactly one of ${Object.keys(keysOf).join(', ')}.`);
  const [kind] = kinds;
  const keys = [kind, ...keysOf[kind], 'steps'] as const;
  const shape = Object.fromEntries(keys.map((key) => [key, quantityShape[key]]));
  is.check(is.record(`key of the quantity "${name}":`, shape), quantity, `The quantity "${name}"`);
  return kind;
}

/** Only `optimise` reads the limits, and asks for finite ones. */
const aNumber = is.kind('a number', (value) => typeof value === 'number');
const aLimit = is.optional(is.either(aNumber, is.list(aNumber), is.choice('limit', ['initial'])));

const aConstraint = is.recordFor<Constraint<unknown, unknown>>('key of a constraint', {
  of: is.callback(),
  equals: aLimit,
  min: aLimit,
  max: aLimit,
});

const aDesignDefinition = is.recordFor<DesignDefinition>('key of a design', {
  variables: is.kind('a number, or an array or record of numbers', (value) => flat(value).length > 0),
  quantities: is.dictionary(is.recordFor<AnyQuantity>('key of a quantity', quantityShape)),
  objective: is.callback(),
  changes: hook,
  morph: is.optional(is.made('a morph', (value) => typeof value.transpose === 'function')),
  constraints: is.optional(is.dictionary(aConstraint)),
  solve: is.optional(is.either(solveOptions, is.list(solveOptions))),
  checkpoints: is.optional(is.kind('at least 2', (value) => typeof value === 'number' && value >= 2)),
  parametric: is.optional(is.list(is.text)),
});

export function checkDesign(problem: unknown, definition: unknown): void {
  if (Array.isArray(problem))
    throw new InputError(
      'A design takes one problem, not a list. Give several load cases as stages, in solve: [{ parameters }, …], and ' +
        "measure them with steps: 'each'.",
    );
  is.check(aProblem, problem, 'The first argument of design');
  is.check(aDesignDefinition, definition, 'The definition of a design');
}
