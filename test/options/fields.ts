import { lagrange, lineMesh, problem, rectangleMesh } from 'pistou/fem';
import { fourier, newtonian } from 'pistou/laws';
import * as physics from 'pistou/physics';
import { circle, rectangle, segment, splineDomain, splines } from 'pistou/splines';

const { flow, strouhal } = physics;
const mesh = rectangleMesh({ divisions: 1, degree: 2 });
const fluid = (options) =>
  flow({ velocity: lagrange(mesh), pressure: lagrange(mesh, 1), fluid: newtonian, supports: [], ...options });

const phase = { density: 1, viscosity: 1 };
const twoPhase = (options) =>
  physics.twoPhaseFlow({ mesh, inside: phase, outside: phase, levelSet: () => 1, duration: 1, steps: 1, ...options });
const profile = { radius: 15.275, gap: 0.2 };
const screws = (options) => physics.twinScrew({ centreDistance: 26.2, barrelRadius: 15.425, profile, ...options });
const space = splines(splineDomain(rectangle()), { degree: 2 });
const equation = (u) => u.value;
const line = lineMesh({ divisions: 1 });
const supports = [{ on: [0] }];
const bar = physics.truss({ mesh: line, supports });
const data = { strain: [1], stress: [1] };
const law = { stress: (strain) => strain };

export const calls = {
  'pistou/physics flow': (extra) => fluid(extra),
  'pistou/physics flow supports': (extra) => fluid({ supports: [{ on: 'top', ...extra }] }),
  'pistou/physics flow loads': (extra) => fluid({ loads: [{ source: 1, ...extra }] }),
  'pistou/physics flow boundaries': (extra) => fluid({ boundaries: [{ on: 'top', ...extra }] }),
  'pistou/physics flow heat': (extra) => fluid({ heat: { conductivity: fourier, capacity: 1, ...extra } }),
  'pistou/physics flow sliding': (extra) => fluid({ sliding: { on: ['top'], ...extra } }),
  'pistou/physics strouhal': (extra) => strouhal([], [], { length: 1, speed: 1, ...extra }),
  'pistou/physics twoPhaseFlow': (extra) => twoPhase(extra),
  'pistou/physics twoPhaseFlow inside': (extra) => twoPhase({ inside: { ...phase, ...extra } }),
  'pistou/physics twoPhaseFlow supports': (extra) => twoPhase({ supports: [{ on: 'top', ...extra }] }),
  'pistou/physics twoPhaseFlow loads': (extra) => twoPhase({ loads: [extra] }),
  'pistou/physics twinScrew': (extra) => screws(extra),
  'pistou/physics twinScrew profile': (extra) => screws({ profile: { ...profile, ...extra } }),
  'pistou/physics twinScrew elements': (extra) => screws({ elements: extra }),
  'pistou/physics twinScrew twist': (extra) => screws({ twist: extra }),
  'pistou/physics twinScrew melt': (extra) => screws({ elements: { around: 4, between: 2, radial: 1 } }).melt(extra),
  'pistou/physics parameterize': (extra) => physics.parameterize([circle()], extra),
  'pistou/physics sweep': (extra) => physics.sweep(rectangle(), { length: 1, ...extra }),
  'pistou/physics collocation': (extra) => physics.collocation({ space, equation, ...extra }),
  'pistou/physics collocation supports': (extra) => physics.collocation({ space, equation, supports: [extra] }),
  'pistou/physics collocation loads': (extra) => physics.collocation({ space, equation, loads: [extra] }),
  'pistou/physics loadFittedBreaks': (extra) => physics.loadFittedBreaks(segment([0], [1]), () => 1, extra),
  'pistou/physics biharmonic': (extra) => physics.biharmonic({ space, ...extra }),
  'pistou/physics biharmonic supports': (extra) => physics.biharmonic({ space, supports: [extra] }),
  'pistou/physics biharmonic loads': (extra) => physics.biharmonic({ space, loads: [extra] }),
  'pistou/physics smoothCollocation': (extra) => physics.smoothCollocation(extra),
  'pistou/physics weakCoupling': (extra) =>
    physics.weakCoupling(problem({ fields: { u: { space } }, terms: [] }), extra),
  'pistou/physics truss': (extra) => physics.truss({ mesh: line, supports, ...extra }),
  'pistou/physics truss supports': (extra) => physics.truss({ mesh: line, supports: [extra] }),
  'pistou/physics truss loads': (extra) => physics.truss({ mesh: line, supports, loads: [extra] }),
  'pistou/physics truss constraints': (extra) => physics.truss({ mesh: line, supports, constraints: [extra] }),
  'pistou/physics directorBeam': (extra) => physics.directorBeam({ mesh: line, supports, ...extra }),
  'pistou/physics continuum': (extra) => physics.continuum({ mesh, supports, ...extra }),
  'pistou/physics solveWithLaw': (extra) => physics.solveWithLaw(bar, law, extra),
  'pistou/physics solveWithLaw manifold': (extra) => physics.solveWithLaw(bar, { ...law, ...extra }),
  'pistou/physics solveOnManifold': (extra) => physics.solveOnManifold(bar, law, extra),
  'pistou/physics solveFixedData': (extra) => physics.solveFixedData(bar, data, extra),
  'pistou/physics solveByEnumeration': (extra) => physics.solveByEnumeration(bar, data, extra),
  'pistou/physics solveNearest': (extra) => physics.solveNearest(bar, data, extra),
};
