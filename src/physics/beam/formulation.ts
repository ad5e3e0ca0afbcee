// What a method of collocation supplies. The equations of `displacement` and `rotation` are the balance of forces and
// of moments, internal less external.
import { dot } from '../../../transforms/math/tensor.js';
import type { Field } from '../../assembly/terms.js';
import type { BeamFields, BeamFieldsAt, BeamPoint, BeamTerm, SectionState } from './description.js';
import type { Station } from './layout.js';

export interface Formulation {
  /** The field `rotation`, but for its space. The balance of moments takes its last three equations. */
  rotation: Omit<Field, 'space'> & { components: number };
  /** Its further fields. */
  fields: BeamFields;
  terms: BeamTerm[];
  section(fields: BeamFieldsAt, at: BeamPoint): SectionState;
  /** Terms that between them hold each collocation point once. */
  sampled: { term: BeamTerm; stations: Station[] }[];
}

/** −1 at the start of a member and 1 at its end. */
export const outward = ({ normal, geometry }: BeamPoint): number => (dot(normal, geometry.ds(1)) > 0 ? 1 : -1);
