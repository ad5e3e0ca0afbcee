// Special functions, to rounding and with derivatives of any order.
import { derivativeOrder, detached, perturbation } from '../intrinsics.js';
import { reciprocalFactorials } from './series.js';
import { requireNumber, sumOf } from './shape.js';

const TWO_OVER_ROOT_PI = 2 / Math.sqrt(Math.PI);

/** Σ coefficients[k] xᵏ */
function polynomial(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let k = coefficients.length - 1; k >= 0; k--) sum = coefficients[k] + x * sum;
  return sum;
}

const table = (length: number, entry: (k: number) => number): readonly number[] =>
  Object.freeze(Array.from({ length }, (_, k) => entry(k)));

/** erf x = 2/√π Σ (−1)ᵏ x²ᵏ⁺¹/(k! (2k + 1)) */
const ERF_SERIES = table(18, (k) => (TWO_OVER_ROOT_PI * (-1) ** k * reciprocalFactorials[k]) / (2 * k + 1));
const STEP = 0.5;
const GAUSSIAN_AT_STEPS = table(12, (k) => Math.exp(-(((k + 1) * STEP) ** 2)));

/**
 * erfc x = (x e^(−x²)/π) ∫ e^(−t²)/(t² + x²) dt by the trapezoidal rule, with the residue of the poles at ±ix taken
 * off. For 0 < x < π/STEP the error is of the order of exp(−π²/STEP²), which is 7e-18.
 */
function complement(x: number): number {
  const sum = sumOf(GAUSSIAN_AT_STEPS.length, (k) => GAUSSIAN_AT_STEPS[k] / (((k + 1) * STEP) ** 2 + x * x));
  const integral = STEP * (2 * sum + 1 / (x * x));
  return (x * Math.exp(-x * x) * integral) / Math.PI - 2 / (Math.exp((2 * Math.PI * x) / STEP) - 1);
}

function erfValue(x: number): number {
  const size = Math.abs(x);
  if (size < 1) return x * polynomial(ERF_SERIES, x * x);
  return Math.sign(x) * (size > 6 ? 1 : 1 - complement(size));
}

/** The error function, 2/√π ∫₀ˣ exp(−t²) dt. */
export function erf(x: number): number {
  requireNumber('erf', x);
  // Beyond 30 the value is ±1 and every derivative has underflowed.
  const at = Math.max(-30, Math.min(30, detached(x)));
  const change = perturbation(x);
  let sum = erfValue(at);
  // The derivatives of g = erf′ follow from g′ = −2 x g.
  let previous = 0;
  let derivative = derivativeOrder() > 0 ? TWO_OVER_ROOT_PI * Math.exp(-at * at) : 0;
  for (let k = 1; k <= derivativeOrder(); k++) {
    sum += derivative * reciprocalFactorials[k] * change ** k;
    const next = -2 * (at * derivative + (k - 1) * previous);
    previous = derivative;
    derivative = next;
  }
  return sum;
}

/** B₂, B₄, … B₁₆ */
const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6, -3617 / 510];
const STIRLING_SERIES = table(BERNOULLI.length, (k) => BERNOULLI[k] / ((2 * k + 2) * (2 * k + 1)));
const STIRLING_FROM = 10;
const EULER_GAMMA = 0.5772156649015329;

/** ζ(s) − 1, by the Euler–Maclaurin formula from the term 16⁻ˢ on. */
function zetaLessOne(s: number): number {
  const last = 16;
  let sum = last ** (1 - s) / (s - 1) + last ** -s / 2;
  let rising = s;
  BERNOULLI.forEach((bernoulli, k) => {
    sum += bernoulli * reciprocalFactorials[2 * k + 2] * rising * last ** (-s - 2 * k - 1);
    rising *= (s + 2 * k + 1) * (s + 2 * k + 2);
  });
  for (let n = last - 1; n > 1; n--) sum += n ** -s;
  return sum;
}

/** log Γ(2 + z) = (1 − γ) z + Σ (−z)ᵏ (ζ(k) − 1)/k, divided by z. It keeps the relative accuracy at the zeros 1 and 2. */
const LGAMMA_SERIES = table(32, (k) => (k === 0 ? 1 - EULER_GAMMA : ((-1) ** (k + 1) * zetaLessOne(k + 1)) / (k + 1)));

function lgammaOfPositive(x: number): number {
  const nearest = Math.round(x);
  if (nearest >= STIRLING_FROM + 1) {
    const tail = polynomial(STIRLING_SERIES, (1 / x) ** 2) / x;
    return (x - 0.5) * (Math.log(x) - 1) + (0.5 * Math.log(2 * Math.PI) - 0.5) + tail;
  }
  // Γ(x + 1) = x Γ(x) leads from Γ(2 + z) to Γ(x).
  const z = x - nearest;
  const nearTwo = z * polynomial(LGAMMA_SERIES, z);
  if (nearest < 2) return nearTwo - Math.log1p(z) - (nearest === 0 ? Math.log(x) : 0);
  let product = 1;
  for (let k = 2; k < STIRLING_FROM; k++) product *= k < nearest ? k + z : 1;
  return nearTwo + Math.log(product);
}

/** log |Γ(x)|. It is Infinity at 0 and the negative whole numbers. */
export function lgamma(x: number): number {
  requireNumber('lgamma', x);
  const isNegative = detached(x) < 0;
  const positive = lgammaOfPositive(isNegative ? -x : x);
  if (!isNegative) return positive;
  // Γ(x) Γ(−x) = −π/(x sin πx). The whole part of x is taken off before the sine, where that is exact.
  const fraction = x - Math.round(x);
  const sine = Math.sin(Math.PI * (detached(fraction) < 0 ? -fraction : fraction));
  return Math.log(Math.PI / sine) - Math.log(-x) - positive;
}
