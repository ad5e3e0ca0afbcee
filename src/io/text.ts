import { InputError } from '../../transforms/errors.js';

/** Text from a user's file as it appears in a message: short, on one line and without control characters. */
export function quoted(text: string): string {
  return `"${text.slice(0, 40).replace(/\p{Cc}/gu, '?')}${text.length > 40 ? '…' : ''}"`;
}

export const lineError = (file: string, line: number, cause: string): InputError =>
  new InputError(`${file}, line ${line}: ${cause}`);

/** UTF-16 by its byte-order mark, or by the zero that goes with each ASCII character. */
export function utf16Encoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const start = bytes.subarray(0, 2000);
  const zeros = [0, 0];
  for (const [k, byte] of start.entries()) if (byte === 0) zeros[k % 2]++;
  if (Math.max(...zeros) <= start.length / 4 || Math.min(...zeros) > start.length / 20) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** The text of UTF-8 or UTF-16 bytes, without a byte-order mark; nothing if they are neither. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  const utf16 = utf16Encoding(bytes);
  try {
    return new TextDecoder(utf16 ?? 'utf-8', { fatal: !utf16 }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** For formats in which only names and comments can be other than ASCII. */
export const decodeText = (bytes: Uint8Array): string =>
  decodeUnicode(bytes) ?? new TextDecoder('windows-1252').decode(bytes);

export const splitLines = (text: string): string[] => text.split(/\r{0,2}\n|\r/);

/** A finite decimal number, with Fortran's D exponent too; otherwise NaN. */
export function parseReal(text: string): number {
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(text)) return NaN;
  const value = Number(text.replace(/d/i, 'e'));
  return Number.isFinite(value) ? value : NaN;
}
