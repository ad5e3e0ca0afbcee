import { twinScrew, type TwinScrewOptions } from '../../src/physics.js';

export const table2 = { centreDistance: 26.2, barrelRadius: 15.425, profile: { radius: 15.275, gap: 0.2 } };
export const radians = (degrees: number) => (degrees * Math.PI) / 180;

export const screws = ([around, between, radial]: number[], more: Partial<TwinScrewOptions> = {}) =>
  twinScrew({ ...table2, elements: { around, between, radial }, ...more });

/** The area of two overlapping discs. */
export function barrelArea({ centreDistance: C, barrelRadius: R } = table2): number {
  return 2 * R ** 2 * (Math.PI - Math.acos(C / 2 / R)) + C * Math.sqrt(R ** 2 - C ** 2 / 4);
}

/** Booy (1978): the area of a screw with n flights. */
export function screwArea(R = 15.275, a = 26, n = 2): number {
  const psi = Math.acos(a / 2 / R);
  const tip = Math.PI / n - 2 * psi;
  return n * (psi * a ** 2 - a * R * Math.sin(psi)) + (n / 2) * tip * (R ** 2 + (a - R) ** 2);
}

export const lobes = (count: number, mean: number, depth: number) =>
  Array.from({ length: 361 }, (_, k) => {
    const r = mean + depth * Math.cos(count * radians(k));
    return [r * Math.cos(radians(k)), r * Math.sin(radians(k))];
  });
