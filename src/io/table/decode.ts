import { InputError } from '../../../transforms/errors.js';
import { decodeUnicode, lineError, splitLines } from '../text.js';
import { libraries } from './libraries.js';

export interface Decoded {
  text: string;
  /** The code page is a weak guess, so only the ASCII in the text can be trusted. */
  unsure?: boolean;
}

function decodeLegacy(bytes: Buffer): Decoded {
  const lossy = new TextDecoder().decode(bytes);
  const count = (pattern: RegExp) => lossy.match(pattern)?.length ?? 0;
  if (count(/\P{ASCII}/gu) >= 3 * count(/\ufffd/g)) return { text: lossy };
  const iconv = libraries.iconv();
  // Western text has letters beyond ASCII here and there, too few for statistics. Other scripts have them in runs.
  const words = bytes.toString('latin1').match(/[\x80-\xff][\x40-\xff]*/g) ?? [];
  if (!words.some((word) => /[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]/.test(word)))
    return { text: iconv.decode(bytes, 'cp1252') };
  const guesses = libraries.chardet().analyse(Buffer.from(words.slice(0, 5000).join(' '), 'latin1'));
  const guess = guesses.find(({ name }) => !/^UTF|ASCII/.test(name) && iconv.encodingExists(name));
  return { text: iconv.decode(bytes, guess?.name ?? 'cp1252'), unsure: !guess || guess.confidence < 50 };
}

/** The text of a table, in the given encoding or the one that its bytes show. */
export function decodeTable(file: string, bytes: Buffer, given?: string): Decoded {
  const mark = bytes.toString('hex', 0, 4);
  const encoding = given ?? (mark === 'fffe0000' || mark === '0000feff' ? 'utf-32' : undefined);
  if (encoding !== undefined && !libraries.iconv().encodingExists(encoding))
    throw new InputError(`Unknown --encoding "${given}". Examples: utf-8, utf-16le, windows-1252, shift_jis.`);
  const known = encoding ? libraries.iconv().decode(bytes, encoding) : decodeUnicode(bytes);
  const { text, unsure }: Decoded = known === undefined ? decodeLegacy(bytes) : { text: known };
  if (text.includes('\0')) {
    const line = splitLines(text.slice(0, text.indexOf('\0'))).length;
    throw lineError(
      file,
      line,
      'a zero byte shows that this is corrupt or not text. If it is text, give its --encoding.',
    );
  }
  // DOS ends a file with Ctrl-Z.
  return { text: text.endsWith('\x1a') ? text.slice(0, -1) : text, unsure };
}
