// A deformable body as a problem: any solid law, on a mesh or on splines.
import { isSmallStrain } from '../../../laws/solid.js';
import * as is from '../../../transforms/schema.js';
import { type Problem, problem } from '../../assembly/problem.js';
import { warnerFor } from '../../solvers/context.js';
import { broken } from '../../spaces/discontinuous.js';
import type { Space } from '../../spaces/space.js';
import { bodyOf } from './elements.js';
import { pressureGuide } from './guide.js';
import { contact, load } from './loads.js';
import { material, type SolidMaterial } from './material.js';
import { bulkModulus, isNearlyIncompressible, shearModulus } from './moduli.js';
import { type SolidFields, type SolidOptions, solidOptions, type SolidParameters } from './options.js';
import { assignLaws } from './regions.js';
import { resultsOf, type SolidResults } from './results.js';
import { axisSupports, support } from './supports.js';
import { turningTest } from './turning.js';

/** The problem of a deformable body, and its results. */
export interface Solid extends SolidResults {
  problem: Problem<SolidFields, SolidParameters>;
  /** The space of the displacement `u`. */
  space: Space;
  materials: SolidMaterial[];
}

/** A deformable body of any solid law, on a mesh or on splines. */
export function solid(options: SolidOptions): Solid {
  is.check(solidOptions, options, 'The options of solid');
  const warn = warnerFor(options);
  const body = bodyOf(options, warn);
  const { space, kinematics } = body;
  const { parts, partOf } = assignLaws(space.domain, options);
  // The pressure jumps where the law does.
  const pressure = body.pressure && broken(body.pressure, partOf);
  const laws = parts.map(({ law }) => law);
  const smallStrain = laws.every(isSmallStrain);
  const mayLock = !pressure && kinematics !== 'plane-stress';
  const locking = mayLock && space.degree === 1 && laws.find(isNearlyIncompressible);
  if (locking)
    warn(
      `Linear elements lock, and are far too stiff, with ${locking.name}, which is nearly incompressible. Set mixed=true.`,
    );

  const materials = parts.map(({ law, on }, k) =>
    material({ law, on: on(2 * space.degree) }, k, kinematics, !!pressure),
  );
  const guides = materials
    .filter(({ law }) => mayLock && !isSmallStrain(law) && isNearlyIncompressible(law))
    .map(({ law, term }) => pressureGuide(term.on, kinematics, bulkModulus(law)));
  const supports = (options.supports ?? []).map((given, k) => support(body, given, k));
  const loads = (options.loads ?? []).map((given, k) => load(body, given, k, smallStrain));
  const contacts = (options.contact ?? []).map((given, k) =>
    contact(body, given, k, Math.max(...laws.map((law) => shearModulus(law)))),
  );
  const turns = turningTest(kinematics);
  const built: Solid['problem'] = problem<SolidFields, SolidParameters>({
    fields: {
      u: { space, components: space.domain.dimension },
      ...(pressure && { pressure: { space: pressure }, dilatation: { space: pressure } }),
    } as SolidFields,
    parameters: {
      materials: laws.map((law) => law.parameters),
      supports: supports.map(({ numbers }) => numbers),
      loads: loads.map(({ numbers }) => numbers),
      contact: contacts.map(({ numbers }) => numbers),
    },
    terms: [...[...materials, ...contacts].map(({ term }) => term), ...loads.flatMap(({ terms }) => terms), ...guides],
    prescribed: [...supports.map(({ prescribed }) => prescribed), ...axisSupports(body)],
    ...(!smallStrain && { leaps: (from, to) => turns(built, from, to) }),
  });
  return {
    problem: built,
    space,
    materials,
    ...resultsOf(built, body, { materials, contacts, supportCount: supports.length }, warn),
  };
}
