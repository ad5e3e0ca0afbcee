import { pointAt } from '../../geometry/spline/evaluate.js';
import { formatPoint } from '../../geometry/points.js';
import type { Interface } from '../../geometry/spline/interfaces.js';
import { patchLabel } from '../../geometry/spline/sides.js';
import { grevilleSites } from './greville.js';
import { numberNodes } from './numbering.js';
import { tabulator } from './tabulate.js';
import { splineTrace } from './trace.js';
import type { SpaceBasis, SplineDomain, SplineSpace } from './types.js';

/** The space with the given bases on each patch, glued at interfaces along which they match. */
export function spaceOf(
  domain: SplineDomain,
  bases: SpaceBasis[][],
  interfaces: Interface[],
  { rational, project }: { rational: boolean; project: boolean },
): SplineSpace {
  const { patches, size } = numberNodes(bases, interfaces);
  const space: SplineSpace = {
    domain,
    size,
    degree: bases.flat().reduce((most, { degree }) => Math.max(most, degree), 0),
    rational,
    patches,
    tabulate: tabulator(domain.cells, patches),
    trace: (group) => splineTrace(space, group, project),
    describe(node) {
      const patch = patches.findIndex(({ nodes }) => nodes.includes(node));
      if (patch < 0) return `node ${node}`;
      const { parameters } = grevilleSites(space, { patch }).find((site) => site.node === node)!;
      const x = pointAt(domain.patches[patch], parameters);
      return `node ${node} of ${patchLabel(domain.patches, patch)}, near ${formatPoint(x)}`;
    },
  };
  return space;
}
