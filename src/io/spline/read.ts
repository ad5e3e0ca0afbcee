import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import type { Multipatch } from '../../geometry/spline/multipatch.js';
import { readInput } from '../files.js';
import { decodeText, lineError } from '../text.js';
import { finishSplines } from './contents.js';
import { readGeopdes } from './geopdes.js';
import { readGismo } from './gismo.js';

/** Reads G+Smo XML or GeoPDEs text. The content tells which. */
export function readSplines(path: string): Multipatch {
  is.check(is.text, path, 'The path of readSplines');
  const text = decodeText(readInput(path, 256 * 2 ** 20));
  const start = /\S/.exec(text)?.[0];
  if (!start) throw new InputError(`${path} is empty.`);
  if (!/[<#\d]/.test(start))
    throw lineError(
      path,
      1,
      'this is neither G+Smo XML nor GeoPDEs text, which starts with a # comment or its counts.',
    );
  return finishSplines((start === '<' ? readGismo : readGeopdes)(text, path), path);
}
