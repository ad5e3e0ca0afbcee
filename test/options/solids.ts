import { rectangleMesh } from 'pistou/fem';
import { diagonalSection, linearElastic } from 'pistou/laws';
import { beams, bernoulliBeam, kirchhoffPlate, lattice, movingRod, rod, shell, solid } from 'pistou/physics';
import { rectangle, segment, splineDomain, splines } from 'pistou/splines';

const body = { mesh: rectangleMesh({ divisions: 1 }), law: linearElastic };
const frame = { members: segment([0, 0, 0], [1, 0, 0]), section: diagonalSection, supports: [] };
const bar = { from: [0, 0], to: [1, 0], section: diagonalSection };
const space = splines(splineDomain(rectangle()), { degree: 1 });
const sheet = { space, thickness: 1, young: 1, poisson: 0 };

/** The calls of a model's own options, and of the records of its supports and loads. */
const rowsOf = (model, options) => ({
  [`pistou/physics ${model.name}`]: (extra) => model({ ...options, ...extra }),
  [`pistou/physics ${model.name} supports`]: (extra) => model({ ...options, supports: [extra] }),
  [`pistou/physics ${model.name} loads`]: (extra) => model({ ...options, loads: [extra] }),
});

export const calls = {
  ...rowsOf(solid, body),
  ...rowsOf(beams, frame),
  ...rowsOf(rod, bar),
  ...rowsOf(movingRod, bar),
  ...rowsOf(shell, sheet),
  ...rowsOf(kirchhoffPlate, { space, stiffness: 1, poisson: 0 }),
  ...rowsOf(bernoulliBeam, { space, stiffness: 1 }),
  'pistou/physics beams varying': (extra) => beams({ ...frame, varying: { EA: extra } }),
  'pistou/physics lattice': (extra) => lattice('bcc', extra),
  'pistou/physics rod fluid': (extra) => rod({ ...bar, fluid: extra }),
  'pistou/physics solid contact': (extra) => solid({ ...body, contact: [{ on: 'left', distance: () => 1, ...extra }] }),
};
