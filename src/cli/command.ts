// What all commands share: `--json`, `--out`, an example in the help, and exit statuses without stack traces.
import { Console } from 'node:console';
import { join } from 'node:path';
import { Command } from 'commander';
import { InputError } from '../../transforms/errors.js';
import type { Report } from '../report/content.js';

/** What a command found. With `ok: false` it exits 1. */
export interface Outcome {
  json: { ok?: boolean; [key: string]: unknown };
  text: string;
  report?: Report;
}

export interface CommonOptions {
  json?: boolean;
  out?: string;
}

/** For options that may be given several times. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function warn(message: string): void {
  process.stderr.write(`Warning: ${message}\n`);
}

const plain = (_: string, value: unknown): unknown => (value instanceof Float64Array ? [...value] : value);

function printJson(json: object): void {
  process.stdout.write(`${JSON.stringify(json, plain)}\n`);
}

export function fail(error: unknown, json: boolean | undefined): void {
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(`${process.env.PISTOU_DEBUG && error instanceof Error ? error.stack : `Error: ${message}`}\n`);
  if (json) printJson({ ok: false, error: message });
  process.exitCode = error instanceof InputError ? 2 : 1;
}

/**
 * Declares a command. `action` takes its arguments and then its options, and should import what it needs itself, so
 * that `--help` stays quick. If the command declares `--out`, the report goes to that folder.
 */
export function command<A extends unknown[]>(
  about: { name: string; description: string; examples: string[] },
  action: (...args: A) => Promise<Outcome>,
): Command {
  const declared = new Command(about.name)
    .description(about.description)
    .option('--json', 'print one JSON object and nothing else')
    .addHelpText('after', `\nExamples:\n${about.examples.map((example) => `  pistou ${example}`).join('\n')}`);
  return declared.action(async (...args) => {
    const options = declared.opts<CommonOptions>();
    // A user's own logging must not spoil the JSON.
    if (options.json) Object.assign(console, new Console(process.stderr));
    try {
      const { json, text, report } = await action(...(args as A));
      const path = report && options.out && join(options.out, 'report.html');
      if (path) {
        const { writePage } = await import('../report/report.js');
        writePage(path, report);
      }
      if (options.json) printJson(path ? { ...json, report: path } : json);
      else if (text) process.stdout.write(`${text.trimEnd()}\n`);
      const notices = options.json ? process.stderr : process.stdout;
      if (path) notices.write(`Report: ${path}\n`);
      if (json.ok === false) process.exitCode ||= 1;
    } catch (error) {
      fail(error, options.json);
    }
  });
}
