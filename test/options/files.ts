import { study, writeReport } from 'pistou/fem';
import { fitManifold, readData } from 'pistou/physics';
import { readOutline } from 'pistou/splines';

const axis = { label: 'x' };
const report = (more) => writeReport('report.html', { title: '', ...more });
const curve = (more) => report({ curves: [{ title: '', x: axis, y: axis, series: [], ...more }] });

export const calls = {
  'pistou/fem study': (extra) => study({ description: '', parameters: {}, run: () => ({}), ...extra }),
  'pistou/fem writeReport': report,
  'pistou/fem writeReport curves': curve,
  'pistou/fem writeReport series': (extra) => curve({ series: [{ name: '', x: [], y: [], ...extra }] }),
  'pistou/physics readData': (extra) => readData('data.csv', extra),
  'pistou/physics fitManifold': (extra) => fitManifold({ strain: [1], stress: [1] }, () => [0], {}, extra),
  'pistou/splines readOutline': (extra) => readOutline('outline.csv', extra),
};
