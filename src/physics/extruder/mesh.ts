// The mesh of an extruder: around each screw, half of the separator and then a C-grid. Only its coordinates depend on
// the angle, as the nodes slide over the screws.
import { boundaryFacets, facetNodes } from '../../geometry/facets.js';
import { makeGroup } from '../../geometry/groups.js';
import type { CellType, Mesh } from '../../geometry/mesh.js';
import { referenceCell } from '../../geometry/reference.js';
import { gridIndices, range } from '../../geometry/grid.js';
import { between } from '../../geometry/planar/curves.js';
import type { Twist } from './options.js';
import { TURN } from './profile.js';
import type { Scaffold } from './scaffold.js';
import type { Screws } from './screws.js';

/** Cells along each C-grid, along the separator, and from a screw to the barrel. */
export type Elements = Record<'around' | 'between' | 'radial', number>;

export interface Layout {
  /** Without its coordinates. */
  mesh: Mesh;
  coordinatesAt(angle: number): Float64Array;
}

export function layoutOf(screws: Screws, scaffold: Scaffold, cells: Elements, degree: number, twist?: Twist): Layout {
  const [around, rows, radial] = [cells.around, cells.between, cells.radial].map((n) => n * degree);
  const ring = around + rows;
  const levels = twist ? twist.layers * degree : 0;
  // Step k runs counter-clockwise, and r outwards. The right ring meets the left one along the separator's middle.
  const places = gridIndices([radial + 1, ring, 2]).filter(([r, k, side]) => !(side && r === radial && k <= rows));
  const numbers = new Map(places.map((place, node) => [`${place}`, node]));
  const nodeAt = (r: number, k: number, side: number): number =>
    numbers.get(`${[r, k % ring, side]}`) ?? numbers.get(`${[r, rows - (k % ring), 0]}`)!;

  const typesByDegree: CellType[] = twist ? ['hex8', 'hex27'] : ['quad4', 'quad9'];
  const type = typesByDegree[degree - 1];
  const nodes = gridIndices([cells.radial, ring / degree, 2, twist?.layers ?? 1]).flatMap(([r, k, side, layer]) =>
    referenceCell(type).nodes.map(
      ([xi, eta, zeta = 0]) =>
        nodeAt(degree * (r + xi), degree * (k + eta), side) + degree * (layer + zeta) * places.length,
    ),
  );
  const dimension = twist ? 3 : 2;
  const coordinates = new Float64Array(dimension * places.length * (levels + 1));
  const mesh: Mesh = { dimension, coordinates, blocks: [{ type, nodes: Int32Array.from(nodes) }], groups: new Map() };
  const groups: Record<string, (place: number[], level: number) => boolean> = {
    leftScrew: ([r, , side]) => !r && !side,
    rightScrew: ([r, , side]) => !r && !!side,
    barrel: ([r]) => r === radial,
    ...(twist && { inlet: (_, level) => !level, outlet: (_, level) => level === levels }),
  };
  const boundary = boundaryFacets(mesh);
  const pairs = range(boundary.length / 2).map((k) => [boundary[2 * k], boundary[2 * k + 1]]);
  for (const [name, holds] of Object.entries(groups)) {
    const has = (node: number): boolean => holds(places[node % places.length], Math.floor(node / places.length));
    const facets = pairs.filter(([cell, facet]) => facetNodes(mesh, cell, facet).every(has)).flat();
    mesh.groups.set(name, makeGroup(mesh, { facets }));
  }

  function section(angle: number): number[][] {
    const rowAt = scaffold(angle);
    const separator = range(rows + 1).map((k) => rowAt(k / rows));
    return places.map(([r, k, side]) => {
      if (k <= rows) return side ? separator[rows - k](1 - r / radial / 2) : separator[k](r / radial / 2);
      const direction = side * Math.PI + screws.cusp + ((k - rows) / around) * (TURN - 2 * screws.cusp);
      return between(screws.surface(side, direction, angle), screws.barrel(side, direction), r / radial);
    });
  }

  function coordinatesAt(angle: number): Float64Array {
    if (!twist) return Float64Array.from(section(angle).flat());
    const heights = range(levels + 1).map((level) => (twist.length * level) / levels);
    return Float64Array.from(
      heights.flatMap((z) => section(angle - (TURN * z) / twist.pitch).flatMap((x) => [...x, z])),
    );
  }

  return { mesh, coordinatesAt };
}
