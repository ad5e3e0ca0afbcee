// Values and tables for the terminal.

export function formatValue(value: unknown, digits = 10): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(digits)));
  if (Array.isArray(value) || value instanceof Float64Array)
    return `[${Array.from(value as unknown[], (item) => formatValue(item, digits)).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${key}: ${formatValue(item, digits)}`)
    .join(', ')} }`;
}

/** Rows with their columns lined up. */
export function formatRows(rows: readonly (readonly unknown[])[], digits?: number): string {
  const cells = rows.map((row) => row.map((cell) => formatValue(cell, digits)));
  const widths: number[] = [];
  for (const row of cells) for (const [j, cell] of row.entries()) widths[j] = Math.max(widths[j] ?? 0, cell.length);
  return cells
    .map((row) =>
      row
        .map((cell, j) => cell.padEnd(widths[j]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
