// What every formulation shares: the virtual work μᵀNᵀ(Bᵀs − f), the constraints νᵀh, and the supports.
// A node has as many motions and constraints together as it has coordinates, so one field `m` holds μ and then ν.
import { jvp } from '../../../transforms/derivatives.js';
import { add, dot, matvec, scale, subtract, transpose } from '../../../transforms/math/tensor.js';
import { memo } from '../../../transforms/memo.js';
import type { Field, Point, Prescribed, Term, VectorAt } from '../../assembly/terms.js';
import { group } from '../../geometry/groups.js';
import { cellConstants } from '../../spaces/discontinuous.js';
import { lagrange } from '../../spaces/mesh-domain.js';
import type { Load } from './conditions.js';
import type { Structure } from './structure.js';

/** Every field is a vector, also if it has one component. */
export type Vectors = Record<string, Field & { components: number }>;
export type Local = Record<string, VectorAt>;
export type At = Point<{ blend: number }, number[]>;
export type StructureTerm = Term<Vectors, At['parameters'], number[]>;

/** A density that is linear in the multipliers `m`, and where it acts. */
export type Work = Pick<StructureTerm, 'on' | 'rule' | 'state'> & {
  density(fields: Local, m: VectorAt, at: At): number;
};

/** The displacement `u`, and what is known of the structure. `kind` counts a node's constraint from 1. */
export function fieldsOf({ mesh, rest, area, constraints }: Structure): Vectors {
  const space = lagrange(mesh);
  const components = rest[0].length;
  const kind = new Float64Array(rest.length);
  for (const [k, { nodes }] of constraints.entries()) for (const node of nodes) kind[node] = k + 1;
  return {
    u: { space, components },
    rest: { space, components, known: true, initial: Float64Array.from(rest.flat()) },
    kind: { space, components: 1, known: true, initial: kind },
    area: { space: cellConstants(space.domain), components: 1, known: true, initial: area },
  };
}

export const supportsOf = ({ supports }: Structure, multipliers?: string): Prescribed[] =>
  supports.flatMap(({ on, components, value }) => [
    {
      field: 'u',
      on,
      components,
      value: typeof value === 'object' && components ? components.map((c) => value[c]) : value,
    },
    ...(multipliers ? [{ field: multipliers, on, components }] : []),
  ]);

export interface Statics {
  /** e(q) */
  strain(fields: Local): number[];
  /** B N μ: the derivative of the strain along the virtual motion. */
  virtualStrain(fields: Local, m: VectorAt): number[];
  /** The loads and the constraints. */
  external: Work[];
}

export function staticsOf({ mesh, jet, strain, spin, constraints, loads }: Structure): Statics {
  const { dimension } = mesh;
  const rate = jvp(strain);

  /** N μ at a node. */
  function motion(q: number[], m: number[], kind: number): number[] {
    let v = m;
    for (let k = 0; k < constraints.length; k++)
      if (Math.round(kind) === k + 1) {
        const N = constraints[k].basis(q);
        v = matvec(transpose(N), m.slice(0, N.length));
      }
    return v;
  }

  /** The null-space basis belongs to the nodes, so on a line its motions are formed there and then interpolated. */
  function virtualJet({ u, rest, kind }: Local, m: VectorAt): number[][] {
    if (!constraints.length) return jet(m);
    const [a, b] = [-0.5, 0.5].map((half) => {
      const end = (field: VectorAt): number[] => add(field.value, scale(half, field.local(0)));
      return motion(add(end(rest), end(u)), end(m), end(kind)[0]);
    });
    const chord = rest.local(0).slice(0, dimension);
    return [scale(0.5, add(a, b)), scale(1 / Math.sqrt(dot(chord, chord)), subtract(b, a))];
  }

  type LoadWork = (fields: Local, m: VectorAt, amounts: number[]) => number;

  const pointWork: LoadWork = ({ u, rest, kind }, m, amounts) => {
    const q = add(rest.value, u.value);
    const v = motion(q, m.value, kind.value[0]);
    const turning = spin ? dot(amounts.slice(dimension), spin(q, v)) : 0;
    return dot(amounts.slice(0, dimension), v.slice(0, dimension)) + turning;
  };
  const lineWork: LoadWork = (fields, m, amounts) =>
    dot(amounts.slice(0, dimension), virtualJet(fields, m)[0].slice(0, dimension));

  const constantDensities = new Map<string, Work['density']>();

  /** Constant amounts are point variables, so that all such loads of one kind share a kernel. */
  function workOf({ on, amounts, perVolume = false }: Load): Work {
    const onLines = constraints.length > 0 && (on === undefined || group(mesh, on).cells.length > 0);
    const place = onLines ? { on, rule: 1 } : { on };
    const work = onLines ? lineWork : pointWork;
    const densityOf =
      (amountsAt: (at: At) => number[]): Work['density'] =>
      (fields, m, at) =>
        -at.load * (perVolume ? fields.area.value[0] : 1) * work(fields, m, amountsAt(at));
    if (typeof amounts === 'function') return { ...place, density: densityOf(({ x }) => amounts(x)) };
    const density = memo(constantDensities, `${onLines} ${perVolume}`, () => densityOf(({ state }) => state));
    return { ...place, state: amounts, density };
  }

  return {
    strain: ({ u, rest }) => strain(jet(u), jet(rest)),
    virtualStrain: (fields, m) => rate(virtualJet(fields, m), jet(fields.u), jet(fields.rest)),
    external: [
      ...loads.map(workOf),
      ...constraints.map(({ on, equations }): Work => ({
        on,
        density({ u, rest }, m) {
          const h = equations(add(rest.value, u.value));
          return dot(m.value.slice(m.value.length - h.length), h);
        },
      })),
    ],
  };
}

/** Terms with one density share one function, and so are compiled once. */
function termsFrom(works: Work[], wrap: (density: Work['density']) => StructureTerm): StructureTerm[] {
  const wrapped = new Map(works.map(({ density }) => [density, wrap(density)]));
  return works.map(({ density, ...place }) => ({ ...place, ...wrapped.get(density) }));
}

/** As parts of a Lagrangian, in which `m` is an unknown. */
export const energyTerms = (works: Work[]): StructureTerm[] =>
  termsFrom(works, (density) => ({ energy: (fields, at) => density(fields, fields.m, at) }));

/** As equations for `u`, whose test function stands for `m`. */
export const weakTerms = (works: Work[]): StructureTerm[] =>
  termsFrom(works, (density) => ({ weak: (fields, tests, at) => density(fields, tests.u, at) }));
