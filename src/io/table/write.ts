import { writeAtomically } from '../files.js';

/** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. */
function textField(text: string): string {
  const safe = /^\s*[-=+@]|^[\t\r]/.test(text) ? `'${text}` : text;
  // Semicolons and tabs are quoted too, since they start a new cell in other locales.
  return /[",;\t\r\n]|^#/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Writes columns under headers such as `stress (MPa)`, with every digit. A shorter column ends in empty cells. */
export function writeCsv(path: string, columns: { name: string; unit?: string; values: ArrayLike<number> }[]): void {
  const header = columns.map(({ name, unit }) => textField(unit ? `${name} (${unit})` : name)).join(',');
  const length = Math.max(0, ...columns.map(({ values }) => values.length));
  const rows = Array.from({ length }, (_, row) => columns.map(({ values }) => values[row] ?? '').join(','));
  // Excel reads UTF-8 only after a byte-order mark, which plain ASCII can do without.
  const mark = /\P{ASCII}/u.test(header) ? '\ufeff' : '';
  writeAtomically(path, `${mark}${[header, ...rows].join('\n')}\n`);
}
