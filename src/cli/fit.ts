// What `pistou fit` does: reads the tests, settles the units, fits and saves.
import { dirname, join, relative, sep } from 'node:path';
import type { Law } from '../../laws/law.js';
import { withParameters } from '../../laws/parameters.js';
import { isSolid } from '../../laws/solid.js';
import { InputError } from '../../transforms/errors.js';
import { writeAtomically } from '../io/files.js';
import { completeRows, type TableOptions } from '../io/table/table.js';
import { writeCsv } from '../io/table/write.js';
import { recognise } from '../materials/fit/columns.js';
import { fit, type FitOptions } from '../materials/fit/fit.js';
import { type Measured, type Reading, testOf } from '../materials/fit/measurements.js';
import { inUnit } from '../materials/fit/units.js';
import { encodeSavedLaw, type LawSource } from '../materials/saved.js';
import { parametersFrom } from '../materials/settings.js';
import { rescaled, stressFactor, stressUnitOf, unitsIn } from '../materials/units.js';
import { readColumns } from './columns.js';
import { type CommonOptions, type Outcome, warn } from './command.js';
import { describeFit, fitColumns } from './fit-summary.js';
import { findLaw, formulaLaw, parseSettings, requireOneLaw } from './law.js';
import type { LawOptions } from './options.js';

export interface FitFlags extends CommonOptions, LawOptions, TableOptions, FitOptions, Omit<Reading, 'unit'> {
  tests?: { loading: Measured['loading']; file: string }[];
  save?: string;
  /** For a network. */
  seed?: number;
  width?: number;
  epochs?: number;
  leaveOut?: Measured['loading'];
}

export function readTest(loading: Measured['loading'], argument: string, flags: FitFlags): Measured {
  const { table, columns, chosen } = readColumns(argument, flags);
  const found = recognise(table.file, columns, chosen);
  const complete = completeRows(table, [found.strain, found.stress, ...(found.time ? [found.time] : [])]);
  const [strain, stress, time] = complete.columns;
  return { file: table.file, loading, strain, stress, time, lines: complete.lines };
}

async function startingLaw(name: string | undefined, { energy }: FitFlags): Promise<{ law: Law; source: LawSource }> {
  requireOneLaw(name, energy);
  return name === undefined ? { law: formulaLaw(energy!, {}, 1), source: { energy: energy! } } : findLaw(name);
}

export function requireTests(flags: FitFlags): NonNullable<FitFlags['tests']> {
  if (!flags.tests?.length) throw new InputError('Give measurements with --uniaxial, --biaxial or --planar.');
  if (flags.save !== undefined && !/\.json$/i.test(flags.save))
    throw new InputError(`--save needs a name that ends in .json, not "${flags.save}".`);
  return flags.tests;
}

export async function fitLaw(name: string | undefined, flags: FitFlags): Promise<Outcome> {
  const given = requireTests(flags);
  if ([flags.seed, flags.width, flags.epochs, flags.leaveOut].some((flag) => flag !== undefined))
    throw new InputError('--seed, --width, --epochs and --leave-out apply only to pistou fit neural.');
  const { law, source } = await startingLaw(name, flags);
  if ('network' in source)
    throw new InputError(`${name} is a trained network. Train a new one with pistou fit neural.`);
  if (!isSolid(law)) throw new InputError(`${law.name} is a ${law.kind}. Only solid laws can be fitted.`);
  const measured = given.map(({ loading, file }) => readTest(loading, file, flags));

  // The fit runs in the law's own unit, where its defaults and bounds hold. Values come and go in that of the data.
  const warnings: string[] = [];
  const stressUnit = measured.find(({ stress }) => stress.unit)?.stress.unit;
  const own = stressUnitOf(law) ?? stressUnit;
  const factor = stressUnit ? stressFactor(own!, stressUnit) : 1;
  for (const { file, stress } of measured)
    if (stressUnit && !stress.unit) warnings.push(`${file} names no unit of stress, so it is taken as ${stressUnit}.`);
  const unit = stressUnit ? { assumed: stressUnit, wanted: own! } : undefined;
  const tests = measured.map((columns) =>
    testOf(columns, { strain: flags.strain, stress: flags.stress, unit }, warnings),
  );
  const units = unitsIn(law, stressUnit);
  const hold = (flags.hold ?? []).flatMap((text) => (text.includes('=') ? [text] : text.split(',')));
  const settings = parseSettings([...(flags.set ?? []), ...hold.filter((text) => text.includes('='))]);
  const start = withParameters(law, rescaled(law, parametersFrom(law, settings, units, stressUnit), 1 / factor));

  const result = inUnit(
    start,
    fit(start, tests, { ...flags, hold: hold.map((text) => text.split('=')[0].trim()) }),
    factor,
  );
  warnings.push(...result.warnings);
  warnings.forEach(warn);

  const { parameters, rms, standardErrors, undetermined, held } = result;
  const summaries = tests.map(({ name, loading, measure, strain }, k) => ({
    file: name,
    loading,
    measure,
    points: strain.length,
    rms: result.tests[k].rms,
  }));
  const saved = [flags.save, flags.out && join(flags.out, 'law.json')].filter((file) => file !== undefined);
  for (const file of saved) {
    const law = 'file' in source ? { file: relative(dirname(file), source.file).replaceAll(sep, '/') } : source;
    writeAtomically(
      file,
      encodeSavedLaw({
        law,
        parameters,
        stressUnit,
        fit: { rms, standardErrors, undetermined, held, tests: summaries },
      }),
    );
  }
  if (flags.out) writeCsv(join(flags.out, 'fit.csv'), fitColumns(tests, result, stressUnit));
  const { text, report } = describeFit(law.name, tests, result, units, stressUnit);
  return {
    json: { ok: true, law: law.name, ...result, stressUnit: stressUnit ?? null, tests: summaries, warnings, saved },
    text: [text, ...saved.map((file) => `Law: ${file}`)].join('\n'),
    report: { ...report, warnings },
  };
}
