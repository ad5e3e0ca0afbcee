// Which values become variables, which are folded into the one expression that uses them, and where they are declared.
import { type Fn, isConst, isReadOnly, loopValues, type Node, walk } from '../../ir/node.js';
import { memo } from '../../memo.js';

const MAX_FOLDED_OPERATIONS = 7;

/** Whether a value can be an integer variable in C. */
export function isWhole(node: Node, known = new Map<Node, boolean>()): boolean {
  if (node.op === 'index') return true;
  if (!node.range || isConst(node)) return Boolean(node.range) && Math.abs(node.value) < 2 ** 31;
  if (!known.has(node))
    known.set(node, ['add', 'sub', 'mul', 'neg'].includes(node.op) && node.args.every((arg) => isWhole(arg, known)));
  return known.get(node)!;
}

export const areOpposite = (a: Node, b: Node): boolean =>
  (a.op === 'not' && a.args[0] === b) || (b.op === 'not' && b.args[0] === a);

interface Use {
  /** The statement that reads the value; none for a result. */
  by?: Node;
  /** The `when` or `loop` in whose body that happens, and how many statements come before. */
  within?: Node;
  at: number;
  isResult?: boolean;
}

export class Plan {
  readonly folded = new Set<Node>();
  /** Values that live in another's variable: the two sides of a selection, and what a loop ends with. */
  readonly homes = new Map<Node, Node>();
  /** Selections that the branches before them have already made. */
  readonly merged = new Set<Node>();
  /** For a branch: the selections that start from their other side just before it. */
  readonly presets = new Map<Node, [selection: Node, value: Node][]>();
  private readonly uses = new Map<Node, Use[]>();
  private readonly positions = new Map<Node, number>();
  /** At each position, how many statements so far may have changed memory. */
  private readonly changes: number[] = [0];

  constructor({ body, results }: Fn) {
    this.survey(body);
    for (const result of results) this.use(result, { at: this.changes.length - 1, isResult: true });
    walk(body, (node) => {
      if (node.op === 'select') this.merge(node);
    });
    this.fold(body);
  }

  isUsed(node: Node): boolean {
    return this.uses.has(node);
  }

  home(node: Node): Node {
    return this.homes.has(node) ? this.home(this.homes.get(node)!) : node;
  }

  /** Whether a value is read outside the branch that defines it. */
  escapes(node: Node): boolean {
    const own = node.op === 'phi' || node.op === 'exit' || node.op === 'count' ? node.parent!.parent : node.parent;
    const isInside = (at?: Node): boolean => at !== undefined && (at === own || isInside(at.parent));
    return own?.op === 'when' && (this.uses.get(node) ?? []).some(({ within }) => !isInside(within));
  }

  private use(node: Node, use: Use): void {
    memo(this.uses, node, () => []).push(use);
  }

  private survey(body: readonly Node[]): void {
    for (const node of body) {
      const at = this.changes.length - 1;
      for (const value of node.loop ? [node, ...loopValues(node.loop)] : [node]) this.positions.set(value, at);
      this.changes.push(this.changes[at] + Number(node.type === 'none' || node.op === 'pop'));
      for (const arg of node.args) this.use(arg, { by: node, within: node.parent, at });
      if (node.body) this.survey(node.body);
      if (!node.loop) continue;
      const end = { within: node, at: this.changes.length - 1 };
      // The limit is read at every iteration.
      this.use(node.args[0], end);
      this.use(node.loop.again, end);
      for (const { init, phi, next, exit } of node.loop.carried) {
        this.use(init, { within: node.parent, at });
        this.use(next, end);
        this.homes.set(exit, phi);
      }
    }
  }

  private merge(selection: Node): void {
    const [condition, ...sides] = selection.args;
    const branches = sides.map((side, k) => {
      const branch = side.parent;
      if (branch?.op !== 'when' || branch.parent !== selection.parent || this.homes.has(side) || isWhole(side)) return;
      return (k ? areOpposite(branch.args[0], condition) : branch.args[0] === condition) ? branch : undefined;
    });
    const other = branches.indexOf(undefined);
    if (other >= 0) {
      const branch = branches[1 - other];
      const value = sides[other];
      if (!branch || (this.positions.get(value) ?? -1) >= this.positions.get(branch)!) return;
      this.presets.set(branch, [...(this.presets.get(branch) ?? []), [selection, value]]);
      this.use(value, { within: branch.parent, at: 0 });
    }
    sides.forEach((side, k) => {
      if (branches[k]) this.homes.set(side, selection);
    });
    this.merged.add(selection);
    // The branch tests the condition, so the selection no longer reads it.
    this.uses.set(
      condition,
      this.uses.get(condition)!.filter(({ by }) => by !== selection),
    );
  }

  private fold(body: readonly Node[]): void {
    const sizes = new Map<Node, number>();
    /** For an expression that reads memory, the position of its first read. */
    const reads = new Map<Node, number>();
    walk(body, (node) => {
      const parts = node.args.filter((arg) => this.folded.has(arg));
      const size = parts.reduce((sum, part) => sum + sizes.get(part)!, 1);
      const readsMemory = (node.op === 'load' || node.op === 'size') && !isReadOnly(node.args[0]);
      const first = Math.min(
        readsMemory ? this.positions.get(node)! : Infinity,
        ...parts.map((part) => reads.get(part)!),
      );
      sizes.set(node, size);
      reads.set(node, first);
      if ((node.type !== 'number' && node.type !== 'boolean') || this.homes.has(node) || this.merged.has(node)) return;
      // A negated test is shorter than any name for it.
      if (node.op === 'not' && !parts.length && !this.escapes(node) && this.isSteady(node.args[0])) {
        this.folded.add(node);
        return;
      }
      const [use, ...more] = this.uses.get(node) ?? [];
      if (!use || more.length || use.within !== node.parent || node.op === 'pop' || size > MAX_FOLDED_OPERATIONS)
        return;
      if (node.name && (use.by || (use.isResult && node.isValue))) return;
      if (use.by && (this.merged.has(use.by) || (node.op === 'select' && use.by.op === 'eq'))) return;
      if (first === Infinity || this.changes[first] === this.changes[use.at]) this.folded.add(node);
    });
  }

  /** Whether a value's variable is never assigned again while the value is in scope. */
  private isSteady(node: Node): boolean {
    return node.op !== 'phi' && !this.homes.has(node);
  }
}
