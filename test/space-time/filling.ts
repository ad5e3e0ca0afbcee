import { filling } from '../../examples/two-phase/_step.js';
import { twoPhaseFlow, type TwoPhaseState } from '../../src/physics.js';

const CELLS = 10;
const H = 0.2 / CELLS;

export const fill = (dt: number, layers?: number, duration = 0.3): TwoPhaseState =>
  twoPhaseFlow({ ...filling(CELLS, 0.5), layers, duration, steps: Math.round(duration / dt) });

/** The root of the mean squared distance between two fronts, in cell widths. */
export function frontGap(state: TwoPhaseState, reference: TwoPhaseState): number {
  const gaps = [...reference.fields.levelSet].flatMap((phi, a) =>
    Math.abs(phi) < H ? state.fields.levelSet[a] - phi : [],
  );
  return Math.hypot(...gaps) / Math.sqrt(gaps.length) / H;
}
