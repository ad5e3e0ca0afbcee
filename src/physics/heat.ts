import type { Law } from '../../laws/index.js';
import { InputError } from '../../transforms/errors.js';
import { dot } from '../../transforms/math/tensor.js';
import type { Term } from '../assembly/terms.js';

/** The weak form k(T) ∇T · ∇v of the field `T`. The law's parameters are the problem's `material`. */
export function conduction(law: Law, on?: Term['on']): Term<{ T: object }, { material: Law['parameters'] }> {
  if (law.kind !== 'conductivity')
    throw new InputError(`Heat conduction needs a conductivity law, but ${law.name} is of the kind ${law.kind}.`);
  return {
    on,
    weak: ({ T }, { T: v }, { parameters }) => law.conductivity(T.value, parameters.material) * dot(T.grad, v.grad),
  };
}
