import * as is from '../../../transforms/schema.js';
import { range } from '../../geometry/grid.js';
import type { Interface } from '../../geometry/spline/interfaces.js';
import { multipatch, type SplineGeometry } from '../../geometry/spline/multipatch.js';
import type { Patch } from '../../geometry/spline/patch.js';
import { allSides, alongSide, type Side, sideKey } from '../../geometry/spline/sides.js';
import { topology } from '../../geometry/spline/topology.js';
import { writeAtomically } from '../files.js';
import { escapeXml } from '../xml.js';

const element = (name: string, attributes: string, lines: string[]) => [
  `<${name}${attributes && ` ${attributes}`}>`,
  ...lines.map((line) => ` ${line}`),
  `</${name}>`,
];

function geometryElement({ degrees, knots, points, weights, name }: Patch, id: number): string[] {
  const typeOf = (stem: string) => `type="${degrees.length > 1 ? `Tensor${stem}${degrees.length}` : stem}"`;
  const vectors = degrees.map((degree, k) => [`<KnotVector degree="${degree}">${knots[k].join(' ')}</KnotVector>`]);
  const directions = vectors.flatMap((vector, k) => element('Basis', `type="BSplineBasis" index="${k}"`, vector));
  let basis = element('Basis', typeOf('BSplineBasis'), degrees.length > 1 ? directions : vectors[0]);
  if (weights) basis = element('Basis', typeOf('NurbsBasis'), [...basis, `<weights>${weights.join(' ')}</weights>`]);
  const rows = points.map((x) => x.join(' '));
  const label = name === undefined ? '' : ` name="${escapeXml(name)}"`;
  return element('Geometry', `${typeOf(weights ? 'Nurbs' : 'BSpline')} id="${id}"${label}`, [
    ...basis,
    ...element('coefs', `geoDim="${points[0].length}"`, rows),
  ]);
}

const sideRow = ({ patch, side }: Side) => `${patch} ${side + 1}`;

/** The sides; for each direction of the first patch, that of the second; and whether the two run the same way. */
function interfaceRow({ sides: [a, b], axes, reversed }: Interface): string {
  const along = alongSide(range(axes.length + 1), b.side);
  const directions = axes.map((k) => along[k]).toSpliced(a.side >> 1, 0, b.side >> 1);
  const forwards = reversed.map((flag) => !flag).toSpliced(a.side >> 1, 0, (a.side & 1) !== (b.side & 1));
  return [sideRow(a), sideRow(b), ...directions, ...forwards.map(Number)].join(' ');
}

/** Writes G+Smo XML, with numbers that read back exactly. Groups go into elements of our own. */
export function writeSplines(path: string, geometry: SplineGeometry): void {
  is.check(is.text, path, 'The path of writeSplines');
  const checked = multipatch(geometry);
  const { patches, groups } = checked;
  const { interfaces } = topology(checked);
  const joined = new Set(interfaces.flatMap(({ sides }) => sides.map(sideKey)));
  const boundary = allSides(patches).filter((side) => !joined.has(sideKey(side)));
  const assembly = element('MultiPatch', `parDim="${patches[0].degrees.length}" id="${patches.length}"`, [
    `<patches type="id_range">0 ${patches.length - 1}</patches>`,
    ...(interfaces.length ? element('interfaces', '', interfaces.map(interfaceRow)) : []),
    ...(boundary.length ? element('boundary', '', boundary.map(sideRow)) : []),
    ...[...groups].flatMap(([name, group]) =>
      'sides' in group
        ? element('sideGroup', `name="${escapeXml(name)}"`, group.sides.map(sideRow))
        : element('patchGroup', `name="${escapeXml(name)}"`, [group.patches.join(' ')]),
    ),
  ]);
  const lines = element('xml', '', [...patches.flatMap(geometryElement), ...assembly]);
  writeAtomically(path, `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join('\n')}\n`);
}
