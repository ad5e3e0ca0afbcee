import type { Draft } from '../draft.js';
import { decodeText, quoted, utf16Encoding } from '../text.js';
import { Contents } from './contents.js';
import { Scanner } from './scanner.js';
import { version2 } from './version2.js';
import { version4 } from './version4.js';

const ADVICE = 'Save the mesh with "-format msh41" or "-format msh22".';

function readNames(contents: Contents): void {
  const { scanner } = contents;
  for (let left = scanner.countLine(); left > 0; left--) {
    const text = scanner.line();
    const match = /^([0-3])\s+(-?\d+)\s+(?:"(.*)"|([^"\s]+))$/s.exec(text);
    if (!match) throw scanner.error(`expected a dimension, a number and a quoted name, found ${quoted(text)}.`);
    contents.physical(Number(match[1]), Number(match[2])).name = match[3] ?? match[4];
  }
}

/** Sets the scanner's number format, and returns the readers of this version's sections. */
function readFormat(contents: Contents): Map<string, () => void> {
  const { scanner } = contents;
  const text = scanner.line();
  const [version, form, size] = text.split(/\s+/);
  const old = /^2(\.[012]0*)?$/.test(version);
  if (!old && Number(version) !== 4.1)
    throw scanner.error(`MSH version ${quoted(version)} is not supported. ${ADVICE}`);
  if (form !== '0' && !(form === '1' && (size === '8' || (size === '4' && !old))))
    throw scanner.error(`the format line ${quoted(text)} is not valid.`);
  if (form === '1') {
    scanner.binary = true;
    scanner.sizeBytes = Number(size);
    const one = scanner.int();
    if (one !== 1 && one !== 1 << 24) throw scanner.error('the mark of the byte order is corrupt.');
    scanner.littleEndian = one === 1;
  }
  return (old ? version2 : version4)(contents).set('PhysicalNames', () => readNames(contents));
}

export function readGmsh(file: string, bytes: Buffer): Draft {
  const wide = bytes.length < 2 ** 29 && utf16Encoding(bytes.subarray(0, 20));
  const scanner = new Scanner(file, wide ? Buffer.from(decodeText(bytes)) : bytes);
  const contents = new Contents(scanner);
  let readers: Map<string, () => void> | undefined;
  const seen = new Set<string>();
  while (!scanner.done) {
    const line = scanner.line();
    // Like Gmsh, pass over text between sections.
    if (!line.startsWith('$')) continue;
    if (!/^\$(?!End)\w+$/.test(line)) throw scanner.error(`${quoted(line)} does not start a section.`);
    const section = line.slice(1);
    scanner.section = section;
    seen.add(section);
    if (section === 'MeshFormat') readers = readFormat(contents);
    else if (readers?.has(section)) readers.get(section)!();
    else if (['NOD', 'Nodes', 'Elements'].includes(section))
      throw scanner.error(`no $MeshFormat comes before the mesh. ${ADVICE}`);
    else if (section === 'ParametricNodes')
      throw scanner.error('$ParametricNodes is not supported. Use "-format msh41".');
    else {
      scanner.skipSection();
      continue;
    }
    scanner.endSection();
  }
  const absent = ['MeshFormat', 'Nodes', 'Elements'].find((section) => !seen.has(section));
  if (absent) throw scanner.error(`the file ends without $${absent}; it is cut off or holds no mesh.`);
  return contents.finish();
}
