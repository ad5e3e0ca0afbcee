/** Rounded to significant digits, without trailing zeros. Whole numbers below 10⁹ stay exact, as they may be counts. */
export function formatNumber(x: number, digits = 6): string {
  if (!Number.isFinite(x) || (Number.isInteger(x) && Math.abs(x) < 1e9)) return String(x);
  const rounded = Number(x.toPrecision(digits));
  return Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6 ? String(rounded) : scientific(rounded);
}

export const scientific = (x: number): string => x.toExponential().replace('e+', 'e');

/** The largest of 1, 2 or 5 times a power of ten that does not exceed `x`. */
export function roundDown(x: number): number {
  const [mantissa, exponent] = x.toExponential(9).split('e').map(Number);
  const leading = [5, 2].find((digit) => mantissa >= digit) ?? 1;
  return Number(`${leading}e${exponent}`);
}

/** Round numbers in [low, high], at most `count` + 1 of them. */
export function ticks(low: number, high: number, count: number): number[] {
  let step = roundDown((high - low) / count);
  if ((high - low) / step > count + 1e-9) step = roundDown(2.5 * step);
  const first = Math.ceil(low / step - 1e-9);
  const last = Math.floor(high / step + 1e-9);
  return Array.from({ length: last - first + 1 }, (_, k) => Number(((first + k) * step).toPrecision(14)));
}

/** A format for the ticks of a linear axis: one notation for all, and no digit of theirs lost. */
export function tickFormat(low: number, high: number): (x: number) => string {
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const plain = largest >= 1e-3 && largest < 1e6;
  return (x) => {
    const rounded = Number(x.toPrecision(14));
    return plain || x === 0 ? String(rounded) : scientific(rounded);
  };
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
