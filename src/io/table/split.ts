import { InputError } from '../../../transforms/errors.js';
import { lineError, quoted, splitLines } from '../text.js';
import { isNumber, parseCell, type Row } from './cells.js';
import { libraries } from './libraries.js';
import type { TableOptions } from './table.js';

/** In order of preference where two fit equally well. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const NAMED = new Map(Object.entries({ tab: '\t', '\\t': '\t', space: ' ', comma: ',', semicolon: ';' }));
/** A spreadsheet's errors start with # too, in several languages: #DIV/0!, #¡VALOR!, #N/A, #NV, ####. */
const COMMENT = /^\s*(#(?![¡¿]?[\p{Lu}/0]+[!?]|\p{Lu}\/\p{Lu}|NV\b|##+\s*[,;\t])|\/\/)+/u;

/** The fields of a record, or nothing if a quote is left open. */
function splitRecord(text: string, delimiter: string): string[] | undefined {
  if (delimiter === ' ') return (text.match(/"[^"]*"|[^ \t]+/g) ?? []).map((word) => word.replace(/^"(.*)"$/, '$1'));
  if (!text.includes('"')) return text.split(delimiter);
  const options = { delimiter, record_delimiter: '\0', relax_quotes: true };
  // Padding around a quoted field is not part of it.
  const unpadded = text
    .split(delimiter)
    .map((part) => (/^ +"|" +$/.test(part.replace(/ +/g, ' ')) ? part.trim() : part));
  try {
    return libraries.csv().parse(unpadded.join(delimiter), options)[0];
  } catch {
    return undefined;
  }
}

/** The delimiter that leaves the most digits of a line inside numbers, if any splits it into some. */
function bestDelimiter(line: string, decimal?: string): string | undefined {
  const scores = DELIMITERS.map((delimiter) => {
    const cells = (splitRecord(line, delimiter) ?? []).map(parseCell);
    // Spaces also occur inside the labels and dates of a line that something else delimits.
    if (delimiter === ' ' && cells.some(({ kind, text }) => kind === 'text' && /[,;|]/.test(text))) return 0;
    const digits = cells.filter(isNumber).reduce((sum, { text }) => sum + text.replace(/\D/g, '').length, 0);
    return digits && digits + (cells.length > 1 && delimiter !== decimal ? 0.5 : 0);
  });
  return Math.max(...scores) > 0 ? DELIMITERS[scores.indexOf(Math.max(...scores))] : undefined;
}

/** By the vote of lines from all over the file. */
function detectDelimiter(lines: string[], decimal?: string): string {
  const all = lines.filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const sample = all.filter((_, k) => k % Math.ceil(all.length / 50) === 0);
  const votes = DELIMITERS.map(() => 0);
  for (const line of sample) {
    const best = bestDelimiter(line, decimal);
    // A line of numbers alone outweighs titles that mention one.
    if (best && line.includes(best)) votes[DELIMITERS.indexOf(best)] += /\p{L}{2}/u.test(line) ? 1 : 10;
  }
  return DELIMITERS[votes.indexOf(Math.max(...votes))];
}

/** Names in a space-separated header may hold spaces themselves. Takes the first reading with `width` names. */
function spacedHeader(text: string, width: number): string[] | undefined {
  const words = splitRecord(text, ' ')!;
  const withUnits: string[] = [];
  for (const word of words) withUnits.push(/^([([]|%$)/.test(word) ? `${withUnits.pop() ?? ''} ${word}` : word);
  return [words, withUnits, text.trim().split(/ {2,}|\t/)].find(({ length }) => length === width);
}

/** Where tabs line the columns up on screen, every row has the same number of values, but at different tabs. */
function closeTabGaps(rows: Row[]): void {
  const filled = (row: Row) => row.cells.filter(({ kind }) => kind !== 'blank');
  const wide = rows.filter((row) => filled(row).length > 1);
  const headed = wide.length > 0 && !wide[0].cells.some(isNumber);
  const ends = new Set(wide.map(({ cells }) => cells.findLastIndex(({ kind }) => kind !== 'blank')));
  const whole = rows.every((row) => filled(row).length > 1 || !row.cells.some(isNumber));
  if (headed && whole && ends.size > 1 && wide.every((row) => filled(row).length === filled(wide[0]).length))
    for (const row of wide) row.cells = filled(row);
}

/** The rows of a text table, and the delimiter between their cells. */
export function splitRows(file: string, text: string, options: TableOptions): { rows: Row[]; delimiter: string } {
  const lines = splitLines(text);
  const long = lines.findIndex(({ length }) => length > 100_000);
  if (long >= 0) throw lineError(file, long + 1, 'the line is longer than the limit of 100,000 characters.');
  // Excel's way to name the delimiter.
  const declared = /^"?sep=(.)"?$/i.exec(lines[0])?.[1];
  if (declared) lines[0] = '';
  // MATLAB and COMSOL comment with %. Further down it would be a unit.
  for (let k = 0; lines[k]?.startsWith('%'); k++) lines[k] = `# ${lines[k].slice(1)}`;
  const given = NAMED.get(options.delimiter?.toLowerCase() ?? '') ?? options.delimiter;
  if (given !== undefined && !/^[^\d".\r\n]$/.test(given))
    throw new InputError(`--delimiter takes one character, "tab" or "space", not ${quoted(given)}.`);
  const delimiter = given ?? declared ?? detectDelimiter(lines, options.decimal);

  const rows: Row[] = [];
  for (let k = 0; k < lines.length; k++) {
    const line = k + 1;
    const comment = COMMENT.test(lines[k]);
    let record = comment ? lines[k].replace(COMMENT, '') : lines[k];
    let fields = splitRecord(record, delimiter) ?? (comment ? [] : undefined);
    // A quoted cell may hold line breaks, but an open quote must not swallow rows of data.
    const isData = (next: string) => isNumber(parseCell(next.split(delimiter)[0]));
    while (!fields && k + 1 < Math.min(lines.length, line + 20) && !isData(lines[k + 1])) {
      k++;
      record += `\n${lines[k]}`;
      fields = splitRecord(record, delimiter);
    }
    if (!fields) throw lineError(file, line, 'a quotation mark is not closed.');
    const cells = fields.map(parseCell);
    if (cells.some(({ kind }) => kind !== 'blank')) rows.push({ line, cells, comment });
  }
  if (delimiter === '\t' && !given) closeTabGaps(rows);
  if (delimiter === ' ') {
    const width = rows.findLast(({ cells, comment }) => !comment && cells.some(isNumber))?.cells.length ?? 0;
    for (const row of rows)
      if (!row.cells.some(isNumber))
        row.cells = spacedHeader(lines[row.line - 1].replace(COMMENT, ''), width)?.map(parseCell) ?? row.cells;
  }
  return { rows, delimiter };
}
