import { InputError } from '../../../transforms/errors.js';
import { lineError, quoted } from '../text.js';
import { isNumber, type NumberCell } from './cells.js';
import type { Layout } from './layout.js';

export type Mark = 'point' | 'comma';

const MARKS = new Map<string, Mark>(Object.entries({ '.': 'point', point: 'point', ',': 'comma', comma: 'comma' }));

/** The decimal mark of each column of numbers. One number such as 0,5 settles it; 1,234 does not. */
export function decimalMarks(file: string, { data, numeric }: Layout, given?: string, delimiter?: string): Mark[] {
  const chosen = MARKS.get(given ?? '');
  if (given !== undefined && !chosen) throw new InputError(`--decimal takes "." or ",", not ${quoted(given)}.`);
  function find(k: number, test: (cell: NumberCell) => boolean): (NumberCell & { line: number }) | undefined {
    const row = data.find(({ cells }) => isNumber(cells[k]) && test(cells[k]));
    return row && { ...(row.cells[k] as NumberCell), line: row.line };
  }
  const proofs = numeric.map((k) => ({
    point: find(k, ({ comma }) => Number.isNaN(comma)),
    comma: find(k, ({ point }) => Number.isNaN(point)),
  }));
  const inFile = (['point', 'comma'] as const).filter((mark) => proofs.some((proof) => proof[mark]));
  // Programs that separate by commas or spaces do not group digits with points.
  const pointIsDecimal = delimiter === ',' || delimiter === ' ';

  return proofs.map(({ point, comma }, column) => {
    if (point && comma) {
      const other = `${quoted(point.text)} on line ${point.line} has a point`;
      throw lineError(file, comma.line, `${quoted(comma.text)} has a decimal comma, but ${other}. Use one mark.`);
    }
    const wrong = chosen && (chosen === 'point' ? comma : point);
    if (wrong) throw lineError(file, wrong.line, `${quoted(wrong.text)} is not a number with --decimal ${given}`);
    const settled = chosen ?? (point && 'point') ?? (comma && 'comma') ?? (inFile.length === 1 && inFile[0]);
    if (settled) return settled;
    const open = find(
      numeric[column],
      (cell) => cell.point !== cell.comma && !(pointIsDecimal && cell.text.includes('.')),
    );
    if (!open) return 'point';
    const readings = `${quoted(open.text)} may be ${open.point} or ${open.comma}`;
    throw lineError(file, open.line, `${readings}. Say which with --decimal . or --decimal ,`);
  });
}
