// Dead loads on joints and along members.
import { InputError } from '../../../transforms/errors.js';
import { scale } from '../../../transforms/math/tensor.js';
import { givenKeys, refuseBoth } from '../conditions.js';
import { type BeamLoad, type BeamParameters, type BeamTerm, spaceVector } from './description.js';
import { type Layout, onePerJoint, type Station } from './layout.js';

/** The k-th load as parameters of the problem. */
export function loadParameters(load: BeamLoad, k: number): BeamParameters['loads'][number] {
  refuseBoth(`Load ${k}`, load, ['force'], ['traction']);
  refuseBoth(`Load ${k}`, load, ['moment'], ['couple']);
  const vector = (key: 'force' | 'traction' | 'moment' | 'couple'): number[] => {
    const value = load[key];
    return typeof value === 'object' ? spaceVector(value, `The ${key} of load ${k}`) : [0, 0, 0];
  };
  return { force: vector(load.traction ? 'traction' : 'force'), couple: vector(load.moment ? 'moment' : 'couple') };
}

/** The points at which a load acts, and the share of it that each takes. */
function placeOf(load: BeamLoad, owner: string, layout: Layout): { stations: Station[]; share: number } {
  const { on, at, along, traction } = load;
  const places = givenKeys(load, ['on', 'at', 'along']);
  if (places.length > 1) throw new InputError(`${owner} takes "${places[0]}" or "${places[1]}", not both.`);
  if (traction && at !== undefined)
    throw new InputError(`${owner}: a traction cannot act at a joint. Name its members in "on".`);
  if (traction && along === undefined && (load.moment || load.couple))
    throw new InputError(`${owner} has a traction on members and a moment on joints. Give them as two loads.`);
  if (traction || along !== undefined) {
    const members = new Set(layout.members.along(on ?? along ?? 'all', owner));
    return { stations: layout.inner.filter(({ patch }) => members.has(patch)), share: 1 };
  }
  if (!places.length) throw new InputError(`${owner} needs either "at" or "along", or a group in "on".`);
  if (typeof on === 'object')
    throw new InputError(`${owner}: only a traction acts on the numbers of members. A position goes in "at".`);
  const stations = onePerJoint(layout.atEnds(layout.members.endsAt(on ?? at!, owner)));
  return { stations, share: on === undefined ? 1 : 1 / stations.length };
}

/** The k-th load. With a `quaternion`, the first equation of the rotation is its length and takes no load. */
export function loadTerm(given: BeamLoad, k: number, layout: Layout, quaternion: boolean): BeamTerm {
  const { stations, share } = placeOf(given, `Load ${k}`, layout);
  const varying = typeof given.traction === 'function' ? given.traction : undefined;
  if (varying) {
    const { x } = layout.members.ends[2 * stations[0].patch];
    const { length } = Object(varying([...x]));
    if (length !== 3) throw new InputError(`The traction of load ${k} must return three numbers.`);
  }
  return {
    on: layout.region(`load ${k}`, stations),
    strong(_, { x, parameters, load }) {
      const { force, couple } = parameters.loads[k];
      return {
        displacement: scale(-load * share, varying ? varying(x) : force),
        rotation: scale(-load * share, quaternion ? [0, ...couple] : couple),
      };
    },
  };
}
