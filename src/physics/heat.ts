import { aLaw, type Law } from '../../laws/law.js';
import { InputError } from '../../transforms/errors.js';
import { dot } from '../../transforms/math/tensor.js';
import * as is from '../../transforms/schema.js';
import { placeShape } from '../assembly/schemas.js';
import type { Term } from '../assembly/terms.js';

/** The weak form k(T) ∇T · ∇v of the field `T`. The law's parameters are the problem's `material`. */
export function conduction(law: Law, on?: Term['on']): Term<{ T: object }, { material: Law['parameters'] }> {
  is.check(aLaw, law, 'The first argument of conduction');
  is.check(placeShape.on, on, 'The second argument of conduction');
  if (law.kind !== 'conductivity')
    throw new InputError(`Heat conduction needs a conductivity law, but ${law.name} is of the kind ${law.kind}.`);
  return {
    on,
    weak: ({ T }, { T: v }, { parameters }) => law.conductivity(T.value, parameters.material) * dot(T.grad, v.grad),
  };
}
