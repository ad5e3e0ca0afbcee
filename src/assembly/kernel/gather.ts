// The first half of a kernel: from coefficients and tables to the inputs of the pointwise function.
import { advance, type Code, get, i32, range, set, v128, when } from '../../../transforms/emit/wasm/instructions.js';
import { entryAt, type Stretch } from '../inputs.js';
import { batches, type Context, gather, groupBy, offset, REGISTERS, V } from './context.js';

/** Where a table is in scratch memory, as [function][point][derivative] with both lanes side by side. */
export interface Basis {
  at: number;
  functions: number;
  derivatives: number;
  /** The bytes from one function to the next. */
  stride: number;
}

export const nodeOf = (k: Context, table: number, element: number, a: Code): Code =>
  i32.load(offset(k.argument(`nodes ${table}`), offset(a, get(element), k.sizes.tables[table].functions), 4));

/** Interleaves the tables of the two elements, unless they are those of the pair before. */
export function loadTables(k: Context): { bases: Basis[]; once: Code; perPair: Code } {
  const { points, tables } = k.sizes;
  const [target, row, a, ...sources] = Array.from({ length: 5 }, () => k.local('i32'));
  const bases = tables.map((table) => ({
    ...table,
    stride: V * points * table.derivatives,
    at: k.reserve(table.functions * points * table.derivatives),
  }));
  const loaded = tables.map(() => [k.local('i32'), k.local('i32')]);
  const perPair = bases.map(({ at, functions, derivatives, stride }, t) => [
    k.elements.map((element, lane) =>
      set(
        sources[lane],
        offset(
          k.argument(`values ${t}`),
          i32.load(offset(k.argument(`tableOf ${t}`), get(element), 4)),
          8 * points * derivatives * functions,
        ),
      ),
    ),
    when(i32.or(...sources.map((source, lane) => i32.ne(get(source), get(loaded[t][lane])))), [
      sources.map((source, lane) => set(loaded[t][lane], get(source))),
      range(row, i32.const(0), i32.const(stride), V, [
        set(target, i32.add(k.at(at), get(row))),
        range(a, i32.const(0), i32.const(functions), 1, [
          v128.store(get(target), gather(sources, 0)),
          advance(target, stride),
          sources.map((source) => advance(source, 8)),
        ]),
      ]),
    ]),
  ]);
  return { bases, once: loaded.flat().map((local) => set(local, i32.const(0))), perPair };
}

/** Fills the inputs at `inputs` in scratch memory, for the point in the local `q`. */
export function loadInputs(
  k: Context,
  bases: Basis[],
  inputs: number,
  q: number,
): { once: Code; perPair: Code; perPoint: Code } {
  const { plan, sizes } = k;
  const [a, target, ...sources] = Array.from({ length: 4 }, () => k.local('i32'));
  const put = (input: number, value: Code): Code => v128.store(get(k.scratch), value, inputs + V * input);
  const entries = plan.live.flatMap((input) => {
    const entry = entryAt(plan.inputs, input);
    return entry ? [{ ...entry, input }] : [];
  });

  const slots = groupBy(entries, ({ slot }) => slot).map((own) => {
    const { slot } = own[0];
    const { components } = plan.inputs.slots[slot];
    const table = sizes.tableOf[slot]!;
    const basis = bases[table];
    const coefficients = k.reserve(basis.functions * components);
    const perPair = range(a, i32.const(0), i32.const(basis.functions), 1, [
      k.elements.map((element, lane) =>
        set(
          sources[lane],
          offset(k.argument(`coefficients ${slot}`), nodeOf(k, table, element, get(a)), 8 * components),
        ),
      ),
      set(target, offset(k.at(coefficients), get(a), V * components)),
      Array.from({ length: components }, (_, c) => v128.store(get(target), gather(sources, 8 * c), V * c)),
    ]);
    const perPoint = batches(own, REGISTERS).map((batch) => [
      k.contract(
        basis.functions,
        { start: offset(k.at(basis.at), get(q), V * basis.derivatives), stride: basis.stride },
        { start: k.at(coefficients), stride: V * components },
        batch.map(({ derivative, component }) => [{ basis: V * derivative, factor: V * component }]),
      ),
      batch.map(({ input }, j) => put(input, get(k.sums[j]))),
    ]);
    return { perPair, perPoint };
  });

  const within = ({ at, size }: Stretch): number[] => plan.live.filter((input) => input >= at && input < at + size);
  const data = (['weight', 'normal', 'state'] as const).map((name) => {
    const stretch = plan.inputs[name];
    if (!within(stretch).length) return [];
    const start = (element: number): Code =>
      i32.add(k.argument(name), i32.mul(get(element), k.argument(`${name} stride`)));
    return [
      k.elements.map((element, lane) => set(sources[lane], offset(start(element), get(q), 8 * stretch.size))),
      within(stretch).map((input) => put(input, gather(sources, 8 * (input - stretch.at)))),
    ];
  });
  const { uniform } = plan.inputs;
  return {
    once: within(uniform).map((input) => put(input, v128.loadSplat(k.argument('uniform'), 8 * (input - uniform.at)))),
    perPair: slots.map(({ perPair }) => perPair),
    perPoint: [slots.map(({ perPoint }) => perPoint), data],
  };
}
