// The screws of Hinz, Helmig, Möller and Elgeti, Table 2. Units are N, mm, s and K, with angles in degrees.
import { InputError } from 'pistou';
import { crossWlf, withParameters } from 'pistou/laws';
import { type TwinScrew, twinScrew, type TwinScrewOptions } from 'pistou/physics';
import { readOutline } from 'pistou/splines';

/** `profile` names a file of points in place of Booy's profile. The barrel's radius is `radius` + `barrelGap`. */
export const geometry = {
  radius: 15.275,
  centreDistance: 26.2,
  screwGap: 0.2,
  barrelGap: 0.15,
  flights: 2,
  profile: '',
};

export const radians = (degrees: number): number => (degrees * Math.PI) / 180;

/** Their Table 6. */
export const polymer = withParameters(crossWlf, { D1: 5e7, tau: 0.0025, A1: 28.32 });

export function screwsOf(
  settings: typeof geometry & { elements: number[] },
  more: Partial<TwinScrewOptions> = {},
): TwinScrew {
  const { radius, centreDistance, screwGap, barrelGap, flights, profile, elements } = settings;
  if (elements.length !== 3) throw new InputError('"elements" are three counts: around, between and radial.');
  const [around, between, radial] = elements;
  return twinScrew({
    centreDistance,
    barrelRadius: radius + barrelGap,
    profile: profile ? readOutline(profile) : { radius, gap: screwGap, flights },
    elements: { around, between, radial },
    ...more,
  });
}
