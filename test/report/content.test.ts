import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { boxMesh, cellTypes, referenceCell } from '../../src/geometry/index.js';
import { atVertices, tessellate } from '../../src/report/browser/tessellation.js';
import { formatNumber, ticks } from '../../src/report/numbers.js';
import { pack, unpack } from '../../src/report/packing.js';
import { quantity } from '../../src/report/quantities.js';
import { writeReport } from '../../src/report/report.js';
import { scenesOf } from '../../src/report/scene.js';
import { skinOf } from '../../src/report/skin.js';
import { extremes } from '../../src/report/thinning.js';
import { sample } from '../geometry/samples.js';
import { bentBar, field, newtonSolves } from './samples.js';

const folder = mkdtempSync(join(tmpdir(), 'pistou-report-'));
afterAll(() => rmSync(folder, { recursive: true }));

function written(report) {
  writeReport(join(folder, 'report.html'), { title: 'Test', ...report });
  return readFileSync(join(folder, 'report.html'), 'utf8');
}
const curve = (series, log = false) => ({ title: 'Curve', x: { label: 'x' }, y: { label: 'y', log }, series });

describe('numbers', () => {
  test('have six digits, and counts stay whole', () => {
    const shown = [Math.PI, 0.1 + 0.2, -1.23456789e-7, 123456789, 1234567.8, NaN, -0].map((x) => formatNumber(x));
    expect(shown).toEqual(['3.14159', '0.3', '-1.23457e-7', '123456789', '1.23457e6', 'NaN', '0']);
  });

  test('ticks are round', () => {
    expect(ticks(-0.13, 0.31, 5)).toEqual([-0.1, 0, 0.1, 0.2, 0.3]);
    expect(ticks(300.0000001, 300.0000005, 2)).toEqual([300.0000002, 300.0000004]);
  });

  test('packing keeps small differences, extreme sizes and gaps', () => {
    const values = Float64Array.of(300, 1e-60, 1e60, 300 + 1e-6, 3e-60, Infinity, 300 + 4e-6, NaN, -1e60);
    const back = unpack(pack(values, 3, Int32Array.of(0, 1, 2)));
    expect((back[3] - 300) / 1e-6).toBeCloseTo(1, 6);
    expect(back[4] / 1e-60).toBeCloseTo(3, 6);
    expect([back[5], back[7], back[8]]).toEqual([NaN, NaN, -1e60]);
  });

  test("a tensor's magnitude is the same in rotated axes", () => {
    const shearAndPrincipal = Float64Array.of(0, 0, 0, 1, 0, 0, 1, -1, 0, 0, 0, 0);
    for (const point of [0, 1]) expect(quantity(shearAndPrincipal, 6, point, 0)).toBe(Math.SQRT2);
  });
});

test.each(cellTypes)('the pieces drawn for %s cover a 2 × 3 × 4 box once', (type) => {
  const { mesh } = sample(type);
  const { blocks, nodes } = skinOf(mesh);
  const tessellation = tessellate(blocks);
  const d = mesh.dimension;
  const x = atVertices(tessellation, unpack(pack(mesh.coordinates, d, nodes)), d);
  const distance = (a, b) => Math.hypot(...x.subarray(a * d, a * d + d).map((value, i) => value - x[b * d + i]));
  const { segments, triangles } = tessellation;
  let measure = 0;
  for (let k = 0; k < segments.length; k += 2) measure += distance(segments[k], segments[k + 1]);
  for (let k = 0; k < triangles.length; k += 3) {
    const [a, b, c] = [0, 1, 2].map((i) => distance(triangles[k + i], triangles[k + ((i + 1) % 3)]));
    measure += Math.sqrt((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c)) / 4;
  }
  expect(measure).toBeCloseTo([2, 6, 52][referenceCell(type).dimension - 1], 5);
});

test('a quadratic cell is drawn on its parabola', () => {
  const tessellation = tessellate([{ type: 'line3', nodes: Int32Array.of(0, 1, 2) }]);
  const points = atVertices(tessellation, Float64Array.of(-1, 1, 1, 1, 0, 0), 2);
  expect(tessellation.vertices).toBeGreaterThan(3);
  for (let k = 0; k < points.length; k += 2) expect(points[k + 1]).toBeCloseTo(points[k] ** 2, 14);
});

describe('large results', () => {
  test('only the boundary is stored, but the range is that of the whole body', () => {
    const mesh = boxMesh({ divisions: 10 });
    const bubble = field(mesh, (x) => x.reduce((product, s) => product * 4 * s * (1 - s), 1));
    const [scene] = scenesOf([{ name: 'Cube', mesh, frames: [{ time: 0, fields: { bubble } }] }]);
    const { values, ranges } = scene.frames[0].fields[0];
    expect(unpack(values)).toHaveLength(11 ** 3 - 9 ** 3);
    expect(ranges).toEqual([[0, 1]]);
  });

  test('frames are thinned evenly to the byte limit, which a small picture leaves to a large one', () => {
    const budget = 500_000;
    const scenes = scenesOf([bentBar({ steps: 61 }), bentBar({ steps: 2 })], budget);
    const steps = scenes[0].frames.map(({ step }) => step);
    expect([steps[0], steps.at(-1), scenes[1].frames.length]).toEqual([0, 60, 2]);
    const gaps = steps.slice(1).map((step, k) => step - steps[k]);
    expect(Math.max(...gaps) - Math.min(...gaps)).toBeLessThanOrEqual(1);
    expect(JSON.stringify(scenes).length).toBeLessThan(budget);
    expect(JSON.stringify(scenes).length).toBeGreaterThan(0.8 * budget);
    expect(scenesOf([bentBar()], 1000)).toEqual([undefined]);
  });

  test('a thinned series keeps its ends, a spike and a gap', () => {
    const y = Array.from({ length: 100_000 }, (_, i) => Math.sin(i));
    y[777] = null;
    y[54321] = 9;
    const kept = extremes(y, 300);
    expect(kept.length).toBeLessThanOrEqual(300);
    expect(kept).toEqual(expect.arrayContaining([0, 777, 54321, 99_999]));
  });

  test('the report says what it leaves out', () => {
    const page = written({
      pictures: [bentBar({ steps: 130, divisions: [1, 1, 1] })],
      curves: [curve([{ name: 'Error', x: [1, 2, 3], y: [1, 0, NaN] }], true)],
      tables: [{ title: 'Rows', columns: ['i'], rows: Array.from({ length: 2500 }, (_, i) => [i]) }],
      convergence: [...newtonSolves(600), { label: 'Last', residuals: [1, 1e30, NaN] }],
    });
    const notes = [...page.matchAll(/<p class="note">(.*?)<\/p>/g)].map(([, note]) => note).join('\n');
    for (const note of [
      '120 of 130 steps',
      '2 points left out',
      '2,000 rows of 2,500',
      '500 of 601',
      'above 1e8',
      'finite in: Last',
    ])
      expect(notes).toContain(note);
  });
});

test('data of the wrong length is refused by name', () => {
  expect(() => written({ curves: [curve([{ name: 'Load', x: [1, 2], y: [1] }])] })).toThrow(/"Load".*2 x and 1 y/);
  const picture = bentBar();
  picture.frames[2].fields.stress.components = 3;
  expect(() => written({ pictures: [picture] })).toThrow(/"stress" in step 3 of "Bent bar"/);
});

test('a library is included only when it is used', () => {
  const libraries = (report) => ['Observable Plot', 'three.js'].filter((name) => written(report).includes(name));
  expect(written({ values: { x: 1 } })).not.toContain('<script');
  expect(libraries({ convergence: newtonSolves(1) })).toEqual(['Observable Plot']);
  expect(libraries({ pictures: [bentBar()] })).toEqual(['three.js']);
});

test('the compiled package writes the same report under plain Node', () => {
  const sources = ['report', 'browser/charts', 'browser/viewer'].map((name) => `src/report/${name}.ts`);
  const options = '--ignoreConfig --noCheck --lib es5 --module nodenext --target es2023 --rootDir . --outDir'.split(
    ' ',
  );
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...options, join(folder, 'dist'), ...sources]);
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const program = `
    import { writeReport } from './dist/src/report/report.js';
    const blocks = [{ type: 'line2', nodes: Int32Array.of(0, 1) }];
    const pictures = [{ name: 'Bar', mesh: { dimension: 1, coordinates: Float64Array.of(0, 1), blocks }, frames: [] }];
    if (globalThis.__THREE__) throw new Error('three.js was loaded');
    writeReport('built.html', { title: 'Test', pictures, convergence: [{ label: 'Step', residuals: [1, 0.1] }] });`;
  execFileSync(process.execPath, ['--input-type=module', '-e', program], { cwd: folder });
  const blocks = [{ type: 'line2', nodes: Int32Array.of(0, 1) }];
  const pictures = [{ name: 'Bar', mesh: { dimension: 1, coordinates: Float64Array.of(0, 1), blocks }, frames: [] }];
  const fromSource = written({ pictures, convergence: [{ label: 'Step', residuals: [1, 0.1] }] });
  const built = readFileSync(join(folder, 'built.html'), 'utf8');
  // The minifier picks its short names by the letters of its input, which differ.
  const markup = (page) => page.replace(/<script>.*?<\/script>|sha256-[\w+/=]+/gs, '');
  expect(markup(built)).toBe(markup(fromSource));
  expect(built.length / fromSource.length).toBeCloseTo(1, 2);
});
