import type { Table } from '../study/results.js';
import { footnotes, html, type Markup } from './html.js';
import { counted, formatNumber } from './numbers.js';
import { evenly } from './thinning.js';

const MAX_ROWS = 2000;
const MAX_ENTRIES = 60;
/** Also ends the descent into a record that holds itself. */
const MAX_DEPTH = 4;

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

function entriesOf(value: unknown): [string, unknown][] {
  if (typeof value !== 'object' || value === null || isList(value)) return [];
  return value instanceof Map ? [...value].map(([key, entry]) => [String(key), entry]) : Object.entries(value);
}

function shown(value: unknown, depth = 0): Markup {
  if (typeof value === 'number') return html`<span class="number" title="${value}">${formatNumber(value)}</span>`;
  if (typeof value === 'boolean') return html`${value ? 'yes' : 'no'}`;
  if (typeof value === 'function') return html`function ${value.name}`;
  if (value === null || value === undefined) return html`–`;
  if (value instanceof Date) return html`${value.toJSON()}`;
  if (typeof value !== 'object') return html`${String(value)}`;
  if (depth > MAX_DEPTH) return html`…`;
  const list = isList(value) ? value : entriesOf(value);
  const items = Array.from({ length: Math.min(list.length, MAX_ENTRIES) }, (_, i) => {
    if (isList(value)) return shown(value[i], depth + 1);
    const [key, entry] = list[i] as [string, unknown];
    return html`${key}: ${shown(entry, depth + 1)}`;
  });
  if (list.length > MAX_ENTRIES) items.push(html`… ${list.length - MAX_ENTRIES} more`);
  if (depth === 0 && isList(value) && isList(value[0])) return html`${items.map((row) => html`<div>${row}</div>`)}`;
  const joined = items.map((item, i) => html`${i > 0 && ', '}${item}`);
  return isList(value) ? html`[${joined}]` : html`{${joined}}`;
}

function rows(record: unknown, path: string[]): Markup[] {
  return entriesOf(record).flatMap(([name, value]) => {
    if (path.length < MAX_DEPTH && entriesOf(value).length > 0) return rows(value, [...path, name]);
    return html`<div>
      <dt>${[...path, name].join('.')}</dt>
      <dd>${shown(value)}</dd>
    </div>`;
  });
}

/** Names and their values; nested records get dotted names. */
export function recordCard(title: string, record: Record<string, unknown> = {}): Markup[] {
  const lines = rows(record, []);
  if (lines.length === 0) return [];
  return [
    html`<section class="card">
      <h2>${title}</h2>
      <dl>${lines}</dl>
    </section>`,
  ];
}

export function tableCard({ title, columns, rows }: Table): Markup {
  const kept = evenly(rows.length, MAX_ROWS).map((i) => rows[i]);
  const align = (column: number) => (kept.some((row) => typeof row[column] === 'number') ? 'right' : 'left');
  const classes = columns.map((_, column) => align(column));
  const thinned = `Shows ${counted(kept.length, 'row')} of ${rows.length.toLocaleString('en-US')}, evenly spaced.`;
  return html`<section class="card">
    <h2>${title}</h2>
    <div class="scroll" tabindex="0">
      <table>
        <thead>
          <tr>
            ${columns.map((name, i) => html`<th class="${classes[i]}">${name}</th>`)}
          </tr>
        </thead>
        <tbody>
          ${kept.map(
            (row) =>
              html`<tr>
                ${row.map((cell, i) => html`<td class="${classes[i]}">${shown(cell)}</td>`)}
              </tr>`,
          )}
        </tbody>
      </table>
    </div>
    ${footnotes(kept.length < rows.length ? [thinned] : [])}
  </section>`;
}
