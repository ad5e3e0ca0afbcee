// What the driver finds, as named columns.
import { isSmallStrain, type SolidLaw } from '../../../laws/solid.js';
import type { Conductivity, Viscosity } from '../../../laws/transport.js';
import { isRetriable } from '../../../transforms/errors.js';
import type { Column } from '../fit/columns.js';
import { labelsOf, packed } from '../kernel.js';
import { stressUnitOf } from '../units.js';
import { drive, type Path, type Sample } from './driver.js';
import { COMPONENTS, OUTPUT, pointOf } from './point.js';

/** If a step fails, the columns hold the steps before it. */
export function solidHistory(
  law: SolidLaw,
  path: Path,
  options: { incompressible?: boolean; substeps?: number } = {},
): { columns: Column[]; failure?: string } {
  const samples: Sample[] = [];
  let failure: string | undefined;
  try {
    for (const sample of drive(pointOf(law, options.incompressible), packed(law.parameters), path, options))
      samples.push(sample);
  } catch (error) {
    if (!isRetriable(error)) throw error;
    const { targets } = path.steps[samples.length];
    const goals = COMPONENTS.flatMap((ij, i) =>
      targets[i] ? [`${path.control[i] === i ? 'strain' : 'stress'}${ij} = ${Number(targets[i].toPrecision(6))}`] : [],
    );
    failure = `The point cannot reach ${goals.join(', ') || 'the unloaded state'} (row ${samples.length + 1}). ${error.message}`;
  }
  // That output holds the mismatch of the volume.
  if (options.incompressible) for (const { outputs } of samples) outputs[OUTPUT.stress + 2] = 0;
  const unit = stressUnitOf(law);
  const output = (name: string, at: number, unit?: string): Column => ({
    name,
    unit,
    values: samples.map(({ outputs }) => outputs[at] + 0),
  });
  const tensor = (name: 'strain' | 'stress' | 'cauchy', unit?: string): Column[] =>
    COMPONENTS.map((ij, i) => output(name + ij, OUTPUT[name] + i, unit));
  const columns = [
    { name: 'time', unit: 's', values: samples.map(({ time }) => time) },
    ...tensor('strain'),
    ...tensor('stress', unit),
    ...(isSmallStrain(law) ? [] : tensor('cauchy', unit)),
    ...labelsOf(law.state).map((label, i) => output(label, OUTPUT.state + i)),
  ];
  return { columns, failure };
}

/** A viscosity over shear rates from 10⁻³ to 10⁵, or a conductivity from `T` to twice that. */
export function transportCurve(law: Viscosity | Conductivity, T: number, steps: number): Column[] {
  const shares = Array.from({ length: steps + 1 }, (_, k) => k / steps);
  if (law.kind === 'conductivity') {
    const values = shares.map((share) => T * (1 + share));
    return [
      { name: 'temperature', unit: 'K', values },
      { name: 'conductivity', values: values.map((T) => law.conductivity(T, law.parameters)) },
    ];
  }
  const values = shares.map((share) => 10 ** (8 * share - 3));
  const unit = stressUnitOf(law);
  return [
    { name: 'shearRate', unit: '1/s', values },
    {
      name: 'viscosity',
      unit: unit && `${unit} s`,
      values: values.map((rate) => law.viscosity(rate ** 2, T, law.parameters)),
    },
  ];
}
