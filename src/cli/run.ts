import { basename } from 'node:path';
import { SolveError } from '../../transforms/errors.js';
import { setThreads } from '../linalg/threads.js';
import { monitor } from '../solvers/monitor.js';
import { type CommonOptions, type Outcome } from './command.js';
import { loadStudy } from './examples.js';
import { parseSettings } from './law.js';
import { Recorder } from './recorder.js';
import { settle } from './settings.js';
import { formatRows } from './text.js';

export interface RunOptions extends CommonOptions {
  set?: string[];
  threads?: string;
}

export async function runStudy(name: string, options: RunOptions): Promise<Outcome> {
  if (options.threads !== undefined) setThreads(Number(options.threads));
  const study = await loadStudy(name);
  const { parameters, extra } = settle(study, parseSettings(options.set ?? []));
  const title = basename(name).replace(/\.\w+$/, '');
  const recorder = new Recorder(title, extra, options.out);
  Object.assign(monitor, recorder.monitor());
  const given = Object.entries({ ...parameters, ...extra }).filter(([, value]) => String(value) !== '');
  const about = { title, summary: study.description, parameters: Object.fromEntries(given) };
  try {
    const values = { ...(await study.run(parameters, recorder)) };
    return {
      json: { values },
      text: formatRows(Object.entries(values)),
      report: { ...about, ...recorder.finish(), values },
    };
  } catch (error) {
    recorder.progress.clear();
    if (!(error instanceof SolveError)) throw error;
    process.stderr.write(`Error: ${error.message}\n`);
    return {
      json: { ok: false, error: error.message },
      text: '',
      report: { ...about, ...recorder.finish(), failure: error.message },
    };
  }
}
