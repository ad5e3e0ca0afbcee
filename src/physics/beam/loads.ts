import { InputError } from '../../../transforms/errors.js';
import { scale } from '../../../transforms/math/tensor.js';
import type { BeamLoad, BeamTerm } from './description.js';
import { type Layout, onePerJoint } from './layout.js';

/** The k-th load. With a `quaternion`, the first equation of the rotation is its length and takes no load. */
export function loadTerm({ at, along }: BeamLoad, k: number, layout: Layout, quaternion: boolean): BeamTerm {
  const owner = `Load ${k}`;
  if ((at === undefined) === (along === undefined)) throw new InputError(`${owner} needs either "at" or "along".`);
  const members = new Set(along === undefined ? [] : layout.members.along(along, owner));
  const stations =
    at === undefined
      ? layout.inner.filter(({ patch }) => members.has(patch))
      : onePerJoint(layout.atEnds(layout.members.endsAt(at, owner)));
  return {
    on: layout.region(`load ${k}`, stations),
    strong(_, { parameters, load }) {
      const { force, couple } = parameters.loads[k];
      return { displacement: scale(-load, force), rotation: scale(-load, quaternion ? [0, ...couple] : couple) };
    },
  };
}
