// Results that stay the same for all inputs near the point, such as k · t for a data point t = 0, or exp x once it has
// overflowed. They have no derivative to pass on, so a later infinite slope cannot turn theirs into 0 · ∞.
import { type Dual, passive, primal, type Scalar, tagOf } from './number.js';

/** Functions that level off at a number other than zero, which they reach in doubles long before their slope is zero. */
const LEVEL_BEYOND: Record<string, (x: number) => boolean> = {
  'Math.tanh': (x) => Math.abs(x) > 350,
  'Math.expm1': (x) => x < -700,
};

/** Functions that are zero or infinite at a finite argument only by underflow or overflow. */
const EXPONENTIALS = new Set(['Math.exp', 'Math.expm1', 'Math.sinh', 'Math.cosh']);

const isFixed = (x: Scalar): boolean => tagOf(x) === 0;
const isExtreme = (x: Scalar): boolean => primal(x) === 0 || Math.abs(primal(x)) === Infinity;

/** Whether an operand moves off zero or infinity as the input moves, as x does in 1/x at 0. */
const movesOffExtreme = (x: Scalar): boolean => !isFixed(x) && isExtreme(x);

function isFlat(name: string, operands: Scalar[], result: Scalar): boolean {
  const [a] = operands;
  if (LEVEL_BEYOND[name]?.(primal(a))) return !movesOffExtreme(a);
  const isPower = name === '**' || name === 'Math.pow';
  if (isPower && isFixed(a) && primal(a) === 1) return true;
  if (!isExtreme(result)) return false;
  if (name === '*' && operands.some((x) => isFixed(x) && isExtreme(x))) return true;
  if (name === '/' && primal(result) === 0 && operands.some((x) => isFixed(x) && isExtreme(x))) return true;
  if (operands.some(movesOffExtreme)) return false;
  // A value may underflow before its slope does, as x² does at 1e-200.
  if (primal(result) === 0 && (result as Dual).slopes.some((slope) => primal(slope) !== 0)) return false;
  if (name === '*' || name === '/' || isPower || EXPONENTIALS.has(name)) return true;
  // An infinite sum is flat, but one that is zero has only cancelled.
  return (name === '+' || name === '-' || name === 'Math.hypot') && primal(result) !== 0;
}

/** The result of an operation, without derivatives if it is flat. */
export const flattened = (name: string, operands: Scalar[], result: Scalar): Scalar =>
  !isFixed(result) && isFlat(name, operands, result) ? passive(result) : result;
