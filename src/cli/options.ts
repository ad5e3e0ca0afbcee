// Options that the commands on laws share.
import { type Command, InvalidArgumentError } from 'commander';
import { collect } from './command.js';

export interface LawOptions {
  energy?: string;
  set?: string[];
}

export const withLaw = (command: Command, set = 'a parameter, with an optional unit, as in E="210 GPa"'): Command =>
  command
    .argument('[law]', 'a built-in name, a .ts or .js file, or a saved fit')
    .option('--energy <formula>', 'in place of a law: an energy in I1, I2 and J')
    .option('--set <name=value>', set, collect);

export const withTables = (command: Command): Command =>
  command
    .option('--decimal <mark>', 'the decimal mark of a table, if it is ambiguous: . or ,')
    .option('--delimiter <character>', 'what stands between its columns')
    .option('--encoding <name>', 'its code page')
    .option('--sheet <name>', 'the worksheet of an xlsx file, by name or number');

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
