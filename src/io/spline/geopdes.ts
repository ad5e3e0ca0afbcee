// GeoPDEs' text: a line of counts; each patch's degrees, sizes, knots, weighted coordinates and weights, one list a
// line; then interfaces, subdomains and boundaries. Patches and sides count from 1.
import { axisNames, product, range } from '../../geometry/grid.js';
import { checkedBasis } from '../../geometry/spline/knots.js';
import { type Patch, patch } from '../../geometry/spline/patch.js';
import type { Side } from '../../geometry/spline/sides.js';
import { lineError, quoted, splitLines } from '../text.js';
import { atLine, type Contents, numbersIn } from './contents.js';

function lineReader(text: string, file: string) {
  const all = splitLines(text);
  const lines = all
    .map((content, k) => ({ content: content.replace(/#.*/s, '').trim(), number: k + 1 }))
    .filter(({ content }) => content);
  let next = 0;
  const line = () => lines[next - 1]?.number ?? 1;
  const fail = (cause: string) => lineError(file, line(), cause);
  const numbers = (what: string, count?: number) => {
    if (next === lines.length) throw fail(`the file is cut off before ${what}.`);
    const { content } = lines[next++];
    if (/^[a-z]{4}/i.test(content)) throw fail(`expected ${what}, but found ${quoted(content)}.`);
    const values = numbersIn(content, file, line());
    if (count !== undefined && values.length !== count)
      throw fail(`${what} need ${count} numbers, not ${values.length}.`);
    // A file cut inside its last number has no final line break, and fewer decimals there than in all the others.
    const decimals =
      line() === all.length ? content.split(/\s+/).map((word) => /\.\d*$/.exec(word)?.[0].length ?? 0) : [];
    const last = decimals.pop()!;
    if (decimals.length && decimals.every((n) => n === decimals[0] && n > 6 && n > last))
      throw fail(`the file is cut off within ${what}.`);
    return values;
  };
  return {
    line,
    fail,
    numbers,
    done: () => next === lines.length,
    counts(what: string, count?: number) {
      const values = numbers(what, count);
      if (values.every((n) => Number.isInteger(n) && n >= 0)) return values;
      throw fail(`${what} must be whole numbers.`);
    },
    /** Takes the next line if it is a title. */
    title: () => (/^[a-z]/i.test(lines[next]?.content ?? '') ? lines[next++].content : undefined),
  };
}

type Lines = ReturnType<typeof lineReader>;

/** Version 2.1 gives both dimensions; earlier ones give one. Single patches may leave the other counts out. */
function readHeader(lines: Lines) {
  const given = lines.counts('the dimensions and counts');
  const old = given.length === 1 || given.length === 4 || (given.length === 2 && given[1] === 1);
  const [directions, dimension, patches = 1, interfaces = 0, subdomains = 0] = old ? [given[0], ...given] : given;
  if (given.length > 5 || directions < 1 || dimension < directions || dimension > 3 || patches < 1)
    throw lines.fail('expected two dimensions from 1 to 3, then the numbers of patches, interfaces and subdomains.');
  return { directions, dimension, patches, interfaces, subdomains };
}

function readPatch(lines: Lines, directions: number, dimension: number, number: number, file: string): Patch {
  const owner = `PATCH ${number}`;
  const title = lines.title();
  if (title && /^(interface|subdomain|boundary)/i.test(title))
    throw lines.fail(`expected ${owner}, but found ${quoted(title)}.`);
  const degrees = lines.counts(`the degrees of ${owner}`, directions);
  const sizes = lines.counts(`the sizes of ${owner}`, directions);
  const knots = degrees.map((degree, axis) => {
    const values = lines.numbers(`the ${axisNames[axis]} knots of ${owner}`, sizes[axis] + degree + 1);
    return atLine(file, lines.line(), () => checkedBasis(degree, values, 0, owner)).knots;
  });
  const weighted = range(dimension).map((i) =>
    lines.numbers(`the ${'xyz'[i]} coordinates of ${owner}`, product(sizes)),
  );
  const weights = lines.numbers(`the weights of ${owner}`, product(sizes));
  const points = weights.map((w, a) => weighted.map((row) => (w > 0 ? row[a] / w : row[a])));
  return atLine(file, lines.line(), () => patch({ degrees, knots, points, weights }, owner));
}

export function readGeopdes(text: string, file: string): Contents {
  const lines = lineReader(text, file);
  const header = readHeader(lines);
  const contents: Contents = { patches: [], groups: new Map(), interfaces: [], boundary: [], line: lines.line() };
  while (contents.patches.length < header.patches)
    contents.patches.push(readPatch(lines, header.directions, header.dimension, contents.patches.length + 1, file));

  const patchAt = (number: number) => {
    if (number >= 1 && number <= header.patches) return number - 1;
    throw lines.fail(`there is no patch ${number}; the patches are 1 to ${header.patches}.`);
  };
  const readSide = (owner: string): Side => {
    const [number, side] = lines.counts(`the patch and side of ${owner}`, 2);
    if (side >= 1 && side <= 2 * header.directions) return { patch: patchAt(number), side: side - 1 };
    throw lines.fail(`there is no side ${side}; the sides are 1 to ${2 * header.directions}.`);
  };
  const begin = (owner: string) => {
    if (lines.done()) throw lines.fail(`the file is cut off before ${owner}.`);
    const title = lines.title();
    if (!title) lines.numbers(owner);
    const kind = /^(patch|interface|subdomain|boundary)\b/i.exec(title ?? '')?.[0].toUpperCase();
    if (!title || (kind && !owner.startsWith(kind)))
      throw lines.fail(`by the counts on line ${contents.line}, ${owner} should begin here.`);
    return owner;
  };
  for (let k = 1; k <= header.interfaces; k++) {
    const owner = begin(`INTERFACE ${k}`);
    contents.interfaces.push([readSide(owner), readSide(owner)]);
    if (header.directions > 1) lines.numbers(`the orientation flags of ${owner}`, header.directions === 2 ? 1 : 3);
  }
  for (let k = 1; k <= header.subdomains; k++) {
    const owner = begin(`SUBDOMAIN ${k}`);
    contents.groups.set(`subdomain${k}`, { patches: lines.counts(`the patches of ${owner}`).map(patchAt) });
  }
  for (let k = 1; !lines.done(); k++) {
    const owner = begin(`BOUNDARY ${k}`);
    const [count] = lines.counts(`the count of sides of ${owner}`, 1);
    const sides: Side[] = [];
    while (sides.length < count) sides.push(readSide(owner));
    contents.groups.set(`boundary${k}`, { sides });
    contents.boundary = contents.boundary.concat(sides);
  }
  return contents;
}
