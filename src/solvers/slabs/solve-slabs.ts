// Equations of first order in time on a moving mesh, by elements that are continuous in a slab and jump between slabs.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { dot } from '../../../transforms/math/tensor.js';
import { interpolate } from '../../assembly/fitting.js';
import { type Problem, problem } from '../../assembly/problem.js';
import { aField, aPrescribed, placeShape } from '../../assembly/schemas.js';
import type { Field, Fields, Place, Prescribed, Term } from '../../assembly/terms.js';
import type { View } from '../../assembly/view.js';
import { position } from '../../geometry/cells.js';
import { group } from '../../geometry/groups.js';
import { aMesh, type Mesh } from '../../geometry/mesh.js';
import { type Motion, shapeAt } from '../../geometry/space-time/motion.js';
import { simplicesOf } from '../../geometry/space-time/simplices.js';
import { atEnd, extruded, type Layers, type Slab, type SlabCell, slabOf } from '../../geometry/space-time/slab.js';
import { sequence } from '../../linalg/sparse.js';
import { lagrange } from '../../spaces/mesh-domain.js';
import { baseRegion } from '../../spaces/space-time/regions.js';
import { slabSpace } from '../../spaces/space-time/space.js';
import { type Context, contextFor, runIn } from '../context.js';
import { newtonIn } from '../newton.js';
import { inSpace, type SlabFields, type SlabForm, type SlabPoint } from './in-space.js';
import { type Advance, march, type MarchOptions, marchShape } from './march.js';
import { type Ends, FOLDED, frameOf, prescribedInSpace, slabState } from './step.js';

export interface SlabField extends Pick<Field, 'components' | 'initial' | 'multiplier'> {
  /** The factor c of ∂u/∂t in the field's equation; 1 by default, and 0 for a field such as a pressure. */
  capacity?: number | ((x: number[]) => number);
}

/** The end of a slab. It is also a view, for `host.show`. */
export interface SlabEnd extends View {
  time: number;
  step: number;
  /** The coefficients of each field, by node of the mesh. */
  fields: Record<string, Float64Array>;
}

export interface SlabOptions<F, P> extends MarchOptions<SlabEnd> {
  /** Of lines, triangles or tetrahedra. */
  mesh: Mesh;
  fields: F;
  parameters?: P;
  /** The equations without c ∂u/∂t. */
  terms: readonly (Place & {
    name?: string;
    weak?(fields: SlabFields<NoInfer<F>>, tests: SlabFields<NoInfer<F>>, at: SlabPoint<NoInfer<P>>): number;
  })[];
  prescribed?: readonly Prescribed<NoInfer<P>>[];
  motion?: Motion;
  /** Prisms by default, and simplices if there are `layers`. */
  cell?: SlabCell;
  /** A function is asked for each node at the start of each slab. */
  layers?: Layers | ((x: number[], time: number) => Layers);
}

type Options = SlabOptions<Record<string, SlabField>, object>;
type Value = number | number[];

const before = (name: string): string => `${name} before`;
const product = (a: Value, b: Value): number => (Array.isArray(a) ? dot(a, b as number[]) : a * (b as number));

const aSlabField = is.recordFor<SlabField>('key of a field on a slab', {
  components: aField.shape.components,
  initial: aField.shape.initial,
  multiplier: aField.shape.multiplier,
  capacity: is.optional(is.either(is.number, is.callback())),
});

const aSlabTerm = is.recordFor<Options['terms'][number]>('key of a term on a slab', {
  name: is.optional(is.text),
  ...placeShape,
  weak: is.optional(is.callback()),
});

const slabOptions = is.recordFor<Options>('option', {
  ...marchShape,
  mesh: aMesh,
  fields: is.dictionary(aSlabField),
  parameters: is.optional(is.anything()),
  terms: is.list(aSlabTerm),
  prescribed: is.optional(is.list(aPrescribed)),
  motion: is.optional(is.anything()),
  cell: is.optional(is.text),
  layers: is.optional(is.anything()),
});

function checkOptions(options: Options): void {
  is.check(slabOptions, options, 'The options of solveSlabs');
  if (options.terms.some(({ weak, on }) => !weak || (on !== undefined && typeof on !== 'string')))
    throw new InputError('A term on a slab is a weak form, on all cells or on a named group.');
  if (options.prescribed?.some(({ on }) => typeof on !== 'string'))
    throw new InputError('On a slab, values are prescribed on named groups.');
  for (const [name, { capacity = 1 }] of Object.entries(options.fields))
    if (typeof capacity === 'number') is.check(is.nonNegative, capacity, `The capacity of "${name}"`);
}

/** c ∂u/∂t · v in the slab, and c (u⁺ − u⁻) · v on its base. */
function storage(fields: Options['fields']): Record<'rates' | 'jumps', SlabForm<Fields, object>> {
  const capacities = Object.entries(fields).map(([name, { capacity = 1 }]) => ({ name, old: before(name), capacity }));
  const sum = (x: number[], density: (name: string, old: string) => number): number =>
    capacities.reduce(
      (all, { name, old, capacity: c }) => all + (typeof c === 'function' ? c(x) : c) * density(name, old),
      0,
    );
  return {
    rates: (u, v, { x }) => sum(x, (name) => product(u[name].rate.value, v[name].value)),
    jumps: (u, v, { x }) =>
      sum(x, (name, old) => product(u[name].value, v[name].value) - product(u[old].value, v[name].value)),
  };
}

function problemOn(slab: Slab, options: Options, { rates, jumps }: ReturnType<typeof storage>): Problem {
  const space = slabSpace(slab);
  const fields = Object.entries(options.fields).flatMap(([name, { components, multiplier }]) => [
    [name, { space, components, multiplier }],
    [before(name), { space, components, known: true }],
  ]);
  const isSide = (on: Place['on']): boolean => typeof on === 'string' && !group(options.mesh, on).cells.length;
  const terms: Term[] = [
    { weak: inSpace(rates) },
    { on: baseRegion(slab, sequence(slab.base.cellCount), 2), weak: inSpace(jumps) },
    ...options.terms.map((term) => ({ ...term, weak: inSpace(term.weak!, isSide(term.on)) })),
  ];
  const { parameters, prescribed = [] } = options;
  return problem({
    fields: Object.fromEntries(fields) as Fields,
    parameters,
    terms,
    prescribed: prescribed.map(prescribedInSpace),
  });
}

const endOf = (mesh: Mesh, time: number, step: number, fields: SlabEnd['fields']): SlabEnd => ({
  time,
  step,
  fields,
  mesh,
  frame: frameOf(mesh, time, fields),
});

function initialFields({ mesh, fields, from }: Options, geometry: Float64Array): SlabEnd['fields'] {
  const space = lagrange(mesh);
  const entries = Object.entries(fields).map(([name, { components = 1, initial = 0 }]) => {
    const given = from ? from.fields[name] : initial;
    if (!from && !(given instanceof Float64Array))
      return [
        name,
        interpolate(space, components, typeof given === 'function' ? given : () => given, {
          name: `"${name}"`,
          geometry,
        }),
      ];
    if ((given as Float64Array | undefined)?.length === space.size * components) return [name, given];
    throw new InputError(`The start needs ${space.size * components} coefficients for "${name}".`);
  });
  return Object.fromEntries(entries);
}

function marchSlabs(context: Context, options: Options): SlabEnd {
  const { mesh, motion, from, layers = 1, cell = options.layers === undefined ? 'prism' : 'simplex' } = options;
  const base = simplicesOf(mesh);
  const forms = storage(options.fields);
  const { time = 0, step = 0 } = from ?? {};
  let shape = shapeAt(base, motion, time);
  let kept: { key: string; slab: Slab; problem: Problem } | undefined;

  const first = endOf(shape.mesh, time, step, initialFields(options, shape.mesh.coordinates));
  const advance: Advance<SlabEnd> = (old, end) => {
    const columns = Array.from({ length: base.nodeCount }, (_, a) =>
      typeof layers === 'function' ? layers(position(shape.mesh, a), old.time) : layers,
    );
    const key = JSON.stringify(columns);
    if (kept?.key !== key) {
      const slab = slabOf(base, cell, (a) => columns[a]);
      kept = { key, slab, problem: problemOn(slab, options, forms) };
    }
    const { slab } = kept;
    const ends: Ends = { shapes: [shape, shapeAt(base, motion, end)], times: [old.time, end], step: old.step + 1 };
    const guess = Object.entries(old.fields).flatMap(([name, values]) =>
      [name, before(name)].map((key) => [key, extruded(slab, values)]),
    );
    const start = slabState(kept.problem, slab, ends, Object.fromEntries(guess));
    if (!start) return FOLDED;
    const { state, residuals } = newtonIn(context, kept.problem, start, options);
    const fields = Object.keys(old.fields).map((name) => [name, atEnd(slab, state.fields[name])]);
    shape = ends.shapes[1];
    return { state: endOf(shape.mesh, end, ends.step, Object.fromEntries(fields)), residuals };
  };
  return march(context, first, options, advance);
}

/** Solves c ∂u/∂t + (the terms) = 0 slab by slab, and returns the end of the last. */
export function solveSlabs<F extends Record<string, SlabField>, P extends object = object>(
  given: SlabOptions<F, P>,
): SlabEnd {
  const options = given as unknown as Options;
  checkOptions(options);
  return runIn(contextFor(options), (context) => marchSlabs(context, options));
}
