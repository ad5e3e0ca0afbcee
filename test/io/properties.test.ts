import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeGroup } from '../../src/geometry/groups.js';
import { cellCount, cellTypes, mapMesh, nodeCount, summarize } from '../../src/geometry/index.js';
import { readMesh, readTable, writeCsv, writeGmsh } from '../../src/io/index.js';
import { InputError } from '../../transforms/errors.js';
import { interiorFacets, sample } from '../geometry/samples.js';
import { binarySquare, cubes, square22, square41, workbook } from './samples.js';
import { scratch } from './scratch.js';

const seed = 20240607;
const numRuns = 200;

test('a mesh and its groups survive writing as MSH', () => {
  const picks = fc.array(fc.nat(), { maxLength: 4 });
  const members = fc.record({ cells: picks, facets: picks, nodes: picks });
  const groups = fc.array(fc.tuple(fc.stringMatching(/^[a-zé $<]{1,8}$/), members), { maxLength: 4 });
  const scale = fc.double({ min: 1e-9, max: 1e9, noNaN: true });
  const roundTrip = (type, groups, scale, binary) => {
    const mesh = mapMesh(sample(type).mesh, (x) => x.map((value) => scale * (value + 1 / 3)));
    const inner = interiorFacets(mesh);
    const side = (k) => [...inner.subarray(2 * k, 2 * k + 2)];
    for (const [name, { cells, facets, nodes }] of groups) {
      const chosen = makeGroup(mesh, {
        cells: cells.map((k) => k % cellCount(mesh)),
        // A point has no normal to tell its two sides apart.
        facets: mesh.dimension > 1 ? facets.flatMap((k) => side(k % (inner.length / 2))) : [],
        nodes: mesh.dimension > 1 ? nodes.map((k) => k % nodeCount(mesh)) : [],
      });
      mesh.groups.set(name, chosen);
    }
    const path = scratch('trip.msh');
    writeGmsh(path, mesh, { binary });
    expect({ ...readMesh(path), labels: undefined }).toEqual(mesh);
  };
  fc.assert(fc.property(fc.constantFrom(...cellTypes), groups, scale, fc.boolean(), roundTrip), { seed, numRuns: 100 });
});

test('names and every digit survive writing as CSV', () => {
  const numbers = fc.array(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
    { minLength: 1 },
  );
  const columns = fc.array(
    fc.record({
      name: fc.stringMatching(/^[=+@]?[xyσ][xy,;"]{0,4}[xy]$/),
      unit: fc.constantFrom('MPa', '%', undefined),
      values: numbers,
    }),
    { minLength: 1, maxLength: 4 },
  );
  const roundTrip = (columns) => {
    const path = scratch('trip.csv');
    writeCsv(path, columns);
    const read = readTable(path).columns.map(({ name, unit, values }) => ({
      name,
      unit,
      values: values.filter((x) => !Number.isNaN(x)),
    }));
    expect(read).toEqual(columns);
  };
  fc.assert(fc.property(columns, roundTrip), { seed, numRuns });
});

const pieces = [
  '',
  '\n',
  ' ',
  ',',
  ';',
  '"',
  '-',
  '-1',
  '0',
  '9',
  '.',
  '*',
  '$',
  '#',
  '=',
  '1e999',
  '4294967295',
  '\0',
  '\xff\xff\xff\x7f',
];
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), fc.constantFrom(...pieces)), { minLength: 1, maxLength: 3 });
const cells = '<row><c t="s"><v>0</v></c></row><row><c><v>1.5</v></c><c s="1"><v>2</v></c></row>';
const meshMeasure = (path) => [summarize(readMesh(path)).measure];
const tableValues = (path) => readTable(path).columns.flatMap(({ values }) => values.filter((x) => !Number.isNaN(x)));

test.each([
  ['2.2.msh', square22, meshMeasure],
  ['4.1.msh', square41, meshMeasure],
  ['binary-2.2.msh', binarySquare('2.2', 'BE'), meshMeasure],
  ['binary-4.1.msh', binarySquare('4.1', 'LE'), meshMeasure],
  ['job.inp', cubes, meshMeasure],
  ['test.csv', 'Title\n"a";b\n-;MPa\n0,5;1\n1,5;NaN\n', tableValues],
  ['test.txt', '# a b\n0.5 1\n1.5 2e3\n', tableValues],
  ['test.xlsx', workbook({ A: cells }, ['<t>a</t>']), tableValues],
])('a mutated %s gives finite numbers or an error that names it', (name, valid, read) => {
  const mutate = (edits, cut) => {
    let text = Buffer.from(valid).toString('latin1');
    for (const [place, length, piece] of edits) {
      const at = place % (text.length + 1);
      text = text.slice(0, at) + piece + text.slice(at + (length > 4 ? piece.length : length));
    }
    const path = scratch(name, Buffer.from(text.slice(0, cut === null ? undefined : cut % text.length), 'latin1'));
    try {
      return read(path).every(Number.isFinite);
    } catch (error) {
      if (error instanceof InputError && error.message.includes(path)) return true;
      throw error;
    }
  };
  fc.assert(fc.property(edits, fc.oneof(fc.constant(null), fc.constant(null), fc.nat()), mutate), {
    seed,
    numRuns,
    unbiased: true,
  });
});

test('an MSH file cut anywhere before its end is refused', () => {
  for (const valid of [Buffer.from(square22), binarySquare('4.1', 'BE')])
    for (let length = 0; length < valid.length - 1; length++)
      expect(() => readMesh(scratch('cut.msh', valid.subarray(0, length)))).toThrow(InputError);
});
