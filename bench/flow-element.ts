// The ways in which Zwicke et al. (2016) make an element's Jacobian: from its residual as a function of all its
// coefficients. They use the term, compiler and WebAssembly of the pointwise path, one quadrature point a call.
import { entryAt, instantOf, numbersOf } from '../src/assembly/inputs.js';
import { residualPlan } from '../src/assembly/plans.js';
import type { Problem } from '../src/assembly/problem.js';
import type { State } from '../src/assembly/terms.js';
import { functionOf } from '../transforms/derive/jacobian.js';
import { tangent } from '../transforms/derive/tangent.js';
import { batch } from '../transforms/emit/wasm/batch.js';
import { Builder, param } from '../transforms/ir/builder.js';
import { finish } from '../transforms/ir/finish.js';
import type { Node } from '../transforms/ir/node.js';
import { inline } from '../transforms/ir/replay.js';

/** The nodes of a triangle, the unknowns at a node, and the derivatives of a basis function up to the second. */
const NODES = 6;
const DOFS = 6;
const JETS = 6;
export const DIRECTIONS = NODES * DOFS;
const upTo = (n: number): number[] => Array.from({ length: n }, (_, k) => k);

export interface Method {
  /** The work for all elements, without summing over points or into a matrix. */
  run(): void;
  /** The global Jacobian times a vector. */
  times(x: Float64Array): Float64Array;
}

export function elementMethods<F, P extends object>(problem: Problem<F, P>, state: State<P>) {
  const { integrand, region } = problem.system.terms[0].form;
  const plan = residualPlan(integrand);
  const { inputs } = integrand;
  const { sides, weights } = region.blocks[0];
  const { nodes, values } = problem.domain.geometry.space.tabulate(sides[0], 2);
  const dofs = problem.spans.flatMap((span) => upTo(span.components).map((component) => ({ ...span, component })));
  const dofOf = (slot: number, component: number): number =>
    dofs.findIndex((dof) => dof.name === inputs.slots[slot].field && dof.component === component);

  /** Each point's data is its element's coefficients, coordinates and basis, its weight, and the parameters. */
  const all = problem.unknowns(state);
  const uniform = numbersOf(instantOf(state), instantOf(state), 'The instant');
  const points = upTo(sides[0].cells.length).flatMap((e) => {
    const own = [...nodes.subarray(NODES * e, NODES * (e + 1))];
    const rows = dofs.flatMap(({ start, components, component }) => own.map((a) => start + a * components + component));
    const element = [
      ...rows.map((row) => all[row]),
      ...[0, 1].flatMap((i) => own.map((a) => state.geometry[2 * a + i])),
    ];
    return upTo(sides[0].perCell).map((q) => ({
      rows,
      data: [...element, ...values.subarray(q * JETS * NODES, (q + 1) * JETS * NODES), weights![q], ...uniform],
    }));
  });
  const size = points[0].data.length;

  function residual(b: Builder, data: Node[]): Node[] {
    const basis = data.slice(DIRECTIONS + 2 * NODES);
    const sum = (pairs: Node[][]): Node =>
      pairs.reduce((s, [x, y]) => b.make('add', s, b.make('mul', x, y)), b.constant(0));
    const args = upTo(inputs.count).map((input) => {
      if (!plan.live.includes(input)) return b.constant(0);
      const entry = entryAt(inputs, input);
      if (!entry) return basis[JETS * NODES + (input === inputs.weight.at ? 0 : 1 + input - inputs.uniform.at)];
      const dof = entry.slot === 0 ? DOFS + entry.component : dofOf(entry.slot, entry.component);
      return sum(upTo(NODES).map((a) => [data[NODES * dof + a], basis[NODES * entry.derivative + a]]));
    });
    const fluxes = inline(b, plan.fn, args);
    return upTo(DIRECTIONS).map((row) => {
      const own = plan.vector.filter(({ slot, component }) => dofOf(slot, component) === Math.floor(row / NODES));
      return sum(own.map(({ result, derivative }) => [fluxes[result], basis[NODES * derivative + (row % NODES)]]));
    });
  }

  function compiled(count: number, build: (b: Builder, params: Node[]) => Node[]) {
    const b = new Builder();
    const params = upTo(count).map(() => param());
    return batch(finish(b.fn(params, () => build(b, params))), points.length);
  }

  /** Six directions at once, whose seeds for the `active` coefficients are known only at run time. */
  const vectorMode = (active: number[]) =>
    compiled(size + NODES * active.length, (b, params) => {
      const data = params.slice(0, size);
      const chosen = active.map((k) => data[k]);
      const fn = functionOf(b, chosen, (own) =>
        residual(
          b,
          data.map((node, k) => own[active.indexOf(k)] ?? node),
        ),
      );
      const seeds = upTo(NODES).map((j) => params.slice(size + j * active.length, size + (j + 1) * active.length));
      const { values, derivatives } = tangent(b, fn, chosen, seeds);
      return [...derivatives.flat().map((node) => node ?? b.constant(0)), ...values];
    });
  const columnsOf = (dof: number): number[] => upTo(NODES).map((a) => NODES * dof + a);

  /** `columns(j)` prepares column j of the elements' matrices, and returns a reader of it at each point. */
  const product = (x: Float64Array, columns: (j: number) => (point: number) => number[]): Float64Array => {
    const y = new Float64Array(x.length);
    for (const j of upTo(DIRECTIONS)) {
      const column = columns(j);
      for (const [k, { rows }] of points.entries())
        for (const [i, entry] of column(k).entries()) y[rows[i]] += entry * x[rows[j]];
    }
    return y;
  };

  function byVectors(kernels: ReturnType<typeof batch>[], active: (dof: number) => number[]): Method {
    const seed = (dof: number): void => {
      const seeds = columnsOf(dof).flatMap((j) => active(dof).map((k) => Number(k === j)));
      points.forEach(({ data }, k) => kernels[dof].set(k, [...data, ...seeds]));
      kernels[dof].run();
    };
    return {
      run: () => kernels.forEach((kernel) => kernel.run()),
      times: (x) =>
        product(x, (j) => {
          const dof = Math.floor(j / NODES);
          const a = j % NODES;
          if (a === 0) seed(dof);
          return (k) => kernels[dof].get(k).slice(DIRECTIONS * a, DIRECTIONS * (a + 1));
        }),
    };
  }

  const plain = compiled(size, residual);
  const shifted = (j: number, step: number): number[][] => {
    points.forEach(({ data }, k) => plain.set(k, data.with(j, data[j] + step)));
    plain.run();
    return points.map((_, k) => plain.get(k));
  };
  const base = shifted(0, 0);
  const whole = vectorMode(upTo(DIRECTIONS));
  const methods: Record<string, Method> = {
    'whole-element vector mode': byVectors(new Array(DOFS).fill(whole), () => upTo(DIRECTIONS)),
    'separation by degree of freedom': byVectors(upTo(DOFS).map(columnsOf).map(vectorMode), columnsOf),
    'finite differences': {
      run: () => upTo(DIRECTIONS + 1).forEach(() => plain.run()),
      times: (x) =>
        product(x, (j) => {
          const moved = shifted(j, 1e-7);
          return (k) => moved[k].map((r, i) => (r - base[k][i]) / 1e-7);
        }),
    },
  };
  return { residual: () => plain.run(), methods };
}
