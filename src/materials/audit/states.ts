// The states that a solid law is audited at: seeded random ones, and those where special cases hide.
import { type Numbers, numbersOf, type Values } from '../../../laws/parameters.js';
import { type Hyperelastic, type Inelastic, isSmallStrain, type SolidLaw } from '../../../laws/solid.js';
import { consistentTangent } from '../../../laws/stress.js';
import { InputError } from '../../../transforms/errors.js';
import { rotationFromVector } from '../../../transforms/math/rotations.js';
import { matrixOf } from '../../../transforms/math/shape.js';
import { add, identity, matmul, type Matrix, scale, transpose } from '../../../transforms/math/tensor.js';
import { randomStream } from '../../linalg/random.js';

export interface SolidTrial {
  label: string;
  F: Matrix;
  /** The internal variables before the step, which takes unit time. */
  before: Values;
}

export const ROTATION = rotationFromVector([0.4, -0.7, 0.5]);

export const sizeOf = (value: Numbers): number => Math.hypot(...numbersOf(value));

export const distance = (a: Numbers, b: Numbers): number => {
  const other = numbersOf(b);
  return Math.hypot(...numbersOf(a).map((x, i) => x - other[i]));
};

export const strained = (amount: number, direction: Matrix): Matrix => add(identity(3), scale(amount, direction));

export const randomDirection = (random: () => number): Matrix => matrixOf(3, 3, () => 2 * random() - 1);

const diagonal = (...entries: number[]): Matrix => matrixOf(3, 3, (i, j) => (i === j ? entries[i] : 0));

const UNIAXIAL = diagonal(1, -0.4, -0.4);

/** ∂P/∂F of the virgin material. */
export const virginTangent = (law: SolidLaw, F = identity(3)): Matrix[][] =>
  consistentTangent(law)(F, law.state, law.parameters, 1);

function holds(test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    if (error instanceof InputError) throw error;
    return false;
  }
}

/**
 * Whether F lies where several smooth pieces meet, as taut and slack fibres do, and has the tangent of one of them.
 * That tangent then holds in a whole cone of directions, whereas a shortcut's holds in next to none.
 */
export function isSwitch(law: SolidLaw, F: Matrix): boolean {
  const random = randomStream(3);
  const here = virginTangent(law, F);
  const gaps = Array.from({ length: 200 }, (_, k) => {
    // Few random directions change all three stretches one way, which a split into tension and compression needs.
    const dilation = k < 20 ? 3 * (-1) ** k : 0;
    const direction = scale(dilation ? 1 / 4 : 1, add(randomDirection(random), scale(dilation, identity(3))));
    const [near, far] = [1e-3, 2e-3].map((step) => numbersOf(virginTangent(law, add(F, scale(step, direction)))));
    return distance(
      near.map((x, i) => 2 * x - far[i]),
      here,
    );
  }).sort((a, b) => a - b);
  return gaps[6] < 0.02 * gaps[190] && gaps[190] > 1e-4 * sizeOf(here);
}

/** Halves the strain until twice as much is still within the law's range, and the stiffness is not extreme. */
function withinRange(law: Hyperelastic, direction: Matrix): Matrix {
  let amount = isSmallStrain(law) ? 0.01 : 0.25;
  const isTame = (): boolean =>
    [1, 1.5].every((margin) => Number.isFinite(law.energy(strained(margin * amount, direction), law.parameters))) &&
    !(sizeOf(virginTangent(law, strained(amount, direction))) > 1e4 * sizeOf(virginTangent(law)));
  while (amount > 1e-4 && !holds(isTame)) amount /= 2;
  return strained(amount, direction);
}

/** The uniaxial strain at which the tangent first differs much from that at rest: for plasticity, the onset of yield. */
export function onsetOf(law: Inelastic): number {
  const isLinear = (amount: number): boolean =>
    holds(
      () =>
        distance(virginTangent(law, strained(amount, UNIAXIAL)), virginTangent(law)) <=
        0.05 * sizeOf(virginTangent(law)),
    );
  let high = 1e-7;
  while (isLinear(high)) {
    high *= 2;
    if (high > 0.06) return 0.01;
  }
  let low = high / 2;
  for (let k = 0; k < 50; k++) {
    const middle = (low + high) / 2;
    if (isLinear(middle)) low = middle;
    else high = middle;
  }
  return low;
}

export function trialsOf(law: SolidLaw): SolidTrial[] {
  const random = randomStream(1);
  const directions: [string, Matrix][] = [
    ['two equal stretches', UNIAXIAL],
    ['two equal stretches on turned axes', matmul(matmul(ROTATION, diagonal(-0.8, 0.5, 0.5)), transpose(ROTATION))],
    ['three equal stretches', identity(3)],
    ['simple shear', matrixOf(3, 3, (i, j) => Number(i === 0 && j === 1))],
    ...[1, 2, 3].map((k): [string, Matrix] => [`random deformation ${k}`, randomDirection(random)]),
  ];
  const virgin = (label: string, F: Matrix): SolidTrial => ({ label, F, before: law.state });
  const rest = virgin('the identity', identity(3));
  if (law.kind === 'hyperelastic')
    return [rest, ...directions.map(([label, direction]) => virgin(label, withinRange(law, direction)))];

  const onset = onsetOf(law);
  const amount = Math.min(4 * onset, 0.2);
  const trials = [
    rest,
    virgin('half the strain at yield', strained(onset / 2, UNIAXIAL)),
    virgin('yield onset', strained(onset, UNIAXIAL)),
    ...directions.map(([label, direction]) => virgin(label, strained(amount, direction))),
  ];
  const loading = directions.at(-1)![1];
  // If this step fails, so does the last trial above, which reports it.
  holds(() => {
    const { state: before } = law.respond(strained(amount, loading), law.state, law.parameters, 1);
    return (
      0 <
      trials.push(
        { label: 'a step without strain after loading', F: strained(amount, loading), before },
        { label: 'unloading', F: strained(0.9 * amount, loading), before },
        { label: 'loading in a new direction', F: strained(amount, randomDirection(random)), before },
      )
    );
  });
  return trials;
}
