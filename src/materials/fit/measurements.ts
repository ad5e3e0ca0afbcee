// From the columns of a table to a test.
import { InputError } from '../../../transforms/errors.js';
import { secondsOf } from '../drive/table-path.js';
import { stressFactor } from '../units.js';
import { type Column, isTrueStress, measureOf, type StrainMeasure, unitFactor } from './columns.js';
import type { Test } from './model.js';

export interface Measured {
  file: string;
  loading: Test['loading'];
  strain: Column;
  stress: Column;
  time?: Column;
  /** The line of each row in the file. */
  lines: number[];
}

export interface Reading {
  /** These two override what the headers say. */
  strain?: StrainMeasure;
  stress?: 'nominal' | 'true';
  /** The unit of a stress column that names none, and the unit to convert to. */
  unit?: { assumed: string; wanted: string };
}

export function testOf(
  { file, loading, strain, stress, time, lines }: Measured,
  reading: Reading,
  warnings: string[],
): Test {
  const { measure, guessed } = reading.strain
    ? { measure: reading.strain, guessed: false }
    : measureOf(file, strain, stress.values);
  if (guessed)
    warnings.push(
      `${file}: going by its values, column "${strain.name}" is taken as ${measure === 'stretch' ? 'a stretch' : 'an engineering strain'}. Use --strain to say otherwise.`,
    );
  const toNumber = unitFactor(file, strain);
  const values = strain.values.map((x) => x * toNumber);
  // At these values the specimen would have no length left.
  const collapsed: Record<string, number> = { stretch: 0, engineering: -1 };
  const impossible = values.findIndex((x) => x <= (collapsed[measure] ?? -Infinity));
  if (impossible >= 0)
    throw new InputError(
      `${file}, line ${lines[impossible]}: "${strain.name}" is ${strain.values[impossible]}, which leaves the specimen no length. Check --strain, or put (%) in the header.`,
    );
  const rest = Number(measure === 'stretch');
  if (
    values.reduce((work, x, row) => work + (x - rest) * stress.values[row], 0) < 0 &&
    values.every((x, row) => (x - rest) * stress.values[row] <= 0)
  )
    throw new InputError(
      `${file}: the stress opposes the ${rest ? 'stretch' : 'strain'} in every row. In compression, stress and strain are both negative.`,
    );
  const { unit } = reading;
  const factor = unit ? stressFactor(stress.unit ?? unit.assumed, unit.wanted) : 1;
  return {
    name: file,
    loading,
    measure,
    strain: values,
    stress: stress.values.map((x) => x * factor),
    trueStress: reading.stress ? reading.stress === 'true' : isTrueStress(stress),
    time: time && secondsOf(file, time, lines),
  };
}
