// A fit as text, as a report and as columns.
import type { Column } from '../io/table/table.js';
import { type Fit, nameOf } from '../materials/fit/fit.js';
import type { Test } from '../materials/fit/model.js';
import { labelsOf, packed } from '../materials/kernel.js';
import type { Report } from '../report/content.js';
import type { Curve, Table } from '../study/results.js';
import { formatRows, formatValue } from './text.js';

const strainName = ({ measure }: Test): string => (measure === 'stretch' ? measure : `${measure} strain`);

export const fitColumns = (tests: Test[], fit: Pick<Fit, 'tests'>, unit?: string): Column[] =>
  tests.flatMap((test, k) => {
    const prefix =
      tests.filter(({ loading }) => loading === test.loading).length > 1 ? `${test.loading} ${k + 1}` : test.loading;
    return [
      { name: `${prefix} ${strainName(test)}`, values: test.strain },
      { name: `${prefix} measured stress`, unit, values: fit.tests[k].measured },
      { name: `${prefix} fitted stress`, unit, values: fit.tests[k].fitted },
    ];
  });

export const fitCurves = (tests: Test[], fit: Pick<Fit, 'tests'>, stressUnit?: string): Curve[] =>
  tests.map((test, k) => ({
    title: `${test.loading}: ${test.name}`,
    x: { label: strainName(test) },
    y: { label: stressUnit ? `stress (${stressUnit})` : 'stress' },
    series: [
      { name: 'measured', x: test.strain, y: fit.tests[k].measured, style: 'points' as const },
      { name: 'fitted', x: test.strain, y: fit.tests[k].fitted },
    ],
  }));

export function describeFit(
  law: string,
  tests: Test[],
  fit: Fit,
  units: Record<string, string | undefined>,
  stressUnit?: string,
): { text: string; report: Report } {
  const values = packed(fit.parameters);
  const status = (label: string): string => {
    if (fit.held.includes(label)) return 'held';
    if (fit.undetermined.includes(label)) return 'held: the data cannot determine it';
    if (fit.atBound.includes(label)) return 'at its bound';
    return `± ${formatValue(fit.standardErrors[label], 3)}`;
  };
  const unitOf = (label: string): string => (units[nameOf(label)] ?? '').replace(/^1$/, '');
  const estimated = Object.keys(fit.correlations);
  const tables: Table[] = [
    {
      title: 'Fitted parameters',
      columns: ['Parameter', 'Value', 'Unit', 'Standard error'],
      rows: labelsOf(fit.parameters).map((label, j) => [
        label,
        values[j],
        stressUnit ? unitOf(label) : '',
        status(label),
      ]),
    },
    {
      title: 'Correlations',
      columns: ['Correlation', ...estimated],
      rows: estimated.map((a) => [a, ...estimated.map((b) => fit.correlations[a][b].toFixed(3))]),
    },
    {
      title: 'Tests',
      columns: ['Test', 'File', 'Read as', 'Points', 'rms'],
      rows: tests.map((test, k) => [test.loading, test.name, strainName(test), test.strain.length, fit.tests[k].rms]),
    },
  ].filter(({ rows, title }) => title !== 'Correlations' || rows.length > 1);
  const unit = stressUnit ?? 'in the unit of the data';
  const summary = `${law}${fit.incompressible ? ', taken as incompressible' : ''}: rms ${formatValue(fit.rms, 6)} ${unit}.`;
  return {
    text: [...tables.map(({ columns, rows }) => formatRows([columns, ...rows], 6)), summary].join('\n\n'),
    report: { title: `Fit of ${law}`, summary, tables, curves: fitCurves(tests, fit, stressUnit) },
  };
}
