// A study is what `pistou run` runs: named parameters, and a function from them to values.
import type { Law } from '../../laws/law.js';
import { unknownName } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import type { View } from '../assembly/view.js';
import type { Curve, Table } from './results.js';

export type Setting = number | boolean | string | readonly number[];

/** What a study may ask of the program that runs it. What it has handed over is kept if it later fails. */
export interface Host {
  /** The `--set` options that are none of the study's parameters, if the study is `open`. */
  extra: Record<string, string>;
  /** The folder for results, if there is one. */
  out?: string;
  /** A built-in law, one from a user's file or a formula's, with parameters as they were typed. */
  law(name: string | { energy: string }, settings?: Record<string, string>): Promise<Law>;
  /** Adds a step to a picture and its series for ParaView. `make` is called only if results are written. */
  show(make: () => View, name?: string): void;
  /** Adds a curve to the report, and writes it as CSV. Its arrays may still grow. */
  curve(curve: Curve): void;
  table(table: Table): void;
  warn(message: string): void;
}

/** What `pistou run` runs. */
export interface Study<P extends Record<string, Setting> = Record<string, Setting>> {
  description: string;
  /** The defaults. `--set name=value` must have the same type. */
  parameters: P;
  /** The values that a text parameter may take. */
  choices?: { [K in keyof P]?: readonly string[] };
  /** Whether it takes further settings, in `host.extra`. It must then refuse those that it does not know. */
  open?: boolean;
  run(parameters: P, host: Host): object | Promise<object>;
}

type Widened<P> = {
  [K in keyof P]: P[K] extends boolean ? boolean : P[K] extends readonly unknown[] ? number[] : P[K];
};

const aNumber = is.kind('a number', (value) => typeof value === 'number');
const aSetting = is.either(aNumber, is.boolean, is.text, is.list(aNumber));

// A study in JavaScript may leave out its description and its parameters.
const aStudy = is.record('key of a study', {
  description: is.optional(is.text),
  parameters: is.optional(is.dictionary(aSetting)),
  choices: is.optional(is.dictionary(is.optional(is.list(is.text)))),
  open: is.optional(is.boolean),
  run: is.callback(),
} satisfies Record<keyof Study, unknown>);

/** Makes the default export of a file for `pistou run`. */
export function study<P extends Record<string, Setting>>(
  definition: Omit<Study<P>, 'run'> & { run(parameters: Widened<P>, host: Host): object | Promise<object> },
): Study {
  is.check(aStudy, definition, 'The definition of a study');
  const names = Object.keys(definition.parameters ?? {});
  const stray = Object.keys(definition.choices ?? {}).find((name) => !names.includes(name));
  if (stray !== undefined) throw unknownName('parameter in "choices"', stray, names);
  return definition as Study;
}
