import { parseReal } from '../text.js';

/** The readings of a number under each decimal mark; NaN where that mark makes it no number. */
export interface NumberCell {
  kind: 'number';
  text: string;
  point: number;
  comma: number;
  /** A unit written in the cell, as in 5 %. */
  unit?: string;
}

export type Cell = NumberCell | { kind: 'blank' | 'missing' | 'text'; text: string };

export interface Row {
  line: number;
  cells: Cell[];
  /** A comment, which may be the header but is never data. */
  comment?: boolean;
}

export const BLANK: Cell = { kind: 'blank', text: '' };

/** What programs and people write where there is no value. Infinity is padding too: nothing measures it. */
const MISSING = /^([+-]?(nan|inf|infinity|∞)|#?n\/?a|n\.a\.|null|none|[-–—]{1,3})$/i;

const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:,\d\d)+,\d{3}|(?: \d{3})+|(?:['’]\d{3})+)(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(?:(?:\.\d{3})+|(?: \d{3})+|(?:['’]\d{3})+)(?:,\d*)?$/,
};

function reading(text: string, decimal: '.' | ','): number {
  const digits = GROUPED[decimal].test(text) ? text.replace(decimal === '.' ? /[, '’]/g : /[. '’]/g, '') : text;
  if (decimal === '.') return parseReal(digits);
  return digits.includes('.') || digits.endsWith(',') ? NaN : parseReal(digits.replace(',', '.'));
}

export function parseCell(raw: string): Cell {
  // Invisible marks go, and the full-width forms of East Asian keyboards become ASCII.
  const text = raw
    .replace(/[\u200b-\u200f\ufeff]/g, '')
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .trim();
  if (text === '') return BLANK;
  if (MISSING.test(text)) return { kind: 'missing', text };
  // Spreadsheets keep a number as text with a leading apostrophe or as ="1.5".
  const plain = text
    .replace(/^'|^="(.*)"$/, '$1')
    .replace(/[−–]/g, '-')
    .replace(/\s/g, ' ');
  const [, digits, unit] = /^([-+.,\d][-+.,\d '’eEdD]{0,400}?) ?(%|[kMG]?Pa|k?N|k?si|psi|mm|s)?$/.exec(plain) ?? [];
  const [point, comma] = digits ? [reading(digits, '.'), reading(digits, ',')] : [NaN, NaN];
  return Number.isNaN(point) && Number.isNaN(comma)
    ? { kind: 'text', text }
    : { kind: 'number', text, point, comma, unit };
}

export const isNumber = (cell?: Cell): cell is NumberCell => cell?.kind === 'number';

/** Text that is more likely a mistyped number or a spreadsheet's error than a word. */
export const isBrokenNumber = ({ kind, text }: Cell): boolean =>
  kind === 'text' && /^([-+−<>~(=$€£]*[.,]?\d[^\s\p{L}]*(\p{L}[^\s\p{L}]*)?$|#[A-Z#])/u.test(text.slice(0, 60));
