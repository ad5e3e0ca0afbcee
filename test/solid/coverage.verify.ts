import { readdirSync } from 'node:fs';
import { boxMesh, readMesh, rectangleMesh, solve } from 'pistou/fem';
import { linearElastic, withParameters } from 'pistou/laws';
import { solid } from 'pistou/physics';
import { expect, test } from 'vitest';
import { builtInLaws } from '../../laws/catalogue.js';
import { isSolid } from '../../laws/solid.js';
import { boundaryFacets } from '../../src/geometry/facets.js';
import { makeGroup } from '../../src/geometry/groups.js';
import { measure } from '../../src/geometry/summary.js';
import { hasSharedData, sharedData } from '../requires.js';
import { error, mirrors, warnings } from './bodies.js';

const files = (hasSharedData ? ['gmsh', 'abaqus'] : []).flatMap((folder) =>
  readdirSync(sharedData(folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.(msh|inp)$/.test(name))
    .map((name) => `${folder}/${name}`),
);
const refused = { 'gmsh/petsc/surfacesphere_bin.msh': /surfaces in space/ };

test.skipIf(!hasSharedData).each(files)('%s takes a uniform strain', (file) => {
  warnings();
  const mesh = readMesh(sharedData(file));
  mesh.groups.set('skin', makeGroup(mesh, { facets: boundaryFacets(mesh) }));
  const law = withParameters(linearElastic, { E: 1, nu: 0 });
  const supports = [{ on: 'skin', displacement: (x, { load }) => x.map((xi, i) => (i ? 0 : load * xi)) }];
  if (refused[file]) return expect(() => solid({ mesh, law, supports })).toThrow(refused[file]);
  for (const mixed of [false, true]) {
    const part = solid({ mesh, law, supports, mixed });
    expect(error(part.strainEnergy(solve(part.problem).state), measure(mesh) / 2)).toBeLessThan(1e-6);
  }
});

/** The force of a unit bar that is stretched along x, with its third direction free or held. */
function force(law, kinematics, mixed, held) {
  const mesh = kinematics === '3d' ? boxMesh({ divisions: 1 }) : rectangleMesh({ divisions: 1 });
  const third = kinematics === '3d' ? ['back', ...(held ? ['front'] : [])] : [];
  const supports = [
    ...mirrors('left', 'bottom', ...third),
    { on: 'right', x: law.kinematics === 'small' ? 0.005 : 0.1 },
  ];
  const part = solid({ mesh, law, kinematics, mixed, supports });
  return part.reaction(solve(part.problem, { steps: 4 }).state, 'right')[0];
}

test.each(builtInLaws.filter(isSolid))('$name is the same in a plane as in three dimensions', (law) => {
  warnings();
  expect(error(force(law, 'plane-stress', false), force(law, '3d', false, false))).toBeLessThan(1e-7);
  expect(error(force(law, 'plane-strain', true), force(law, '3d', false, true))).toBeLessThan(1e-7);
});
