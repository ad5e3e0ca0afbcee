import { libraries } from '../table/libraries.js';
import { lineError, splitLines } from '../text.js';
import { bracket } from '../../geometry/spline/knots.js';

export interface XmlElement {
  name: string;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  line: number;
  /** What stands before the first child, and the line on which that begins. */
  text: string;
  textLine: number;
}

type Parsed = Record<string | symbol, unknown>;

const entities: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

const unescape = (text: string) =>
  text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-fA-F]{1,5}));/g, (_, name?: string, code?: string) =>
    name ? entities[name] : String.fromCodePoint(Number(`0${code}`)),
  );

/** The top-level elements with their line numbers. Declared entities are never expanded. */
export function parseElements(source: string, file: string): XmlElement[] {
  // G+Smo accepts comments before the XML declaration, and its own samples have them.
  const text = splitLines(source)
    .join('\n')
    .replace(/<!--[^]*?(-->|$)|<\?[^]*?(\?>|$)/g, (skipped) => skipped.replace(/[^\n]/g, ' '));
  const starts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1), Infinity];
  const lineAt = (offset: number) => bracket(starts, offset, 'right') + 1;
  const { XMLParser, XMLValidator } = libraries.xml();
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const root = /<([\w:.-]+)/.exec(text)?.[1];
    if (!root || !text.includes(`</${root}`) || !text.trimEnd().endsWith('>'))
      throw lineError(
        file,
        lineAt(text.trimEnd().length),
        'the XML stops before its closing tag: the file is cut off.',
      );
    throw lineError(
      file,
      verdict.err.line,
      `this is not valid XML. ${verdict.err.msg.replace(/\s+/g, ' ').slice(0, 200)}`,
    );
  }
  const place = XMLParser.getMetaDataSymbol() as symbol;
  const convert = (nodes: Parsed[]): XmlElement[] =>
    nodes.flatMap((node) => {
      const name = Object.keys(node).find((key) => key !== ':@')!;
      const start = (node[place] as { startIndex?: number } | undefined)?.startIndex;
      if (name === '#text' || start === undefined) return [];
      const tag = /(?:[^>"']|"[^"]*"|'[^']*')*>/y;
      tag.lastIndex = start;
      const opening = tag.exec(text)?.[0] ?? '/>';
      const from = start + opening.length;
      const given = Object.entries((node[':@'] ?? {}) as Record<string, string>);
      return {
        name,
        attributes: Object.fromEntries(given.map(([key, value]) => [key, unescape(value)])),
        children: convert(node[name] as Parsed[]),
        line: lineAt(start),
        text: opening.endsWith('/>') ? '' : text.slice(from, text.indexOf('<', from)),
        textLine: lineAt(from),
      };
    });
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    parseTagValue: false,
    processEntities: false,
  });
  try {
    return convert(parser.parse(text));
  } catch (error) {
    throw lineError(file, 1, `this XML cannot be read. ${(error as Error).message.slice(0, 200)}`);
  }
}
