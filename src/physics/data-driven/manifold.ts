// A material as a set of pairs, g(strain, stress) = 0, in the forms that a user may write it.
import { grad, jacobian } from '../../../transforms/derivatives.js';
import { InputError } from '../../../transforms/errors.js';
import { solveLocal } from '../../../transforms/math/solve-local.js';
import { norm, subtract, transpose } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import type { Range } from './data.js';
import { zeros } from './vectors.js';

export type Relation = (strain: number[], stress: number[]) => number[];

interface Forms {
  stress?(strain: number[]): number[];
  strain?(stress: number[]): number[];
  energy?(strain: number[]): number;
  implicit?: Relation;
  /** Where the data that it was fitted to lie. */
  range?: Range;
}

/** g itself, or a record with one of its forms. */
export type Manifold = Relation | Forms;

const FORMS = ['stress', 'strain', 'energy', 'implicit'] as const;

const form = is.optional(is.callback());

const aRecordOfForms = is.recordFor<Forms>('key of a manifold', {
  stress: form,
  strain: form,
  energy: form,
  implicit: form,
  range: is.optional(is.record('key of a range', { low: is.list(is.anything()), high: is.list(is.anything()) })),
});

export function formsOf(manifold: Manifold, n: number): { g: Relation; stress(e: number[]): number[]; range?: Range } {
  const forms: Forms = typeof manifold === 'function' ? { implicit: manifold } : Object(manifold);
  const given = FORMS.filter((key) => typeof forms[key] === 'function');
  if (given.length !== 1 || 'kind' in forms)
    throw new InputError(`A manifold is a function g(strain, stress), or a record with one of ${FORMS.join(', ')}.`);
  is.check(aRecordOfForms, forms, 'The manifold');
  const { strain, energy, implicit, range } = forms;
  const origin = zeros(n);
  const trial = forms[given[0]]!(origin, origin);
  const fits = energy ? typeof trial === 'number' : Array.isArray(trial) && trial.length === n;
  if (!fits)
    throw new InputError(
      `The manifold's function must return ${energy ? 'a number' : `an array of ${n}, one for each strain`}.`,
    );
  const explicit = energy ? grad(energy) : forms.stress;
  if (explicit) return { g: (e, s) => subtract(s, explicit(e)), stress: explicit, range };
  const g: Relation = implicit ?? ((e, s) => subtract(e, strain!(s)));
  return { g, stress: (e) => solveLocal((s: number[]) => g(e, s), origin), range };
}

/** The ratio of stress to strain in each component at rest, or 1 where g has no slope there. */
export function stiffnessAtRest(g: Relation, n: number): number[] {
  const slopes = transpose(jacobian((pair: number[]) => g(pair.slice(0, n), pair.slice(n)))(zeros(2 * n))).map(norm);
  return slopes
    .slice(0, n)
    .map((slope, i) => slope / slopes[n + i])
    .map((ratio) => (ratio > 0 && ratio < Infinity ? ratio : 1));
}
