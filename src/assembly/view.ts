// A state as nodal fields on a mesh, for reports and ParaView.
import { Matrix, pseudoInverse } from 'ml-matrix';
import { layoutOf } from '../../transforms/frontend/values/layout.js';
import { memo } from '../../transforms/memo.js';
import * as is from '../../transforms/schema.js';
import { nodeCount } from '../geometry/cells.js';
import type { Mesh } from '../geometry/mesh.js';
import type { Frame, NodalField } from '../geometry/picture.js';
import type { Domain, Points } from '../spaces/space.js';
import type { Problem } from './problem.js';
import { type Evaluated, evaluate, type Quantity } from './results.js';
import { checkSolved } from './schemas.js';
import type { Data, State, Term } from './terms.js';

type Named = Record<string, Data>;
type Plot = ReturnType<Domain['plot']>;

/** What to show: named numbers and arrays. With a `term` they are taken at its points and extrapolated to the nodes. */
export interface Shown<F, P> {
  values: Quantity<F, P, never, Named>;
  term?: Term<F, P>;
}

export const aShown = is.recordFor<Shown<unknown, object>>('key of what is shown', {
  values: is.callback(),
  term: is.optional(is.anything()),
});

/** Nodal fields on a mesh, for a report or a VTU file. */
export interface View {
  mesh: Mesh;
  frame: Frame;
}

/** Sums at nodes, to be averaged. */
class Averages {
  private readonly sums = new Map<string, NodalField & { counts: Int32Array }>();
  constructor(private readonly nodes: number) {}

  /** Returns a function that adds one point's numbers, which have the shape of the template, to a node. */
  adder(template: unknown): (node: number, values: Float64Array, at: number) => void {
    const parts = Object.entries(template as Named).flatMap(([name, value]) => {
      const components = layoutOf(value).size;
      if (components && !this.sums.has(name))
        this.sums.set(name, {
          components,
          values: new Float64Array(this.nodes * components),
          counts: new Int32Array(this.nodes),
        });
      return components ? [{ ...this.sums.get(name)!, own: components }] : [];
    });
    return (node, values, at) => {
      for (const { components, values: sums, counts, own } of parts) {
        counts[node]++;
        for (let c = 0; c < Math.min(own, components); c++) sums[node * components + c] += values[at + c];
        at += own;
      }
    };
  }

  /** A node that nothing reached gets zero. */
  fields(): Record<string, NodalField> {
    const mean = ({ components, values, counts }: NodalField & { counts: Int32Array }): NodalField => ({
      components,
      values: values.map((sum, k) => sum / (counts[Math.floor(k / components)] || 1)),
    });
    return Object.fromEntries([...this.sums].map(([name, sums]) => [name, mean(sums)]));
  }
}

const xiOf = ({ xi, perCell }: Points, e: number, dimension: number): number[][] =>
  Array.from({ length: perCell }, (_, q) => [
    ...xi.subarray(((e * perCell + q) * dimension) % xi.length).subarray(0, dimension),
  ]);

/** From values at some points of a cell to values at others, by the best linear fit. */
function extrapolation(from: number[][], to: number[][]): number[][] {
  const centre = from[0].map((_, i) => from.reduce((sum, xi) => sum + xi[i], 0) / from.length);
  const rows = (points: number[][]): Matrix => new Matrix(points.map((xi) => [1, ...xi.map((x, i) => x - centre[i])]));
  return rows(to)
    .mmul(pseudoInverse(rows(from), 1e-12))
    .to2DArray();
}

function extrapolate(
  { form, values, width, template }: Evaluated,
  plot: Plot,
  dimension: number,
  averages: Averages,
): void {
  const add = averages.adder(template);
  const homes = new Map<number, [Plot['blocks'][number], number]>();
  for (const block of plot.blocks) block.points.cells.forEach((cell, e) => homes.set(cell, [block, e]));
  const mixed = new Float64Array(width);
  for (const { block, firstPoint } of form.batches) {
    const [from] = block.sides;
    const shared = new Map<Points, number[][]>();
    from.cells.forEach((cell, e) => {
      const [{ points: to, nodes }, own] = homes.get(cell)!;
      const weights = shared.get(to) ?? extrapolation(xiOf(from, e, dimension), xiOf(to, own, dimension));
      if ([from, to].every(({ xi, perCell }) => xi.length === perCell * dimension)) shared.set(to, weights);
      weights.forEach((row, a) => {
        mixed.fill(0);
        row.forEach((weight, q) => {
          for (let k = 0; k < width; k++) mixed[k] += weight * values[(firstPoint + e * from.perCell + q) * width + k];
        });
        add(nodes[own * to.perCell + a], mixed, 0);
      });
    });
  }
}

const plots = new WeakMap<Domain, Plot>();

/** By default it shows the unknown fields. */
export function view<F, P extends object>(
  problem: Problem<F, P>,
  state: State<P>,
  shown?: readonly Shown<F, P>[],
): View {
  checkSolved('view', problem, state);
  is.check(is.optional(is.list(aShown)), shown, 'What view is to show');
  const { domain, spans } = problem;
  const plot = memo(plots, domain, () => domain.plot());
  const averages = new Averages(nodeCount(plot.mesh));
  const on = {
    name: 'the nodes',
    blocks: plot.blocks.filter(({ nodes }) => nodes.length).map(({ points }) => ({ sides: [points] })),
  };
  const nodes = plot.blocks.flatMap((block) => [...block.nodes]);
  const atNodes = (f: Quantity<F, P, never, unknown>, target: Averages): void => {
    const { values, width, template } = evaluate(problem, state, f, { on }, false);
    const add = target.adder(template);
    nodes.forEach((node, k) => add(node, values, k * width));
  };

  const names = spans.map(({ name }) => name as keyof F);
  const unknowns: Shown<F, P> = {
    values: (fields) => Object.fromEntries(names.map((name) => [name, fields[name].value])),
  };
  for (const { values, term } of shown ?? [unknowns]) {
    if (term)
      extrapolate(
        evaluate(problem, state, values as Quantity<F, P, unknown, Named>, { term }, false),
        plot,
        domain.cellDimension,
        averages,
      );
    else atNodes(values, averages);
  }
  const frame = { time: state.time, fields: averages.fields() };
  if (state.geometry === domain.geometry.coefficients) return { mesh: plot.mesh, frame };
  const moved = new Averages(nodeCount(plot.mesh));
  atNodes(position, moved);
  return { mesh: { ...plot.mesh, dimension: domain.dimension, coordinates: moved.fields().x.values }, frame };
}

const position = (_: unknown, { x }: { x: number[] }): Named => ({ x });
