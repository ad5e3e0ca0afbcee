// Bit operations drop the fraction of a number, and with it the derivative. On a differentiated value they are nearly
// always a mistake, such as `(J - 1) ^ 2` for a square. Both modes refuse them by this one rule.

/** Whether `x op right` is one of JavaScript's idioms for rounding towards zero, such as `x | 0`. */
export const isTruncation = (symbol: string, right: unknown): boolean =>
  right === 0 && symbol !== '^' && symbol !== '&';

export const bitOperationRefusal = (symbol: string): string =>
  `${symbol} works on the bits of whole numbers, and loses the derivative of this value. A power is written **. ` +
  'If bits are meant, round first, as with Math.floor.';
