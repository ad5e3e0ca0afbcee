import { positive } from '../parameters.js';
import { viscosity } from '../transport.js';

/** A polymer melt: Cross's shear thinning, with a Williams–Landel–Ferry shift that stops at `Tref`. */
export const crossWlf = viscosity({
  name: 'cross-wlf',
  parameters: { D1: 1.2e8, tau: 0.025, n: 0.29, A1: 28.3, A2: 51.6, Tref: 263.15, restRate: 1e-6 },
  bounds: { D1: positive, tau: positive, n: { above: 0, max: 1 }, A1: positive, A2: positive, restRate: positive },
  units: { D1: 'MPa s', tau: 'MPa', n: '1', A1: '1', A2: 'K', Tref: 'K', restRate: '1/s' },
  viscosity(shearRateSquared, T, { D1, tau, n, A1, A2, Tref, restRate }) {
    const excess = Math.max(T - Tref, 0);
    const eta0 = D1 * Math.exp((-A1 * excess) / (A2 + excess));
    return eta0 / (1 + ((eta0 / tau) ** 2 * (shearRateSquared + restRate ** 2)) ** ((1 - n) / 2));
  },
});
