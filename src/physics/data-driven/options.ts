// The arguments and options that the solvers of a structure share.
import * as is from '../../../transforms/schema.js';
import { contextOptions } from '../../solvers/context.js';
import { stepOptions } from '../../solvers/stepping.js';
import type { Structure } from './structure.js';

const aStructure = is.made<Structure>(
  'a structure from truss, directorBeam or continuum',
  (value) => 'rest' in value && 'strains' in value,
);

const { load, steps, maxCuts, tolerance, maxIterations } = stepOptions.shape;

export const OPTION = 'key of the options';

export const oneStepOptions = is.record(OPTION, { load, tolerance, maxIterations, ...contextOptions.shape });

export const steppingOptions = is.record(OPTION, { steps, maxCuts, ...oneStepOptions.shape });
export type Stepping = is.Infer<typeof steppingOptions>;

export const weightOption = is.record(OPTION, {
  /** C: a number, its diagonal, or the whole matrix. By default the stiffness of the data or the manifold. */
  weight: is.optional(is.either(is.number, is.list(is.either(is.number, is.vector())))),
});

export const weightedOptions = is.record(OPTION, { ...steppingOptions.shape, ...weightOption.shape });
export type WeightedOptions = is.Infer<typeof weightedOptions>;

/** Checks the first and the last argument of a solver. */
export function checkArguments<T>(caller: string, structure: Structure, schema: is.Schema<T>, options: T): void {
  is.check(aStructure, structure, `The first argument of ${caller}`);
  is.check(schema, options, `The options of ${caller}`);
}
