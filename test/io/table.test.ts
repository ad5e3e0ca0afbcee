import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { column, completeRows, readTable } from '../../src/io/index.js';
import { hasSharedData, sharedData } from '../requires.js';
import { workbook } from './samples.js';
import { scratch } from './scratch.js';

const read = (content, options?) => readTable(scratch('test.csv', content), options);
const values = (content, options?) => read(content, options).columns.map(({ values }) => values);
const pick = (table, ...names) =>
  completeRows(
    table,
    names.map((name) => column(table, name)),
  );
const clean = 'strain,stress (MPa)\n0,0\n0.5,11\n1.25,-1234.5\n';
const european = clean.replaceAll(',', ';').replaceAll('.', ',');

test.each(
  Object.entries({
    clean,
    'a byte-order mark and CRLF': `\ufeff${clean.replaceAll('\n', '\r\n')}`,
    'CR alone': clean.replaceAll('\n', '\r'),
    'UTF-16': iconv.encode(clean.replaceAll(',', '\t'), 'utf16be', { addBOM: true }),
    'unmarked UTF-16': iconv.encode(clean, 'utf16le'),
    'a code page': iconv.encode(`Prüfung bei 20 °C\n${clean}`, 'cp1252'),
    'a title in another script': iconv.encode(`Испытание резины\n${clean}`, 'cp1251'),
    'semicolons and decimal commas': european,
    "Excel's sep line": `sep=;\n${european}`,
    'grouped digits': european.replace('1234', '1.234'),
    'quoted decimal commas': 'strain,stress (MPa)\n0,0\n"0,5",11\n"1,25","-1 234,5"\n',
    'exponents and a minus sign': 'strain,stress (MPa)\n0,0\n5D-1,1.1E1\n+1.25,−1234.5\n',
    'titles with numbers': `Test 12 of 2024\n2024\nWidth,12.5\n\n${clean}End of data\n`,
    'a row of units': clean.replace(' (MPa)', '\n-,MPa'),
    'a row of units with a gap': clean.replace(' (MPa)', '\n,[mpa]'),
    'a row without values below the units': clean.replace(' (MPa)', '\n[-],MPa\nNaN,NaN'),
    'empty rows and columns': `,,,\n${clean.replace(/^(.+)$/gm, ',$1,\n,,,')}`,
    'full-width characters': clean.replace('(MPa)', '（MPa）').replace('11', '１１'),
    'a decimal mark for each column': 'strain;stress (MPa)\n0;0\n0,5;11\n1,25;-1234.5',
    "COMSOL's comments": `% Model 1\n% ${clean.replaceAll(',', '  ')}`,
    padding: ' "strain" , "stress (MPa)" \n 0 , 0\n0.5 ,\t11\n1.25,  -1234.5  \n',
    spaces: `  ${clean.replaceAll(',', '   ')}`,
    'tabs that align': 'strain\tstress (MPa)\n0\t\t0\n0.5\t\t11\n1.25\t-1234.5',
    'a header in a comment': `# ${clean.replaceAll(',', ' ').replace('0.5', '# paused\n0.5')}`,
    'another case and order': 'STRESS_MPA,Strain\n0,0\n11,0.5\n-1234.5,1.25',
    'a line break in a name': clean.replace('stress (MPa)', '"stress\n(MPa)"'),
    'labels and times': 'id,at,strain,stress / MPa\nA 1234 b,10:00,0,0\nA 1234 b,10:01,0.5,11\n7,10:02,1.25,-1234.5',
    percentages: 'strain,stress (MPa)\n0%,0\n50%,11\n125 %,-1234.5\n',
  }),
)('%s gives the clean result', (_, content) => {
  const table = read(content);
  expect(column(table, 'strain').values).toEqual([0, 0.5, 1.25]);
  expect(column(table, 'strain').unit).toBeUndefined();
  expect(column(table, 'stress')).toMatchObject({ unit: 'MPa', values: [0, 11, -1234.5] });
});

test('headers keep what is not a unit', () => {
  const { columns } = read(iconv.encode('strain (true)\tStrain %\tP 1 in N/mm²\tlambda_s\n1\t5%\t3\t4', 'cp1252'));
  expect(columns.map(({ name, unit, values }) => [name, unit, ...values].join('|'))).toEqual([
    'strain (true)||1',
    'Strain|%|5',
    'P 1|N/mm²|3',
    'lambda_s||4',
  ]);
});

test('what is ambiguous names its flag, which settles it', () => {
  const grouped = 'a;b\n1,234;2\n';
  expect(() => read(grouped)).toThrow(/line 2: "1,234" may be 1234 or 1.234.*--decimal/);
  expect(values(grouped, { decimal: ',' })).toEqual([[1.234], [2]]);
  expect(values(grouped, { decimal: '.' })).toEqual([[1234], [2]]);
  expect(() => read('1,5\n2,5\n')).toThrow(/--delimiter , or --decimal ,/);
  expect(values('1,5\n2,5\n', { decimal: ',' })).toEqual([[1.5, 2.5]]);
  expect(values('1,5\n', { delimiter: 'comma' })).toEqual([[1], [5]]);
  const russian = iconv.encode('Сила,x\n1.5,2\n', 'koi8-r');
  expect(() => read(russian)).toThrow(/--encoding/);
  expect(column(read(russian, { encoding: 'koi8-r' }), 'сила').values).toEqual([1.5]);
});

test.each([
  [clean.replace('11', '1l'), /test\.csv, line 3: "1l" in column 2 is not a number/],
  [clean.replace('0,0', 'O,0'), /line 2: "O" in column 1/],
  [clean.replace('0,0', '#DIV/0!,#DIV/0!'), /line 2: "#DIV\/0!"/],
  [`${clean}1.3.1,1.4.1`, /line 5: "1.3.1"/],
  ['0.1,x\n0.2,1\n0.3,2\n', /line 1: "x"/],
  [european.replace('0,5', '#NV'), /line 3: "#NV"/],
  [`${clean}Operator: A\nTemperature,23`, /line 6: "Temperature"/],
  ['2024\n-;MPa\n0,5;1\n', /line 1: this is neither a title nor a whole row/],
  [clean + clean, /line 5: .*one table in each file/],
  [`${clean}Mean,3`, /line 5: the row "Mean" is not data/],
  [clean.replace('0.5', '0,5'), /line 3: there are 3 values, but line 1 has 2 columns/],
  [european.replace('0,5', '0.5'), /line 4: "1,25" has a decimal comma, but "0.5" on line 3/],
  [clean.replace('0.5', '"0.5'), /line 3: a quotation mark is not closed/],
  [clean.replace('11', '11 kPa'), /line 3: "11 kPa" is not in MPa/],
  ['a b c\n1 2 3\n4 5\n6 7 8', /line 3: there are 2 values/],
  ['strain,stress\n', /no rows of numbers/],
])('a row that cannot be trusted is an error: %#', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test('columns are chosen by name or number, and padding goes, but a hole does not', () => {
  const table = read('x,y,x,z,note\n1,2,3,4,a\n\n5,,6,7,b\n8,9,,,c\n');
  expect(pick(table, 3, 'z')).toMatchObject({ lines: [2, 4], columns: [{ values: [3, 6] }, { values: [4, 7] }] });
  expect(() => pick(table, 1, 'y')).toThrow(/line 4: "y" has no value/);
  expect(() => pick(read(`${clean}1.5`), 1, 2)).toThrow(/line 5: "stress" has no value/);
  expect(() => column(table, 'x')).toThrow(/columns 1 and 3 are all called "x"/);
  expect(() => column(table, 'note')).toThrow(/line 2: column "note" holds "a"/);
  expect(() => column(table, 'w')).toThrow(/Known: x, y, x, z/);
  expect(pick(read('x,a,b\n1,2,3\n4,5,\n6,7,\n'), 'x', 'b').lines).toEqual([2]);
});

describe('xlsx', () => {
  const strings = ['<t>strain (%)</t>', '<r><t>σ &amp; </t></r><r><t>co</t></r>'];
  const rows = `<row r="2"><c r="B2" t="s"><v>0</v></c><c r="D2" t="s"><v>1</v></c></row>
    <row r="3"><c r="B3" s="1"><v>0.07</v></c><c r="D3"><f>1+0.234</f><v>1.234</v></c></row>
    <row r="5"><c r="B5"><v>9</v></c><c r="D5" t="inlineStr"><is><t>2,5</t></is></c></row>`;

  test('cells are read as the spreadsheet shows them', () => {
    expect(read(workbook({ Notes: '', Data: rows }, strings))).toMatchObject({
      lines: [3, 5],
      columns: [
        { name: 'strain', unit: '%', values: [7, 9] },
        { name: 'σ & co', values: [1.234, 2.5] },
      ],
    });
  });

  test('two sheets of numbers need --sheet', () => {
    const book = workbook({ A: rows, B: rows.replace('>9<', '>8<') }, strings);
    expect(() => read(book)).toThrow(/sheets A, B\. Choose one with --sheet/);
    expect([values(book, { sheet: 'b' })[0][1], values(book, { sheet: 1 })[0][1]]).toEqual([8, 9]);
    expect(() => read(book, { sheet: 'C' })).toThrow(/Known: A, B/);
  });

  test('a date among numbers, a damaged digit and a cut are errors', () => {
    expect(() => read(workbook({ A: rows.replace('r="B5"', 'r="B5" s="2"') }, strings))).toThrow(/line 5: "#DATE/);
    const book = workbook({ A: rows }, strings);
    expect(() => read(book.with(book.indexOf('0.07'), 49))).toThrow(/checksum/);
    expect(() => read(book.subarray(0, -40))).toThrow(/cut off or corrupt/);
  });
});

test.skipIf(!hasSharedData).each([
  ['Treloar.txt', 'lambda_1', 'P1_MPa', 25, 6.3],
  ['Treloar.txt', 'lambda_2', 'P2', 14, 1.79],
  ['Treloar.txt', 'lambda_3', 'P3', 17, 2.43],
  ['Treloar_rubber.csv', 'bt_strain', 'bt_stress [MPa]', 14, 2.51422319474836],
  ['treloar_uniaxial.csv', 'stretch', 'stress', 21, 5.5639],
  ['diani_data.csv', 'x', 'transverse', 30, 2.9026],
])('%s gives %s and %s as it is', (file, x, y, count, last) => {
  const { values } = pick(readTable(sharedData(`measured/${file}`)), x, y).columns[1];
  expect([values.length, values.at(-1)]).toEqual([count, last]);
});
