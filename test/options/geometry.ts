import * as fem from 'pistou/fem';
import * as splines from 'pistou/splines';

const mesh = fem.lineMesh({ divisions: 1 });
const square = splines.rectangle();
const domain = splines.splineDomain(square);
const space = splines.splines(domain, { degree: 1 });
const row = (y) => [0, 1].map((x) => [x, y]);

export const calls = {
  'pistou/fem lineMesh': (extra) => fem.lineMesh({ divisions: 1, ...extra }),
  'pistou/fem rectangleMesh': (extra) => fem.rectangleMesh({ divisions: 1, ...extra }),
  'pistou/fem boxMesh': (extra) => fem.boxMesh({ divisions: 1, ...extra }),
  'pistou/fem withDegree': (extra) => fem.withDegree(mesh, 2, extra),
  'pistou/fem withGroup': (extra) => fem.withGroup(mesh, 'a', { cells: () => true, ...extra }),
  'pistou/fem joinMeshes': (extra) => fem.joinMeshes({ a: mesh, ...extra }),
  'pistou/fem directSolver': (extra) => fem.directSolver(extra),
  'pistou/fem iterativeSolver': (extra) => fem.iterativeSolver(extra),
  'pistou/fem sparseMatrix': (extra) => fem.sparseMatrix({ rows: 1, triplets: [], ...extra }),
  'pistou/splines patch': (extra) => splines.patch({ ...square, ...extra }),
  'pistou/splines multipatch': (extra) => splines.multipatch({ patches: [square], groups: new Map(), ...extra }),
  'pistou/splines multipatch patches': (extra) => splines.multipatch([{ ...square, ...extra }]),
  'pistou/splines rectangle': (extra) => splines.rectangle(extra),
  'pistou/splines box': (extra) => splines.box(extra),
  'pistou/splines arc': (extra) => splines.arc(extra),
  'pistou/splines circle': (extra) => splines.circle(extra),
  'pistou/splines disc': (extra) => splines.disc(extra),
  'pistou/splines annulus': (extra) => splines.annulus({ inner: 1, outer: 2, ...extra }),
  'pistou/splines refine': (extra) => splines.refine(square, extra),
  'pistou/splines fitCurve': (extra) => splines.fitCurve(row(0), extra),
  'pistou/splines fitSurface': (extra) => splines.fitSurface([row(0), row(1)], extra),
  'pistou/splines splineDomain': (extra) => splines.splineDomain(square, extra),
  'pistou/splines splineDomain groups': (extra) =>
    splines.splineDomain(square, { groups: { a: { patches: [0], ...extra } } }),
  'pistou/splines splines': (extra) => splines.splines(domain, { degree: 1, ...extra }),
  'pistou/splines constrained': (extra) => splines.constrained(space, [], extra),
  'pistou/splines grevilleRegion': (extra) => splines.grevilleRegion(space, undefined, extra),
  'pistou/splines interfaceRegion': (extra) => splines.interfaceRegion(domain, undefined, 1, extra),
  'pistou/splines approximateC1': (extra) => splines.approximateC1(domain, { degree: 3, ...extra }),
  'pistou/splines exactC2': (extra) => splines.exactC2(domain, { degree: 5, ...extra }),
  'pistou/splines mixedDegree': (extra) => splines.mixedDegree(domain, { smoothness: 2, ...extra }),
  'pistou/splines withBoundary': (extra) => splines.withBoundary(space, [{ on: 'left', value: 0, ...extra }]),
  'pistou/splines scaledBoundary': (extra) => splines.scaledBoundary(square, { degree: 3, ...extra }),
};
