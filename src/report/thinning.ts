/** At most `count` of the indices below `length`, evenly spaced. The last is always kept, the first from two on. */
export function evenly(length: number, count: number): number[] {
  const kept = Math.min(length, count);
  if (kept === 1) return [length - 1];
  return Array.from({ length: kept }, (_, k) => Math.round((k * (length - 1)) / (kept - 1)));
}

/**
 * At most `count` indices of a series. Each run of neighbours keeps its lowest and highest value, so that no peak is
 * lost, and one gap if it has any.
 */
export function extremes(y: (number | null)[], count: number): number[] {
  if (y.length <= count) return y.map((_, i) => i);
  const bounds = evenly(y.length, Math.floor((count - 2) / 3) + 1);
  const kept = new Set([0, y.length - 1]);
  for (let run = 1; run < bounds.length; run++) {
    let low = -1;
    let high = -1;
    let gap = -1;
    for (let i = bounds[run - 1]; i < bounds[run]; i++) {
      const value = y[i];
      if (value === null) gap = i;
      else {
        if (low < 0 || value < y[low]!) low = i;
        if (high < 0 || value > y[high]!) high = i;
      }
    }
    for (const i of [low, high, gap]) if (i >= 0) kept.add(i);
  }
  return [...kept].sort((a, b) => a - b);
}
