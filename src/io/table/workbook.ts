import { InputError } from '../../../transforms/errors.js';
import { decodeText } from '../text.js';
import { libraries } from './libraries.js';

const MAX_PART_BYTES = 128 * 2 ** 20;

/** An element: attributes under `@name`, its text under `#text`, and lists of children under their names. */
export type Element = Record<string, unknown>;

/** The descendants of an element along a path of names. */
export const children = (parent: Element | undefined, ...path: string[]): Element[] =>
  path.reduce((found, name) => found.flatMap((element) => (element[name] ?? []) as Element[]), parent ? [parent] : []);

export const attribute = (element: Element | undefined, name: string): string => String(element?.[`@${name}`] ?? '');

export const textOf = (elements: Element[]): string => elements.map((element) => element['#text'] ?? '').join('');

export const corrupt = (file: string, cause: string): InputError =>
  new InputError(`${file} is cut off or corrupt: ${cause}.`);

/** One XML part of an xlsx archive, if it is there. */
export function readPart(file: string, bytes: Buffer, name: string): Element | undefined {
  const { XMLParser, XMLValidator } = libraries.xml();
  try {
    let taken = 0;
    const [part] = Object.values(
      libraries.zip().unzipSync(bytes, {
        filter(entry) {
          if (entry.name.replaceAll('\\', '/').toLowerCase() !== name.toLowerCase() || taken++) return false;
          if (entry.originalSize <= MAX_PART_BYTES) return true;
          throw new InputError(`${file}: ${name} unpacks to more than the limit of ${MAX_PART_BYTES / 2 ** 20} MiB.`);
        },
      }),
    );
    if (!part) return undefined;
    // fflate does not verify checksums, and a damaged digit would pass for data. The directory stores them as they are.
    const checksum = Buffer.from(libraries.zip().gzipSync(part, { level: 0 }).slice(-8, -4));
    if (!bytes.includes(checksum)) throw new Error(`the checksum of ${name} is wrong`);
    const text = decodeText(part);
    if (text.includes('<!DOCTYPE')) throw new Error(`${name} declares entities, which workbooks never do`);
    const verdict = XMLValidator.validate(text);
    if (verdict !== true) throw new Error(`${name} is not XML at line ${verdict.err.line}`);
    return new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      removeNSPrefix: true,
      parseTagValue: false,
      trimValues: false,
      htmlEntities: true,
      alwaysCreateTextNode: true,
      isArray: (_name, _path, _leaf, isAttribute) => !isAttribute,
    }).parse(text);
  } catch (error) {
    throw error instanceof InputError ? error : corrupt(file, (error as Error).message);
  }
}
