// A path from the columns of a table, such as time, strain11, stretch22 and stress12.
import { InputError } from '../../../transforms/errors.js';
import { type Column, measureOf, roleOf, type StrainMeasure, unitFactor } from '../fit/columns.js';
import { stressFactor } from '../units.js';
import type { Path } from './driver.js';
import { COMPONENTS, OUTPUT } from './point.js';

const AXES: Record<string, string> = { x: '1', y: '2', z: '3' };

/** The component that a header ends in, and the column without it. With none it is 11. */
function split(file: string, column: Column): { component: number; bare: Column } {
  const [, name, indices] = /^(.*?)[ _]?(\d\d|[xyz]{2})?$/i.exec(column.name)!;
  const component = COMPONENTS.indexOf([...(indices ?? '11').toLowerCase()].map((c) => AXES[c] ?? c).join(''));
  if (component < 0)
    throw new InputError(`${file}: "${column.name}" names none of the components ${COMPONENTS.join(', ')}.`);
  return { component, bare: { ...column, name: /^(gamma|γ)$/i.test(name) ? 'strain' : name } };
}

/** Seconds, which must not run backwards. */
export function secondsOf(file: string, column: Column, lines: number[]): number[] {
  const back = column.values.findIndex((time, row) => time < (column.values[row - 1] ?? 0));
  if (back >= 0) throw new InputError(`${file}, line ${lines[back]}: time must not be negative or run backwards.`);
  const factor = unitFactor(file, column, 's');
  return column.values.map((time) => time * factor);
}

/** Components that the table does not name are free of stress. Without a time column, a row takes a second. */
export function tablePath(file: string, columns: Column[], lines: number[], stressUnit: string): Path {
  const control = COMPONENTS.map((_, i) => OUTPUT.stress + i);
  const given: (Column | undefined)[] = COMPONENTS.map(() => undefined);
  let times: number[] | undefined;
  for (const column of columns) {
    if (roleOf(column) === 'time') {
      times = secondsOf(file, column, lines);
      continue;
    }
    const { component, bare } = split(file, column);
    const role = roleOf(bare);
    const choose = `Choose columns as in "${file}:time,strain11".`;
    const measure: StrainMeasure | undefined = role === 'strain' ? measureOf(file, bare, [1]).measure : undefined;
    if (
      role === 'stress'
        ? /true|cauchy/i.test(bare.name)
        : measure !== 'engineering' && (measure !== 'stretch' || component > 2)
    )
      throw new InputError(
        `${file}: "${column.name}" is not a time, engineering strain, stretch or nominal stress. ${choose}`,
      );
    if (given[component])
      throw new InputError(
        `${file}: "${given[component].name}" and "${column.name}" prescribe the same component. ${choose}`,
      );
    const factor = measure ? unitFactor(file, column) : stressFactor(column.unit ?? stressUnit, stressUnit);
    if (measure) control[component] = OUTPUT.strain + component;
    given[component] = { ...column, values: column.values.map((x) => factor * x - Number(measure === 'stretch')) };
  }
  if (!given.some(Boolean)) throw new InputError(`${file} prescribes no strain or stress.`);
  return {
    control,
    steps: lines.map((_, row) => ({
      time: times?.[row] ?? row,
      targets: given.map((column) => column?.values[row] ?? 0),
    })),
  };
}
