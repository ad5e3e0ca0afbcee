import { existsSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../transforms/errors.js';
import { netSize } from '../geometry/spline/patch.js';
import { readOutline } from '../io/outline.js';
import { writeSplines } from '../io/spline/write.js';
import type { TableOptions } from '../io/table/table.js';
import { parseReal } from '../io/text.js';
import type { ParameterizeOptions } from '../physics/parameterize/options.js';
import { FoldedError, type Parameterization, parameterize } from '../physics/parameterize/parameterize.js';
import { pictureOf } from '../physics/parameterize/quality.js';
import { sweep } from '../physics/parameterize/sweep.js';
import { type CommonOptions, type Outcome, warn } from './command.js';
import { formatRows } from './text.js';

type Typed = 'tolerance' | 'match' | 'corners' | 'length' | 'twist' | 'save';
export type ParameterizeFlags = CommonOptions &
  TableOptions &
  Omit<ParameterizeOptions, Typed> &
  Partial<Record<Typed, string>>;

function numberOf(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const value = parseReal(text.trim());
  if (!Number.isFinite(value)) throw new InputError(`--${name} needs a number, not "${text}".`);
  return value;
}

function optionsOf(flags: ParameterizeFlags): ParameterizeOptions {
  const { method, solver, preconditioner, degree, elements, levels, refinements, samples } = flags;
  const coordinates = flags.corners?.split(',').map((text) => numberOf('corners', text)!);
  if (coordinates && coordinates.length !== 8) throw new InputError('--corners needs eight numbers: x,y four times.');
  return {
    method,
    solver,
    preconditioner,
    degree,
    elements,
    levels,
    refinements,
    samples,
    tolerance: numberOf('tolerance', flags.tolerance),
    match: numberOf('match', flags.match),
    corners: coordinates && [0, 2, 4, 6].map((k) => coordinates.slice(k, k + 2)),
  };
}

export function parameterizeFile(file: string, flags: ParameterizeFlags): Outcome {
  const { decimal, delimiter, encoding, sheet, out, save } = flags;
  const length = numberOf('length', flags.length);
  const twist = numberOf('twist', flags.twist);
  if (twist !== undefined && length === undefined) throw new InputError('--twist needs a --length.');
  const boundary = readOutline(file, { decimal, delimiter, encoding, sheet });
  const targets = [save, out && join(out, 'patch.xml')].filter((path) => path !== undefined);
  if (targets.some((path) => existsSync(path) && realpathSync(path) === realpathSync(file)))
    throw new InputError(`The result would replace ${file}. Write it elsewhere.`);
  const warnings: string[] = [];
  const onWarning = (message: string): void => {
    warnings.push(message);
    warn(message);
  };

  let found: Parameterization;
  let failure: string | undefined;
  try {
    found = parameterize(boundary, { ...optionsOf(flags), onWarning });
  } catch (error) {
    if (!(error instanceof FoldedError)) throw error;
    found = error.attempt;
    failure = error.message;
    process.stderr.write(`Error: ${failure}\n`);
  }
  const { patch, method, stages, minScaledJacobian, meanScaledJacobian, maxUniformity, meanUniformity } = found;
  const shape =
    failure || length === undefined ? patch : sweep(patch, { length, twist: ((twist ?? 0) * Math.PI) / 180 });
  for (const path of failure ? [] : targets) writeSplines(path, shape);
  const values = {
    bijective: !failure,
    minScaledJacobian,
    meanScaledJacobian,
    maxUniformity,
    meanUniformity,
    method,
    degrees: shape.degrees,
    controlPoints: netSize(shape),
    area: found.area,
    boundaryError: found.boundaryError,
    refinements: found.refinements,
    iterations: stages.reduce((sum, { residuals }) => sum + residuals.length - 1, 0),
    ...(!failure && targets.length && { geometry: targets[0] }),
  };
  const title = basename(file);
  const pictures = out ? [pictureOf(shape)].map(({ mesh, frame }) => ({ name: title, mesh, frames: [frame] })) : [];
  return {
    json: { ok: !failure, ...values, ...(failure && { error: failure }) },
    text: formatRows(Object.entries(values)),
    report: { title, failure, warnings, values, convergence: stages, pictures },
  };
}
