/** Ten even samples of viridis (van der Walt and Smith, CC0), which keeps its order in grey and for the colour-blind. */
// prettier-ignore
const viridis = [
  [68, 1, 84], [72, 40, 120], [62, 73, 137], [49, 104, 142], [38, 130, 142],
  [31, 158, 137], [53, 183, 121], [110, 206, 88], [181, 222, 43], [253, 231, 37],
];

/** Red, green and blue in 0…255, for t in [0, 1]. */
export function ramp(t: number): number[] {
  const position = t * (viridis.length - 1);
  const k = Math.min(Math.floor(position), viridis.length - 2);
  return viridis[k].map((low, c) => Math.round(low + (position - k) * (viridis[k + 1][c] - low)));
}

export const rampColour = (t: number): string => `rgb(${ramp(t)})`;

export const rampGradient = (from = 0, to = 1): string =>
  `linear-gradient(to right, ${viridis.map((_, k) => rampColour(from + ((to - from) * k) / (viridis.length - 1)))})`;

// prettier-ignore
export const seriesColours = [
  '#2f74c0', '#e0702a', '#2e9a68', '#cc4257', '#8a63c9', '#b8961c', '#1fa2b8', '#d46bb0', '#94694a', '#7d8791',
];
