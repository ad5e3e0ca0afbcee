import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as spline from '../../src/geometry/spline/index.js';
import { sideKey } from '../../src/geometry/spline/sides.js';
import { topology } from '../../src/geometry/spline/topology.js';
import { readGeopdes } from '../../src/io/spline/geopdes.js';
import { readGismo } from '../../src/io/spline/gismo.js';
import { readSplines, writeSplines } from '../../src/io/spline/index.js';
import { splineDomain, splines } from '../../src/spaces/spline/index.js';
import { InputError } from '../../transforms/errors.js';
import { scratch } from '../io/scratch.js';
import { hasSharedData, sharedData } from '../requires.js';
import { expectClose, fitError, measureOf } from './fields.js';

const { annulus, box, circle, multipatch, rectangle } = spline;
const read = (content) => readSplines(scratch('shape', content));
const written = (geometry) => {
  const path = scratch('shape.xml');
  writeSplines(path, geometry);
  return readFileSync(path, 'utf8');
};

const xml = written([rectangle(), annulus({ inner: 1, outer: 2, to: 1 })]);
const text = `# two strips, the second with weights
2 2 2 1 1
PATCH 1
1 1
2 2
0 0 1 1
0 0 1 1
0 1 0 1
0 0 1/2 1/2
1 1 1 1
PATCH 2
1 1
2 2
0 0 1 1
0 0 1 1
1 6 1 6
0 0 0.5 1
1 2 1 2
INTERFACE 1
1 2
2 1
1
SUBDOMAIN 1
2
BOUNDARY 1
2
1 3
2 3
`;

test('GeoPDEs text gives weighted points and groups, in any encoding', () => {
  const domain = splineDomain(read(text), { elements: 2 });
  expectClose(
    ['patch0', 'subdomain1', 'boundary1'].map((group) => measureOf(domain, group)),
    [0.5, 1, 3],
  );
  expect(read(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'))).toEqual(read(text));
});

test('written files read back exactly', () => {
  const groups = new Map([
    ['a "<b>" & é', { sides: [{ patch: 0, side: 1 }] }],
    ['all', { patches: [0] }],
  ]);
  const slit = {
    ...multipatch(annulus({ inner: 1, outer: 2 })),
    groups,
    cuts: [2, 3].map((side) => ({ patch: 0, side })),
  };
  for (const geometry of [slit, { ...circle({ centre: [0, 1, 2] }), name: 'rim' }, [box(), box({ origin: [0, 0, 1] })]])
    expect(read(written(geometry))).toEqual(multipatch(geometry));
});

test.each([
  [text.replace('1 2 1 2', '1 2 0 2'), /line 18: PATCH 2: weights must be positive/],
  [text.replace('0 0 1 1', '0 1 0 1'), /line 6: PATCH 1: the knots must not decrease/],
  [text.replace('2 2\n0', '2 2000000000\n0'), /line 7: .* need 2000000002 numbers, not 4/],
  [text.replace('2 2 2 1', '2 2 2000000000 1'), /line 19: expected PATCH 3/],
  [text.replace('2 2 2 1 1', '2 2 1 0 0'), /line 11: by the counts on line 2/],
  [text.replace('0.5', '0,5'), /line 17: "0,5" is not a number/],
  [text.replace('2 3\n', '2 5\n'), /line 28: there is no side 5/],
  [text.slice(0, text.indexOf('1 6')), /line 15: the file is cut off before the x coordinates of PATCH 2/],
  ['1 1 1\n1\n2\n0 0 1 1\n0 1\n1.0000000 0.70', /line 6: the file is cut off within the weights/],
  [xml.slice(0, xml.indexOf('</coefs>')), /line 16: .*cut off/],
  [xml.replace('   1 1\n', '   1 l\n'), /line 16: "l" is not a number/],
  [xml.replace('   1 1\n', ''), /line 12: patch 0 needs 2 × 2 control points, and has 3/],
  [xml.replace('</coefs>', '</coef>'), /line 17: this is not valid XML/],
  [xml.replace('<weights>1', '<weights>-1'), /line 29: patch 1: weights must be positive/],
  [xml.replace('>0 1</patches', '>0 4000000000</patches'), /but the file has 2/],
  [xml.replace('TensorBSpline2', 'THBSpline2'), /line 3: .*"THBSpline2"/],
  ['<html></html>', /no G\+Smo <Geometry>/],
  ['solid cube', /neither/],
])('corrupt file %# names the line and cause', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test('mutated files load or give an input error with their place', () => {
  const insertion = fc.constantFrom(
    '',
    ' ',
    '\n',
    '-',
    '0',
    '9',
    '1e308',
    '99999999999',
    '/',
    '<',
    '>',
    '"',
    '#',
    '\0',
    '.',
  );
  const edits = fc.array(fc.tuple(fc.integer({ min: 0, max: 9999 }), fc.nat(4), insertion), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(fc.constantFrom(text, xml), edits, (content, changes) => {
      for (const [at, length, added] of changes)
        content = content.slice(0, at % content.length) + added + content.slice((at % content.length) + length);
      try {
        expect(read(content).patches.length).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/shape, line \d+: /);
      }
    }),
    { seed: 11, numRuns: 600 },
  );
  for (let length = 1; length < xml.trimEnd().length; length += 13)
    expect(() => read(xml.slice(0, length))).toThrow(InputError);
});

describe.skipIf(!hasSharedData)('the samples of G+Smo and GeoPDEs', () => {
  const sample = (name) => readSplines(sharedData(name));
  const names = () =>
    ['gismo', 'geopdes'].flatMap((folder) =>
      readdirSync(sharedData(folder), { recursive: true })
        .filter((name) => /\.(xml|txt)$/.test(name))
        .map((name) => `${folder}/${name}`),
    );

  test('load, glue, round-trip and have the topology that they declare', () => {
    expect(names().length).toBeGreaterThanOrEqual(37);
    for (const name of names()) {
      const geometry = sample(name);
      const domain = splineDomain(geometry, { elements: 2 });
      const degree = Math.max(...geometry.patches.flatMap(({ degrees }) => degrees));
      expect(
        fitError(splines(domain, { degree }), ([x]) => x) / Math.sqrt(measureOf(domain, undefined, 3)),
        name,
      ).toBeLessThan(1e-10);
      expect(read(written(geometry)).patches, name).toEqual(geometry.patches);
      const declared = (name.endsWith('xml') ? readGismo : readGeopdes)(readFileSync(sharedData(name), 'utf8'), name);
      // This file lists the interfaces of three of its five patches, and two of those wrongly.
      expect(geometry.warnings?.length, name).toBe(name.includes('hexagon') ? 2 : undefined);
      if (geometry.warnings || declared.boundary.length === 0) continue;
      const keys = (sides) => sides.map(sideKey).sort().join();
      expect(domain.topology.interfaces.map(({ sides }) => keys(sides)).sort(), name).toEqual(
        declared.interfaces.map(keys).sort(),
      );
      expect(keys(domain.topology.boundary), name).toBe(keys(declared.boundary));
    }
  });

  test('interfaces are written with the orientations that G+Smo gives them', () => {
    const rows = (content) =>
      /<interfaces>([^<]*)/
        .exec(content)[1]
        .trim()
        .split('\n')
        .map((row) => row.trim().split(/\s+/).map(Number));
    for (const name of ['gismo/core/yeti_mp2.xml', 'gismo/smooth/15p_turtle.xml']) {
      const ours = new Map(rows(written(sample(name))).map((row) => [row.slice(0, 4).join(), row]));
      for (const [a, s, b, t, ...rest] of rows(readFileSync(sharedData(name), 'utf8'))) {
        const own = ours.get([b, t, a, s].join()) ?? ours.get([a, s, b, t].join());
        expect([own[4], own[5], own[6 + Number(own[1] < 3)]]).toEqual([rest[0], rest[1], rest[2 + Number(s < 3)]]);
      }
    }
  });

  test.each([2, 3])('degree %i approximates on the plate with a hole at the optimal order', (degree) => {
    const plate = sample('geopdes/geo_plate_with_hole.txt');
    const error = (elements) =>
      fitError(splines(splineDomain(plate, { elements }), { degree }), ([x, y]) => Math.sin(x + y));
    expect(Math.log2(error(16) / error(32))).toBeGreaterThan(degree + 0.8);
  });

  const { PI } = Math;
  test.each([
    ['gismo/core/unitdisk.xml', PI],
    ['gismo/core/cylinder.xml', 3 * PI],
    ['gismo/core/hexagon_5p.xml', 1.5 * Math.sqrt(3)],
    ['gismo/core/rectangle_with_disk_hole.xml', 128 - PI],
    ['gismo/core/scordelis_lo_roof.xml', (50 * 25 * 80 * PI) / 180],
    ['gismo/elasticity/plateWithHole.xml', 16 - PI / 4],
    ['gismo/elasticity/plateWithHoleMP.xml', 16 - PI / 4],
    ['gismo/elasticity/cooks.xml', 0.00144],
    ['gismo/smooth/6p_square_cubic.xml', 1],
    ['geopdes/geo_plate_with_hole.txt', 16 - PI / 4],
    ['geopdes/geo_thick_ring.txt', 0.75 * PI],
    ['geopdes/geo_roof.txt', PI / 2],
    ['geopdes/geo_Lshaped_mp_b.txt', 3],
    ['geopdes/geo_Lshaped_C1.txt', 3],
  ])('%s has its closed-form measure', (name, expected) => {
    expectClose(measureOf(splineDomain(sample(name), { elements: 3 }), undefined, 13) / expected, 1, 1e-9);
  });

  test('files without a topology have the counts of Weinmüller and Takacs (2022), and boundary curves close', () => {
    const counts = (name) =>
      [topology(sample(name))].flatMap(({ interfaces, boundary }) => [interfaces.length, boundary.length]);
    expect(
      ['smooth/5p_tunnel', 'smooth/6p_square_linear', 'core/duck_BRep', 'elasticity/male_bdry'].map((name) =>
        counts(`gismo/${name}.xml`),
      ),
    ).toEqual([
      [5, 10],
      [7, 10],
      [4, 0],
      [4, 0],
    ]);
  });
});
