import { existsSync } from 'node:fs';
import { readTable } from '../io/table/read.js';
import { column, type Column, type Table, type TableOptions } from '../io/table/table.js';

/** Reads `file`, or `file:first,second` to choose columns by name or number. */
export function readColumns(
  argument: string,
  { decimal, delimiter, encoding, sheet }: TableOptions,
): { table: Table; columns: Column[]; chosen: boolean } {
  const [, file = argument, names] = (!existsSync(argument) && /^(.{2,}):([^:\\]+)$/.exec(argument)) || [];
  const table = readTable(file, { decimal, delimiter, encoding, sheet });
  const columns = names?.split(',').map((name) => column(table, name.trim()));
  return { table, columns: columns ?? table.columns, chosen: columns !== undefined };
}
