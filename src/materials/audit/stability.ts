// Where a solid law loses stability. That can be true to the material, so it is a warning and no fault.
import { CholeskyDecomposition } from 'ml-matrix';
import { isSmallStrain, type SolidLaw } from '../../../laws/solid.js';
import { isRetriable } from '../../../transforms/errors.js';
import { matrixOf } from '../../../transforms/math/shape.js';
import { type Matrix, sym } from '../../../transforms/math/tensor.js';
import { drive } from '../drive/driver.js';
import { type Loading, testPath } from '../drive/paths.js';
import { deformationOf, OUTPUT, type Point, pointOf } from '../drive/point.js';
import { packed } from '../kernel.js';
import { onsetOf, sizeOf, virginTangent } from './states.js';
import { short } from './verdict.js';

const PAIRS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
];
const STEPS = 100;

const isPositive = (A: Matrix): boolean => new CholeskyDecomposition(sym(A)).isPositiveDefinite();

/** The first strain on a path at which `isStable` fails, or equilibrium is lost. */
function firstUnstable(
  point: Point,
  loading: Loading,
  strains: number[],
  isStable: (outputs: number[]) => boolean,
): number | undefined {
  const stiffness = sizeOf(virginTangent(point.law));
  let reached = 0;
  try {
    for (const { outputs } of drive(
      point,
      packed(point.law.parameters),
      testPath(
        loading,
        strains,
        strains.map((_, k) => k + 1),
      ),
    )) {
      // No material meets stresses near its own bulk modulus; only a locking one gets there.
      if (sizeOf(outputs.slice(OUTPUT.cauchy, OUTPUT.cauchy + 6)) > 0.1 * stiffness) return undefined;
      if (!isStable(outputs)) break;
      reached++;
    }
  } catch (error) {
    if (!isRetriable(error)) throw error;
  }
  return strains[reached];
}

/** Hill's form of Drucker's postulate, dτ : d ln V > 0, for stretches from 0.1 to 10. */
function hillWarnings(law: SolidLaw): string[] {
  const point = pointOf(law);
  const isStable = (outputs: number[]): boolean => {
    const F = deformationOf(outputs);
    const A = virginTangent(law, F);
    return isPositive(
      matrixOf(3, 3, (i, j) => F[i][i] * (F[j][j] * A[i][i][j][j] + (i === j ? outputs[OUTPUT.stress + i] : 0))),
    );
  };
  const losses = (['uniaxial', 'biaxial', 'planar'] as const).flatMap((loading) =>
    [10, 0.1].flatMap((end) => {
      const strain = firstUnstable(
        point,
        loading,
        Array.from({ length: STEPS }, (_, k) => end ** ((k + 1) / STEPS) - 1),
        isStable,
      );
      return strain === undefined
        ? []
        : [`${loading} ${end > 1 ? 'tension above' : 'compression below'} a stretch of ${(1 + strain).toFixed(2)}`];
    }),
  );
  return losses.length ? [`The law loses stability in ${losses.join(', ')}.`] : [];
}

export function stabilityWarnings(law: SolidLaw): string[] {
  const A = virginTangent(law);
  if (!isPositive(PAIRS.map(([i, j]) => PAIRS.map(([k, l]) => A[i][j][k][l]))))
    return [
      'The law is not stable at rest: some strain meets no stiffness. It may lack a bulk term, or have a negative modulus.',
    ];
  if (law.kind === 'hyperelastic') return isSmallStrain(law) ? [] : hillWarnings(law);
  const end = Math.min(20 * onsetOf(law), 0.3);
  let peak = 0;
  const rises = (outputs: number[]): boolean => {
    const stress = outputs[OUTPUT.cauchy];
    peak = Math.max(peak, stress);
    return stress >= (1 - 1e-3) * peak;
  };
  const strain = firstUnstable(
    pointOf(law),
    'uniaxial',
    Array.from({ length: STEPS }, (_, k) => (end * (k + 1)) / STEPS),
    rises,
  );
  return strain === undefined
    ? []
    : [
        `The law loses stability in tension above a strain of ${short(strain)}. Where it softens, results depend on the mesh.`,
      ];
}
