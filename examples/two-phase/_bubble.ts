import { InputError } from 'pistou';

/** The fluids of the first case of Hysing et al. (2009). */
export const fluids = { inside: { density: 100, viscosity: 1 }, outside: { density: 1000, viscosity: 10 } };

/** The number of slabs. Without a `dt`, a slab lasts two cell widths. */
export function slabsFor({ cells, time, dt }: { cells: number; time: number; dt: number }): number {
  if (!(time > 0 && dt >= 0)) throw new InputError('The time must be positive, and dt positive or 0 for the default.');
  return Math.max(1, Math.ceil(time / (dt || 2 / cells) - 1e-9));
}
