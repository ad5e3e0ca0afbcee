// The checks of what a program hands to `writeReport`.
import * as is from '../../transforms/schema.js';
import { aMesh } from '../geometry/mesh.js';
import type { Frame, Picture } from '../geometry/picture.js';
import { aNodalField } from '../io/vtu.js';
import type { Axis, Curve, Series, Table } from '../study/results.js';
import type { Convergence, Report } from './content.js';

/** Numbers that are not finite are allowed, and shown as gaps. */
const numbers = is.kind('a list of numbers', (value) => typeof value === 'object' && !!value && 'length' in value);
const named = is.optional(is.dictionary(is.optional(is.anything())));

const anAxis = is.recordFor<Axis>('key of an axis', { label: is.text, log: is.optional(is.boolean) });

const aSeries = is.recordFor<Series>('key of a series', {
  name: is.text,
  x: numbers,
  y: numbers,
  style: is.optional(is.choice('style', ['line', 'points', 'both'])),
});

const aCurve = is.recordFor<Curve>('key of a curve', {
  title: is.text,
  x: anAxis,
  y: anAxis,
  series: is.list(aSeries),
});

const aTable = is.recordFor<Table>('key of a table', {
  title: is.text,
  columns: is.list(is.text),
  rows: is.list(is.list(is.optional(is.anything()))),
});

const aConvergence = is.recordFor<Convergence>('key of a convergence', { label: is.text, residuals: numbers });

const aFrame = is.recordFor<Frame>('key of a frame', {
  time: is.number,
  fields: is.dictionary(aNodalField),
  mesh: is.optional(aMesh),
});

const aPicture = is.recordFor<Picture>('key of a picture', { name: is.text, mesh: aMesh, frames: is.list(aFrame) });

export const aReport = is.recordFor<Report>('key of a report', {
  title: is.text,
  summary: is.optional(is.text),
  failure: is.optional(is.text),
  warnings: is.optional(is.list(is.text)),
  values: named,
  parameters: named,
  tables: is.optional(is.list(aTable)),
  convergence: is.optional(is.list(aConvergence)),
  curves: is.optional(is.list(aCurve)),
  pictures: is.optional(is.list(aPicture)),
});
