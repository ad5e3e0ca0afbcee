// The law of a beam's cross-section. Local axis 1 runs along the beam; axes 2 and 3 lie in the section.
import { grad } from '../transforms/derivatives.js';
import { InputError, unknownName } from '../transforms/errors.js';
import * as is from '../transforms/schema.js';
import { described, type Description, type Values } from './parameters.js';

export interface SectionDefinition<P extends Values> extends Description<P> {
  /** Per unit length, of `strain` = (stretch, shear 2, shear 3) and `curvature` = (twist, about 2, about 3). */
  energy(strain: number[], curvature: number[], p: P): number;
  /** The parameters that act as loads, such as a change of temperature. They are multiplied by the load factor. */
  loads?: readonly string[];
}

/** The law of a beam's cross-section, as `section` makes it. */
export type Section<P extends Values = Values> = { kind: 'section'; name: string } & SectionDefinition<P>;

/** An elastic cross-section of a beam or rod. */
export function section<P extends Values>(definition: SectionDefinition<P>): Section<P> {
  const law = described('section', definition, 'energy', { loads: is.optional(is.list(is.text)) });
  for (const name of law.loads ?? [])
    if (!Object.hasOwn(law.parameters, name)) throw unknownName('parameter', name, Object.keys(law.parameters));
  return law;
}

/** The force and moment in the section's own axes. It may be called inside a term. */
export function resultants<P extends Values>(
  law: Pick<Section<P>, 'energy'>,
  strain: number[],
  curvature: number[],
  p: P,
): { force: number[]; moment: number[] } {
  if (typeof law?.energy !== 'function')
    throw new InputError('resultants needs a section law, as section(…) makes it.');
  const [force, moment] = grad((both: number[][]) => law.energy(both[0], both[1], p))([strain, curvature]);
  return { force, moment };
}
