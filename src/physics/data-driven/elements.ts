// The kinds of structure: Green-strain trusses, three-director beams, and continua.
import { InputError } from '../../../transforms/errors.js';
import { add, cross, dot, matmul, norm, scale, subtract, transpose } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import type { VectorAt } from '../../assembly/terms.js';
import { cellAt, cellCount, cellLabel, nodeCount, position } from '../../geometry/cells.js';
import { aMesh, type Mesh } from '../../geometry/mesh.js';
import { referenceCell } from '../../geometry/reference.js';
import { aWhere, conditionOptions } from './conditions.js';
import type { Constraint } from './constraint.js';
import { type Kinematics, type Structure, structureOf } from './structure.js';
import { checkedVector, zeros } from './vectors.js';

const lists = is.record('key of a layout', { nodes: is.list(is.vector()), elements: is.list(is.vector()) });

/** Both keys are needed, so a further one can be no misspelling and is let through. */
const nodesAndElements: typeof lists = {
  ...lists,
  checkParts(value, path) {
    const { nodes, elements } = value as is.Infer<typeof lists>;
    lists.checkParts?.({ nodes, elements }, path);
  },
};

/** A mesh of two-node lines, or positions and pairs of nodes counted from 0. */
const aLayout = is.either(aMesh, nodesAndElements);
type Layout = is.Infer<typeof aLayout>;

const aConstraint = is.record('key of a constraint', {
  on: aWhere,
  /** h, of a node's coordinates. */
  equations: is.callback<Constraint['equations']>(),
  /** The motions that the equations allow. They must vary smoothly with the coordinates. */
  basis: is.callback<Constraint['basis']>(),
});

const aTruss = is.record('key of a truss', {
  mesh: aLayout,
  ...conditionOptions.shape,
  /** The cross-section, of all bars or of each; 1 by default. */
  area: is.optional(is.either(is.number, is.vector())),
  constraints: is.optional(is.list(aConstraint)),
});

const aBeam = is.record('key of a beam', {
  mesh: aLayout,
  /** A node's right-handed unit vectors, the third along the beam. */
  directors: is.callback<{ of(x: number[], node: number): number[][] }['of']>(),
  ...conditionOptions.shape,
});

const aContinuum = is.record('key of a continuum', {
  mesh: aMesh,
  /** Green's by default. */
  strain: is.optional(is.choice('strain', ['green', 'small'])),
  ...conditionOptions.shape,
});

function meshOfLines(layout: Layout): Mesh {
  if ('blocks' in layout) {
    const other = layout.blocks.find(({ type }) => type !== 'line2');
    if (other) throw new InputError(`A truss or beam needs a mesh of two-node lines, not of ${other.type} cells.`);
    return layout;
  }
  const { nodes, elements } = layout;
  const dimension = nodes[0]?.length;
  if (![1, 2, 3].includes(dimension) || !elements.length)
    throw new InputError('A layout needs elements, and nodes with 1, 2 or 3 coordinates.');
  const bad = elements.findIndex((ends) => ends.length !== 2 || !ends.every((end) => nodes[end]));
  if (bad >= 0)
    throw new InputError(`Element ${bad} must join two nodes from 0 to ${nodes.length - 1}, not [${elements[bad]}].`);
  return {
    dimension,
    coordinates: Float64Array.from(nodes.flatMap((x, node) => checkedVector(`Node ${node}`, x, dimension))),
    blocks: [{ type: 'line2', nodes: Int32Array.from(elements.flat()) }],
    groups: new Map(),
  };
}

const positionsOf = (mesh: Mesh): number[][] => zeros(nodeCount(mesh)).map((_, node) => position(mesh, node));

const line = { rule: 1, jet: (field: VectorAt): number[][] => [field.value, field.ds(1)] };

/** Bars with one strain, e = (φ′·φ′ − 1)/2, and the second Piola–Kirchhoff stress that goes with it. */
export function truss(description: is.Infer<typeof aTruss>): Structure {
  is.check(aTruss, description, 'The description of a truss');
  const { area, constraints } = description;
  const mesh = meshOfLines(description.mesh);
  const strain: Kinematics['strain'] = ([, du], [, t]) => [dot(t, du) + 0.5 * dot(du, du)];
  return structureOf('truss', mesh, description, {
    ...line,
    strains: 1,
    rest: positionsOf(mesh),
    strain,
    area,
    constraints,
  });
}

const directorsOf = (q: number[]): number[][] => [q.slice(3, 6), q.slice(6, 9), q.slice(9, 12)];

/** Two shears, the stretch, two curvatures and the twist (Gebhardt et al., eqs. 51 and 52). */
function beamMeasures([q, slope]: number[][]): number[] {
  const d = directorsOf(q);
  const dd = directorsOf(slope);
  const turning = (j: number, k: number): number => 0.5 * (dot(d[k], dd[j]) - dot(d[j], dd[k]));
  return [...d.map((director) => dot(director, slope.slice(0, 3))), turning(1, 2), turning(2, 0), turning(0, 1)];
}

const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Eqs. 65 and 68: a node may move along three axes, and turn about them. */
const orthonormality: Constraint = {
  equations(q) {
    const [a, b, c] = directorsOf(q);
    return [...[a, b, c].map((d) => 0.5 * (dot(d, d) - 1)), dot(b, c), dot(c, a), dot(a, b)];
  },
  basis: (q) => [
    ...AXES.map((axis) => [...axis, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
    ...AXES.map((axis) => [0, 0, 0, ...directorsOf(q).flatMap((d) => cross(axis, d))]),
  ],
};

/** A geometrically exact beam. `directors` gives a node's right-handed unit vectors, the third along the beam. */
export function directorBeam(description: is.Infer<typeof aBeam>): Structure {
  is.check(aBeam, description, 'The description of a beam');
  const mesh = meshOfLines(description.mesh);
  if (mesh.dimension !== 3) throw new InputError("A beam's nodes need three coordinates.");
  const rest = positionsOf(mesh).map((x, node) => {
    const q = [...x, ...checkedVector(`The directors of node ${node}`, description.directors(x, node).flat(), 9)];
    const [a, b, c] = directorsOf(q);
    if (norm(orthonormality.equations(q)) > 1e-9 || dot(cross(a, b), c) < 0)
      throw new InputError(`The directors of node ${node} must be orthonormal and right-handed.`);
    return q;
  });
  // Against the third director, an element would have its strains with the opposite sign.
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const [from, to] = [...cellAt(mesh, cell).nodes].map((node) => rest[node]);
    if ([from, to].some((q) => dot(q.slice(9), subtract(to, from).slice(0, 3)) <= 0))
      throw new InputError(
        `The third directors of element ${cellLabel(mesh, cell)} must point from its first node to its second.`,
      );
  }
  return structureOf('beam', mesh, description, {
    ...line,
    strains: 6,
    rest,
    strain: (u, at) => subtract(beamMeasures(add(at, u)), beamMeasures(at)),
    spin: (q, v) =>
      scale(
        0.5,
        directorsOf(q)
          .map((d, i) => cross(d, directorsOf(v)[i]))
          .reduce((a, b) => add(a, b)),
      ),
    constraints: [{ on: [...rest.keys()], ...orthonormality }],
  });
}

/** A plane or solid body. Strains run xx, yy, xy or xx, yy, zz, xy, xz, yz, with engineering shears. */
export function continuum(description: is.Infer<typeof aContinuum>): Structure {
  is.check(aContinuum, description, 'The description of a continuum');
  const { mesh, strain = 'green' } = description;
  const cells = mesh.blocks.map(({ type }) => referenceCell(type));
  const n = mesh.dimension;
  if (n === 1 || cells[0].dimension !== n)
    throw new InputError('A continuum needs a plane mesh in 2D, or a solid one.');
  return structureOf('continuum', mesh, description, {
    strains: 3 * (n - 1),
    rest: positionsOf(mesh),
    rule: Math.max(...cells.map(({ shape, degree }) => 2 * (shape === 'tri' || shape === 'tet' ? degree - 1 : degree))),
    jet: (field) => field.grad,
    strain(H) {
      const linear = add(H, transpose(H));
      const twice = strain === 'green' ? add(linear, matmul(transpose(H), H)) : linear;
      const shears = n === 2 ? [twice[0][1]] : [twice[0][1], twice[0][2], twice[1][2]];
      return [...twice.map((row, i) => 0.5 * row[i]), ...shears];
    },
  });
}
