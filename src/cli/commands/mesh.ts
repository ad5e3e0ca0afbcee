import { command, type Outcome } from '../command.js';
import { formatRows } from '../text.js';

async function describeMesh(file: string): Promise<Outcome> {
  const [{ readMesh }, { summarize }] = await Promise.all([
    import('../../io/index.js'),
    import('../../geometry/summary.js'),
  ]);
  const summary = summarize(readMesh(file));
  const { nodes, cells, cellTypes, dimension, measure, groupSizes, worst, invalid } = summary;
  const overview = [
    ['Nodes', `${nodes} in ${dimension}D`],
    [
      'Cells',
      `${cells}: ${Object.entries(cellTypes)
        .map(([type, count]) => `${count} ${type}`)
        .join(', ')}`,
    ],
    ['Measure', measure],
    ['Worst element', `${worst.label} (${worst.type}), scaled Jacobian ${worst.scaledJacobian.toFixed(3)}`],
    ...(invalid ? [['Inverted or flat', invalid]] : []),
  ];
  const groups = Object.entries(groupSizes).map(([name, sizes]) => [name, sizes.cells, sizes.facets, sizes.nodes]);
  const table = groups.length ? formatRows([['Group', 'Cells', 'Facets', 'Nodes'], ...groups]) : 'No groups.';
  return { json: { ...summary }, text: `${formatRows(overview)}\n\n${table}` };
}

export default command(
  {
    name: 'mesh',
    description: 'Describe a Gmsh or Abaqus mesh: counts, measure, groups and the worst element.',
    examples: ['mesh part.msh'],
  },
  describeMesh,
).argument('<file>', 'a .msh or .inp file');
