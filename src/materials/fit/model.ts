// The stresses that a law predicts for measured tests, and their derivatives with respect to its parameters.
import { type Hyperelastic, isSmallStrain, type SolidLaw } from '../../../laws/solid.js';
import { InputError } from '../../../transforms/errors.js';
import { matmul } from '../../../transforms/math/tensor.js';
import { drive, type DriveOptions } from '../drive/driver.js';
import { testPath } from '../drive/paths.js';
import { deformationOf, OUTPUT, type Point, pointOf } from '../drive/point.js';
import { compileKernel, packed, traced, unpacked } from '../kernel.js';
import type { StrainMeasure } from './columns.js';

export interface Test {
  name: string;
  loading: 'uniaxial' | 'biaxial' | 'planar';
  measure: StrainMeasure;
  strain: number[];
  stress: number[];
  trueStress: boolean;
  time?: number[];
}

/** For packed parameters: a stress for each row of each test, and its derivative for each parameter. */
export type Model = (p: number[], substeps?: number) => { stress: number[]; columns: number[][] };

/** The engineering strain. A small-strain law has one strain only, and takes a true strain as it is. */
export function engineeringStrain(law: SolidLaw, { measure, strain }: Test): number[] {
  if (measure === 'stretch') return strain.map((x) => x - 1);
  return measure === 'true' && !isSmallStrain(law) ? strain.map(Math.expm1) : [...strain];
}

/** Whether the energy is blind to a rotation of the material, also with every parameter moved off its default. */
function isIsotropic(law: Hyperelastic): boolean {
  const F = deformationOf([0.04, -0.03, 0.01, 0.05, -0.02, 0.03]);
  const Q = [
    [2, -1, 2],
    [2, 2, -1],
    [-1, 2, 2],
  ].map((row) => row.map((x) => x / 3));
  const moved = unpacked(
    law.parameters,
    packed(law.parameters).map((x, j) => x * (1 + 0.01 / (j + 1)) || 0.01),
  );
  return [law.parameters, moved].every((p) => {
    const [rest, W, turned] = [deformationOf([0, 0, 0, 0, 0, 0]), F, matmul(F, Q)].map((F) => law.energy(F, p));
    return Math.abs(turned - W) <= 1e-11 * Math.abs(W - rest);
  });
}

const LATERAL = { uniaxial: -0.5, biaxial: 1, planar: 0 };

/** In an isotropic, incompressible solid all three stretches are known, so there is nothing to solve. */
function stretchModel(
  { respond, parameters: defaults }: Hyperelastic,
  tests: Test[],
  strains: number[][],
  wrt: number[],
): Model {
  const count = packed(defaults).length;
  const nominal = (x: number[]): number[] => {
    const a = x[count];
    const b = x[count + 1];
    const c = 1 / (x[count] * x[count + 1]);
    const { P } = respond(
      [
        [a, 0, 0],
        [0, b, 0],
        [0, 0, c],
      ],
      {},
      unpacked(defaults, x),
      0,
    );
    return [P[0][0] - (P[2][2] * c) / a];
  };
  const kernel = compileKernel(traced(nominal, count + 2), wrt);
  const stretches = tests.flatMap(({ loading }, k) => strains[k].map((e) => [1 + e, (1 + e) ** LATERAL[loading]]));
  const x = new Float64Array(count + 2);
  return (p) => {
    x.set(p);
    const rows = stretches.map((pair) => {
      x.set(pair, count);
      return kernel(x);
    });
    return { stress: rows.map((row) => row[0]), columns: wrt.map((_, k) => rows.map((row) => row[k + 1])) };
  };
}

/** 1/E of the virgin material, from a strain too small to yield. */
function complianceOf(point: Point, p: number[], wrt: number[]): DriveOptions['compliance'] {
  const strain = 2 ** -20;
  const [{ outputs, derivatives }] = drive(point, p, testPath('uniaxial', [strain], [0]), { wrt });
  const kirchhoff = isSmallStrain(point.law) ? 1 : 1 + strain;
  const value = (isSmallStrain(point.law) ? strain : Math.log1p(strain)) / (outputs[OUTPUT.stress] * kirchhoff);
  return { value, derivatives: derivatives.map((dy) => (-value * dy[OUTPUT.stress]) / outputs[OUTPUT.stress]) };
}

/** At zero plastic strain the flow curve means the onset of yield, which this much picks out of the elastic range. */
const ONSET = 1e-10;

/** Each plastic strain raised, if need be, to just above the one before it. */
function strictlyRising(strains: number[]): number[] {
  const raised: number[] = [];
  for (const strain of strains) raised.push(Math.max(strain, (raised.at(-1) ?? 0) + ONSET));
  return raised;
}

function historyModel(point: Point, tests: Test[], strains: number[][], wrt: number[]): Model {
  const runs = tests.map(({ loading, measure, time }, k) => {
    const times = time ?? strains[k].map((_, row) => row);
    const path =
      measure === 'plastic'
        ? testPath(loading, strictlyRising(strains[k]), times, 'permanent')
        : testPath(loading, strains[k], times);
    return { path, output: measure === 'plastic' ? OUTPUT.kirchhoff : OUTPUT.stress };
  });
  return (p, substeps) => {
    const compliance = tests.some(({ measure }) => measure === 'plastic') ? complianceOf(point, p, wrt) : undefined;
    const stress = [] as number[];
    const columns = wrt.map((): number[] => []);
    for (const { path, output } of runs)
      for (const { outputs, derivatives } of drive(point, p, path, { wrt, substeps, compliance })) {
        stress.push(outputs[output]);
        derivatives.forEach((dy, k) => columns[k].push(dy[output]));
      }
    return { stress, columns };
  };
}

function dependsOnTime(law: SolidLaw): boolean {
  const F = deformationOf([0.02, -0.01, -0.01, 0, 0, 0]);
  const [fast, slow] = [1e-3, 1].map((dt) => law.respond(F, law.state, law.parameters, dt).P[0][0]);
  return Math.abs(fast - slow) > 0;
}

export function modelFor(law: SolidLaw, tests: Test[], wrt: number[], incompressible: boolean): Model {
  for (const { name, measure, loading, time, strain } of tests) {
    if (measure === 'plastic' && (law.kind !== 'inelastic' || loading !== 'uniaxial'))
      throw new InputError(`${name} gives a plastic strain, which needs a law of plasticity and --uniaxial.`);
    if (measure === 'plastic' && strain.some((x, row) => x < (strain[row - 1] ?? 0)))
      throw new InputError(`${name}: a plastic strain must not be negative or fall. Give cycles in total strain.`);
    if (!time && law.kind === 'inelastic' && dependsOnTime(law))
      throw new InputError(`${name} has no column called time, which ${law.name} needs, since it depends on the rate.`);
  }
  const strains = tests.map((test) => engineeringStrain(law, test));
  return incompressible && law.kind === 'hyperelastic' && isIsotropic(law)
    ? stretchModel(law, tests, strains, wrt)
    : historyModel(pointOf(law, incompressible), tests, strains, wrt);
}
