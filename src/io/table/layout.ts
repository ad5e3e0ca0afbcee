import { InputError } from '../../../transforms/errors.js';
import { lineError, quoted } from '../text.js';
import { BLANK, isBrokenNumber, isNumber, type Cell, type Row } from './cells.js';
import { isPlainUnit, isUnit } from './units.js';

export interface Layout {
  /** The indices of the columns of numbers. */
  numeric: number[];
  header?: Row;
  units?: Row;
  data: Row[];
}

const SUMMARY = /^(total|sum|mean|average|avg|median|min|max|minimum|maximum|std|stdev|summe|mittelwert):?$/i;

/** The longest run of rows with several numbers. Lines such as "Width, 12.5" around it count for little. */
function mainRun(rows: Row[]): Row[] {
  let best = { start: 0, end: 0, weight: 0 };
  let start = 0;
  let weight = 0;
  rows.forEach(({ cells }, k) => {
    const count = cells.filter(isNumber).length;
    if (count === 0) {
      start = k + 1;
      weight = 0;
    } else {
      weight += count - 0.99;
      if (weight >= best.weight) best = { start, end: k + 1, weight };
    }
  });
  return rows.slice(best.start, best.end);
}

/** The columns that hold numbers, and in the main run of rows at least as many of them as words. */
function numericColumns(rows: Row[]): number[] {
  const balance: number[] = [];
  const body = mainRun(rows);
  const used = new Set<number>();
  for (const { cells } of body)
    cells.forEach((cell, k) => {
      balance[k] = (balance[k] ?? 0) + Number(isNumber(cell)) - Number(cell.kind === 'text');
      if (isNumber(cell)) used.add(k);
    });
  // A curve may start after a gap.
  for (const { cells, line } of rows)
    if (line > body[0].line) cells.forEach((cell, k) => isNumber(cell) && used.add(k));
  return [...used].filter((k) => (balance[k] ?? 0) >= 0).sort((a, b) => a - b);
}

/**
 * Finds the header, the units and the data. Titles and notes may stand above and below, but a line that could be a
 * row of data is never passed over: it is data, or an error.
 */
export function findLayout(file: string, all: Row[]): Layout {
  const rows = all.filter(({ comment }) => !comment);
  if (!rows.some(({ cells }) => cells.some(isNumber)))
    throw new InputError(`${file} has no rows of numbers. If it should, check --delimiter, --encoding or --sheet.`);
  const numeric = numericColumns(rows);
  if (numeric.length === 0)
    throw lineError(file, rows.at(-1)!.line, 'no column holds mainly numbers. Check --delimiter.');
  const within = (row: Row): Cell[] => numeric.map((k) => row.cells[k] ?? BLANK);
  const numbers = (row: Row) => within(row).filter(isNumber).length;
  const words = (row: Row) => within(row).filter(({ kind }) => kind === 'text');
  const isData = (row: Row) => numbers(row) > 0 && words(row).length === 0;
  const notANumber = (row: Row, advice = 'Correct it, or start the line with # to leave it out.') => {
    const cell = words(row).find(isBrokenNumber) ?? words(row)[0];
    if (!cell) return lineError(file, row.line, `this is neither a title nor a whole row of data. ${advice}`);
    return lineError(
      file,
      row.line,
      `${quoted(cell.text)} in column ${row.cells.indexOf(cell) + 1} is not a number. ${advice}`,
    );
  };

  const enough = Math.min(2, numeric.length);
  // The first of two columns may be an index without a name.
  const named = (row: Row) => words(row).length + Number(words(row).length > 0 && within(row)[0] === BLANK);
  const isNames = (row: Row) => numbers(row) === 0 && named(row) >= enough && !within(row).some(isBrokenNumber);
  // A row with a single number, such as a year, is a title if a header follows it.
  const firstFull = rows.findIndex((row) => isData(row) && numbers(row) >= enough);
  const top = rows.slice(0, Math.max(firstFull, 0));
  const hasUnits = (row: Row) => words(row).length > 0 && within(row).every(({ text }) => isUnit(text));
  const names = top.findLastIndex((row) => isNames(row) || hasUnits(row));
  const first = rows.findIndex((row, k) => k > names && isData(row));
  if (first < 0) throw notANumber(rows.findLast((row) => numbers(row) > 0)!);
  const last = rows.findLastIndex(isData);

  const data: Row[] = [];
  for (const [k, row] of rows.entries()) {
    if (k < first) continue;
    const summary = row.cells.find(({ text }) => SUMMARY.test(text));
    if (summary && numbers(row) > 0)
      throw lineError(file, row.line, `the row ${quoted(summary.text)} is not data. Remove it, or start it with #.`);
    if (isData(row)) data.push(row);
    else if (numbers(row) > 0 || words(row).some(isBrokenNumber)) throw notANumber(row);
    else if (k < last && words(row).length > 0)
      throw notANumber(row, 'Put one table in each file, and start notes between rows with #.');
  }

  // Upwards from the data: rules and gaps, a row of units, then the names, which may be in a comment.
  const isRule = ({ cells }: Row) => cells.every(({ kind, text }) => kind === 'missing' || /^[-=_:+]*$/.test(text));
  const above = all.filter((row) => row.line < rows[first].line && !isRule(row));
  const plain = above.filter(({ comment }) => !comment);
  const [near, far] = (plain.some(isNames) ? plain : above).toReversed();
  const texts = near ? within(near).map(({ text }) => text) : [];
  if (far && isNames(far) && (texts.every(isUnit) || (texts.some(isPlainUnit) && numbers(near) === 0)))
    return { numeric, header: far, units: near, data };
  if (near && isNames(near)) return { numeric, header: near, data };
  const suspect = plain
    .slice(plain.findLastIndex(isNames) + 1)
    .find((row) => numbers(row) > 0 || words(row).some(isBrokenNumber));
  if (suspect) throw notANumber(suspect);
  return { numeric, header: plain.findLast(isNames), data };
}
