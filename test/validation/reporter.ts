// Prints the table of `npm run verify`. With `--update`, it replaces the rows of the same quantities in the manual.
import { readFileSync, writeFileSync } from 'node:fs';
import { papers } from './papers.js';

const page = new URL('../../docs/validation.md', import.meta.url);
const header = ['| Quantity | Reference | Tolerance | Our value |', '|-|-|-|-|'];

function written(x, digits) {
  const rounded = Number(x.toPrecision(digits));
  const text = x && (Math.abs(x) < 1e-3 || Math.abs(x) >= 1e7) ? rounded.toExponential() : String(rounded);
  return text.replace(/^-/, '−');
}

/** Two digits more than the tolerance decides. */
function digitsFor(share) {
  if (share === 0) return 12;
  return share > 0 && share < 1 ? Math.min(12, 2 + Math.ceil(-Math.log10(share))) : 3;
}

function writtenTolerance(tolerance) {
  if (typeof tolerance === 'string') return tolerance;
  const { relative, absolute } = tolerance;
  if (relative) return relative < 1e-4 ? `${written(relative, 2)}, relative` : `${written(100 * relative, 2)} %`;
  return absolute ? `± ${written(absolute, 2)}` : 'exact';
}

function row({ quantity, value, reference, tolerance, ok }) {
  const { relative, absolute } = typeof tolerance === 'string' ? {} : tolerance;
  const digits = digitsFor(relative ?? Math.abs(absolute / reference));
  const allowed = writtenTolerance(tolerance);
  const cells = [
    quantity.replaceAll('|', '\\|'),
    written(reference, Math.max(digits, 6)),
    allowed,
    written(value, digits) + (ok ? '' : ' FAILS'),
  ];
  return `| ${cells.join(' | ')} |`;
}

/** A section of the page with `rows` merged into its table, so that a run of some files loses nothing. */
function merged(section, rows) {
  const quantityOf = (line) => line.split(/(?<!\\)\|/)[1].trim();
  const [title, ...lines] = section.trim().split('\n');
  const old = lines.filter((line) => line.startsWith('|')).slice(2);
  const table = new Map([...old, ...rows].map((line) => [quantityOf(line), line]));
  const notes = lines
    .filter((line) => !line.startsWith('|'))
    .join('\n')
    .trim();
  return `${title}\n\n${[...header, ...table.values()].join('\n')}\n\n${notes}\n\n`;
}

export default class {
  onInit({ config }) {
    this.updating = config.snapshotOptions.updateSnapshot === 'all';
  }

  async onTestRunEnd(modules) {
    const { format, resolveConfig } = await import('prettier');
    const options = { ...(await resolveConfig(page)), parser: 'markdown' };
    const found = modules
      .toSorted((a, b) => a.moduleId.localeCompare(b.moduleId))
      .flatMap((module) => [...module.children.allTests()].flatMap((test) => test.meta().validation ?? []));
    let sections = readFileSync(page, 'utf8').split(/^(?=## )/m);
    for (const [key, title] of Object.entries(papers)) {
      const rows = found.filter(({ paper }) => paper === key).map(row);
      if (!rows.length) continue;
      console.log(await format(merged(`## ${title}`, rows), options));
      sections = sections.map((section) => (section.startsWith(`## ${title}\n`) ? merged(section, rows) : section));
    }
    if (this.updating) writeFileSync(page, await format(sections.join(''), options));
  }
}
