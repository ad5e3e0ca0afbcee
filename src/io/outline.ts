// The boundary of a plane domain, from a spline file or a table of points.
import { InputError } from '../../transforms/errors.js';
import { memo } from '../../transforms/memo.js';
import * as is from '../../transforms/schema.js';
import type { Patch } from '../geometry/spline/patch.js';
import { distance } from '../geometry/points.js';
import { boundaryOf } from '../geometry/spline/sides.js';
import { readInput } from './files.js';
import { readSplines } from './spline/read.js';
import { readTable } from './table/read.js';
import { completeRows, type TableOptions, tableOptions } from './table/table.js';
import { decodeText, lineError } from './text.js';

/** A last point that is no farther from the first than twice the longest step was meant to join it. */
function closedIfNear(points: number[][]): number[][] {
  const longest = points.reduce((most, x, k) => Math.max(most, k && distance(x, points[k - 1])), 0);
  return distance(points[0], points.at(-1)!) <= 2 * longest ? [...points, points[0]] : points;
}

/** Lists of points in order, from the columns x and y. A column `curve` numbers the lists, if there are several. */
function readPoints(path: string, options: TableOptions = {}): number[][][] {
  const table = readTable(path, options);
  const [text] = table.textColumns;
  if (text) throw lineError(path, text.line, `column "${text.name}" holds ${text.text}, not a number.`);
  const named = (name: string) => table.columns.find((column) => column.name.toLowerCase() === name);
  const curve = named('curve');
  const z = named('z');
  const others = table.columns.filter((column) => column !== curve && column !== z);
  const [x, y] = named('x') && named('y') ? [named('x')!, named('y')!] : others;
  if (others.length !== 2)
    throw new InputError(
      `${path} must have two columns of coordinates, and perhaps one called "curve", but has ${table.columns.map(({ name }) => `"${name}"`).join(', ')}.`,
    );
  if (x.unit !== y.unit) throw new InputError(`${path}: "${x.name}" and "${y.name}" must have the same unit.`);
  if (z && new Set(z.values).size > 1) throw new InputError(`${path}: the points must all have the same z.`);
  const { columns, lines } = completeRows(table, curve ? [x, y, curve] : [x, y]);
  const lists = new Map<number | undefined, number[][]>();
  lines.forEach((_, row) => {
    const [first, second, key] = columns.map(({ values }) => values[row]);
    memo(lists, key, () => []).push([first, second]);
  });
  const all = [...lists.values()];
  if (!all.length) throw new InputError(`${path} has no points.`);
  const ends = all.flatMap((points) => [points[0], points.at(-1)!]);
  const isLoose = (k: number): boolean =>
    ends.every((end, other) => other >> 1 === k || distance(end, ends[2 * k]) > distance(ends[2 * k + 1], ends[2 * k]));
  return all.map((points, k) => (isLoose(k) ? closedIfNear(points) : points));
}

/** The curves of a spline file, the sides of its one surface, or lists of points. */
export function readOutline(path: string, options: TableOptions = {}): (Patch | number[][])[] {
  is.check(is.text, path, 'The path of readOutline');
  is.check(tableOptions, options, 'The options of readOutline');
  const start = decodeText(readInput(path, 256 * 2 ** 20).subarray(0, 1024));
  if (!/^\s*(<|#\s*nurbs)/i.test(start) && !/\.xml$/i.test(path)) return readPoints(path, options);
  const { patches } = readSplines(path);
  if (patches[0].degrees.length === 1) return patches;
  if (patches.length > 1 || patches[0].degrees.length > 2)
    throw new InputError(`${path} must hold boundary curves or one surface, not several surfaces or a volume.`);
  const [left, right, bottom, top] = [0, 1, 2, 3].map((side) => boundaryOf(patches[0], side));
  const isSeam = (a: Patch, b: Patch): boolean =>
    a.points.every((x, k) => distance(x, b.points[k]) <= 1e-9 * distance(a.points[0], a.points.at(-1)!));
  if (isSeam(bottom, top)) return [left, right];
  if (isSeam(left, right)) return [bottom, top];
  return [bottom, right, top, left];
}
