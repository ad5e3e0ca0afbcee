import { basename } from 'node:path';
import { InputError, SolveError } from '../../transforms/errors.js';
import { useCheckpoint } from '../io/checkpoint.js';
import { ranks } from '../linalg/ranks.js';
import { setThreads } from '../linalg/threads.js';
import type { Report } from '../report/content.js';
import { changeDefaultContext } from '../solvers/context.js';
import { type CommonOptions, type Outcome } from './command.js';
import { loadStudy } from './examples.js';
import { parseSettings } from './law.js';
import { chooseSolver, type SolverOptions, together, warnOfUnused } from './parallel.js';
import { Recorder } from './recorder.js';
import { settle } from './settings.js';
import { formatRows } from './text.js';
import { withUserPlace } from './user-error.js';

export interface RunOptions extends CommonOptions, SolverOptions {
  set?: string[];
  threads?: string;
  checkpoint?: string;
  resume?: boolean;
}

export async function runStudy(name: string, options: RunOptions): Promise<Outcome> {
  const { checkpoint, resume, threads } = options;
  chooseSolver(options);
  const title = basename(name).replace(/\.\w+$/, '');
  let recorder: Recorder | undefined;
  let about: Report = { title };
  const report = (end: Partial<Report>): Report | undefined =>
    ranks.rank ? undefined : { ...about, ...recorder?.finish(), ...end };

  async function run(): Promise<Record<string, unknown>> {
    if (threads !== undefined) setThreads(Number(threads));
    if (resume && checkpoint === undefined) throw new InputError('--resume needs the file, in --checkpoint <file>.');
    const study = await loadStudy(name);
    const { parameters, extra } = settle(study, parseSettings(options.set ?? []));
    recorder = new Recorder(title, extra, options.out);
    changeDefaultContext(recorder.context());
    if (checkpoint !== undefined) useCheckpoint(checkpoint, { resume });
    const given = Object.entries({ ...parameters, ...extra }).filter(([, value]) => String(value) !== '');
    about = { title, summary: study.description, parameters: Object.fromEntries(given) };
    try {
      const values = { ...(await study.run(parameters, recorder)) };
      warnOfUnused(options, recorder.warn);
      return values;
    } catch (error) {
      throw await withUserPlace(error);
    }
  }

  try {
    const values = await together(run);
    return { json: { values }, text: formatRows(Object.entries(values)), report: report({ values }) };
  } catch (error) {
    recorder?.progress.clear();
    if (!recorder || !(error instanceof SolveError)) throw error;
    process.stderr.write(`Error: ${error.message}\n`);
    return { json: { ok: false, error: error.message }, text: '', report: report({ failure: error.message }) };
  }
}
