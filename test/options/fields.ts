import { lagrange, rectangleMesh } from 'pistou/fem';
import { fourier, newtonian } from 'pistou/laws';
import { flow, strouhal } from 'pistou/physics';

const mesh = rectangleMesh({ divisions: 1, degree: 2 });
const fluid = (options) =>
  flow({ velocity: lagrange(mesh), pressure: lagrange(mesh, 1), fluid: newtonian, supports: [], ...options });

export const calls = {
  'pistou/physics flow': (extra) => fluid(extra),
  'pistou/physics flow supports': (extra) => fluid({ supports: [{ on: 'top', ...extra }] }),
  'pistou/physics flow loads': (extra) => fluid({ loads: [{ source: 1, ...extra }] }),
  'pistou/physics flow boundaries': (extra) => fluid({ boundaries: [{ on: 'top', ...extra }] }),
  'pistou/physics flow heat': (extra) => fluid({ heat: { conductivity: fourier, capacity: 1, ...extra } }),
  'pistou/physics flow sliding': (extra) => fluid({ sliding: { on: ['top'], ...extra } }),
  'pistou/physics strouhal': (extra) => strouhal([], [], { length: 1, speed: 1, ...extra }),
};
