import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { cellTypes, lineMesh, mapMesh, measure } from '../../src/geometry/index.js';
import { readInput, seriesWriter, writeAtomically, writeCsv, writeVtu } from '../../src/io/index.js';
import { sample } from '../geometry/samples.js';
import { missing, python, succeeds } from '../requires.js';
import { scratch } from './scratch.js';

const parse = (path) => {
  const text = readFileSync(path, 'utf8');
  expect(XMLValidator.validate(text)).toBe(true);
  return new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '', htmlEntities: true }).parse(text).VTKFile;
};

// prettier-ignore
const meshioTypes = {
  line: 'line2', line3: 'line3', triangle: 'tri3', triangle6: 'tri6', quad: 'quad4', quad8: 'quad8',
  quad9: 'quad9', tetra: 'tet4', tetra10: 'tet10', hexahedron: 'hex8', hexahedron20: 'hex20',
  hexahedron27: 'hex27', wedge: 'wedge6', wedge18: 'wedge18', pyramid: 'pyramid5',
};

test.skipIf(missing(succeeds(python, '-c', 'import meshio')))('meshio reads every cell type, with its measure', () => {
  const cases = cellTypes.map((type) => {
    const { mesh: box, measure: exact } = sample(type);
    // A curved shear keeps the measure.
    const mesh = mapMesh(box, ([x, ...rest]) => [x + 0.1 * (rest[0] ?? 0) ** 2, ...rest]);
    const path = scratch(`${type}.vtu`);
    writeVtu(path, mesh, {
      displacement: { components: mesh.dimension, values: mesh.coordinates },
      gap: { components: 1, values: new Float64Array(mesh.coordinates.length / mesh.dimension).fill(1).with(0, NaN) },
    });
    return { path, exact, dimension: mesh.dimension };
  });
  const script = `import json, meshio, numpy, sys
print(json.dumps([dict(type=m.cells[0].type, nodes=m.cells[0].data.ravel().tolist(), points=m.points.tolist(),
  same=bool((m.point_data['displacement'] == m.points).all()), nan=bool(numpy.isnan(m.point_data['gap'][0])))
  for m in map(meshio.read, sys.argv[1:])]))`;
  const results = JSON.parse(
    execFileSync(python, ['-c', script, ...cases.map(({ path }) => path)], { encoding: 'utf8' }),
  );
  cases.forEach(({ path, exact, dimension }, k) => {
    const { type, nodes, points, same, nan } = results[k];
    const coordinates = points.flatMap((x) => x.slice(0, dimension));
    expect(measure({ dimension, coordinates, blocks: [{ type: meshioTypes[type], nodes }] }), path).toBeCloseTo(
      exact,
      11,
    );
    expect([same, nan]).toEqual([true, true]);
  });
});

test('names stay text in XML, and NaN is stored as a number', () => {
  const path = scratch('names.vtu');
  const name = `<b a="1">&'σ`;
  writeVtu(path, lineMesh({ divisions: 1 }), { [name]: { components: 1, values: Float64Array.of(NaN, Infinity) } });
  const array = parse(path).UnstructuredGrid.Piece.PointData.DataArray;
  const bytes = Buffer.from(array['#text'], 'base64');
  expect([array.Name, bytes.readUInt32LE(0), bytes.readDoubleLE(8), bytes.readDoubleLE(16)]).toEqual([
    name,
    16,
    NaN,
    Infinity,
  ]);
  expect(() => writeVtu(path, lineMesh({ divisions: 1 }), { u: { components: 1, values: [1] } })).toThrow(/"u" has 1/);
});

test('a series is whole after every step, and stays in order when the load turns back', () => {
  const folder = scratch('series');
  const series = seriesWriter(folder, 'a&b');
  const times = (time) => {
    series.add(lineMesh({ divisions: 1 }), { time, fields: {} });
    return [parse(series.path).Collection.DataSet].flat().map(({ timestep }) => Number(timestep));
  };
  expect([0.5, 0.75, 0.25].map(times)).toEqual([[0.5], [0.5, 0.75], [0, 1, 2]]);
  expect(readdirSync(folder).sort()).toEqual(['a&b.pvd', 'a&b_0000.vtu', 'a&b_0001.vtu', 'a&b_0002.vtu']);
});

test('a CSV header is never a formula', () => {
  const path = scratch('curve.csv');
  writeCsv(path, [
    { name: '=1+1', values: [-1, 2] },
    { name: 'a;=b "c"', unit: 'N', values: [0.1] },
  ]);
  expect(readFileSync(path, 'utf8')).toBe(`'=1+1,"a;=b ""c"" (N)"\n-1,0.1\n2,\n`);
});

test('importing the readers loads none of the libraries for tables', () => {
  const entry = new URL('../../src/io/index.ts', import.meta.url).href;
  const script = `const io = await import('${entry}');
    const { cache } = (await import('node:module')).createRequire('${entry}');
    const loaded = () => Object.keys(cache).some((path) => /chardet|iconv-lite|fflate|fast-xml|csv-parse/.test(path));
    const before = loaded();
    io.readTable(process.argv[1], { encoding: 'cp1252' });
    console.log(JSON.stringify([before, loaded()]));`;
  const args = ['--import', 'tsx', '--input-type=module', '-e', script, scratch('table.csv', 'a,b\n1,2\n')];
  expect(JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }))).toEqual([false, true]);
});

test('output never replaces an input, under any of its names', () => {
  const input = scratch('input', 'kept');
  const symbolic = scratch('symbolic');
  symlinkSync(input, symbolic);
  readInput(symbolic);
  for (const path of [input, symbolic, relative('.', input)])
    expect(() => writeAtomically(path, 'lost')).toThrow(/it is an input/);
  expect(readFileSync(input, 'utf8')).toBe('kept');
});

test('files that cannot be read or written are explained, and leave nothing behind', () => {
  const folder = scratch('folder');
  writeAtomically(join(folder, 'inner', 'file'), 'x'.repeat(2 ** 20 + 1));
  expect(() => readInput(join(folder, 'absent'))).toThrow(/absent: there is no such file/);
  expect(() => readInput(folder)).toThrow(/it is a folder/);
  expect(() => readInput(join(folder, 'inner', 'file'), 2 ** 20)).toThrow(/above the limit of 1 MiB/);
  expect(() => writeAtomically(join(folder, 'inner'), '')).toThrow(/it is a folder/);
  expect(readdirSync(folder)).toEqual(['inner']);
});
