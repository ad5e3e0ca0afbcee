// The sparsity of the Jacobian, and where each element's entries go in it.
import type { SparsePattern } from '../linalg/sparse.js';
import type { Table } from '../spaces/space.js';
import type { Arena } from './arena.js';

/** A field's place among the unknowns, which run by field, then node, then component. */
export interface Span {
  name: string;
  start: number;
  nodes: number;
  components: number;
}

/** The elements of one batch tie each of their test functions of one field to each of their trial functions of one. */
export interface Coupling {
  test: Pick<Table, 'nodes' | 'functions'> & { span: Span };
  trial: Coupling['test'];
}

/** For each node of all fields, the (coupling, element function) pairs that test with it. */
function incidence(
  couplings: readonly Coupling[],
  firstNode: Map<Span, number>,
  nodeCount: number,
): { starts: Int32Array; pairs: Int32Array } {
  const starts = new Int32Array(nodeCount + 2);
  for (const { test } of couplings) {
    const first = firstNode.get(test.span)! + 2;
    for (let k = 0; k < test.nodes.length; k++) starts[first + test.nodes[k]]++;
  }
  for (let node = 1; node < starts.length; node++) starts[node] += starts[node - 1];
  const pairs = new Int32Array(2 * starts[nodeCount + 1]);
  couplings.forEach(({ test }, c) => {
    const first = firstNode.get(test.span)! + 1;
    for (let k = 0; k < test.nodes.length; k++) {
      const at = 2 * starts[first + test.nodes[k]]++;
      pairs[at] = c;
      pairs[at + 1] = k;
    }
  });
  return { starts, pairs };
}

/** Returns the matrix's values in shared memory, and for each coupling the address of its positions (see `scatterBlock`). */
export function buildPattern(
  arena: Arena,
  spans: readonly Span[],
  couplings: readonly Coupling[],
): { pattern: SparsePattern; values: Float64Array; positions: number[] } {
  let [size, nodeCount] = [0, 0];
  const firstNode = new Map(spans.map((span) => [span, (nodeCount += span.nodes) - span.nodes]));
  for (const { nodes, components } of spans) size += nodes * components;
  const { starts, pairs } = incidence(couplings, firstNode, nodeCount);
  const positions = couplings.map(({ test, trial }) => arena.integers(test.nodes.length * (trial.functions + 1)));
  const base = arena.bytes(0);

  const offsets = new Int32Array(size + 1);
  // Both are kept by a node's first unknown.
  const [seenBy, within, found] = [new Int32Array(size).fill(-1), new Int32Array(size), new Int32Array(nodeCount)];
  const widths = new Uint16Array(size);
  for (const { start, nodes, components } of spans) widths.fill(components, start, start + nodes * components);
  const rows: Int32Array[] = [];
  let [node, row] = [0, 0];
  for (const span of spans)
    for (let n = 0; n < span.nodes; n++, node++) {
      let count = 0;
      for (let p = 2 * starts[node]; p < 2 * starts[node + 1]; p += 2) {
        const { test, trial } = couplings[pairs[p]];
        const first = Math.floor(pairs[p + 1] / test.functions) * trial.functions;
        for (let b = 0; b < trial.functions; b++) {
          const column = trial.span.start + trial.nodes[first + b] * trial.span.components;
          if (seenBy[column] !== node) [seenBy[column], found[count++]] = [node, column];
        }
      }
      const columns = found.slice(0, count).sort();
      let length = 0;
      for (const column of columns) within[column] = (length += widths[column]) - widths[column];
      for (let p = 2 * starts[node]; p < 2 * starts[node + 1]; p += 2) {
        const { test, trial } = couplings[pairs[p]];
        const own = positions[pairs[p]];
        const [first, at] = [
          Math.floor(pairs[p + 1] / test.functions) * trial.functions,
          pairs[p + 1] * (trial.functions + 1),
        ];
        own[at] = 8 * length;
        for (let b = 0; b < trial.functions; b++)
          own[at + 1 + b] =
            base + 8 * (offsets[row] + within[trial.span.start + trial.nodes[first + b] * trial.span.components]);
      }
      for (let c = 0; c < span.components; c++, row++) [offsets[row + 1], rows[row]] = [offsets[row] + length, columns];
    }

  const values = arena.numbers(offsets[size]);
  const indices = new Int32Array(values.length);
  rows.forEach((columns, i) => {
    let at = offsets[i];
    for (let k = 0; k < columns.length; k++)
      for (let c = 0; c < widths[columns[k]]; c++) indices[at++] = columns[k] + c;
  });
  return {
    pattern: { rows: size, columns: size, offsets, indices },
    values,
    positions: positions.map(({ byteOffset }) => byteOffset),
  };
}
