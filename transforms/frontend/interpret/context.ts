import type { AnyNode, Node as Syntax } from 'acorn';
import type { Fallbacks } from '../fallbacks.js';
import type { Source } from '../source.js';
import type { Limits } from '../values/limits.js';
import { Machine } from '../values/machine.js';
import { getMember } from '../values/members.js';
import { Refusal } from '../values/signals.js';
import { childOf, type Tree, treeOf } from '../values/trees.js';
import type { Cell, Place, Scope, Value } from '../values/value.js';
import type { Watch } from '../watch.js';
import type { Activation } from './recursion.js';

/** One call in progress. */
export interface Frame {
  source: Source;
  place: Place;
  /** `RUNNING`, or what control is leaving for. It may be a choice. */
  flow: Cell;
  result: Cell;
}

export const RUNNING = 'running';

const MAX_STEPS = 200_000;
const MAX_NODES = 500_000;

/** The partial evaluator. Its parts call each other through these methods, and so need not import each other. */
export abstract class Context extends Machine {
  frame!: Frame;
  /** How many derivatives enclose the code being evaluated. */
  order = 0;
  /** The order at which `constant` lets derivatives pass, inside `thawed`. */
  thawedOrder?: number;
  /** How many derivatives that the code itself has called for are in progress. */
  innerDerivatives = 0;
  /** False within `withoutTies`. */
  breaksTies = true;
  /** The calls in progress, outermost first. */
  readonly activations: Activation[] = [];
  /** The last limit that was examined for a recursion, so that the calls around it need not be. */
  examined?: unknown;
  /** The function that `blackBox` is calling, until a captured function is entered. */
  ruled?: Value;
  /** Whether nodes take the names of the user's variables, which is slow to set up. */
  naming = false;
  private steps = 0;

  constructor(
    watch: Watch,
    readonly fallbacks: Fallbacks,
    limits: Limits,
    capturedTables: Machine['capturedTables'],
  ) {
    super(watch, limits, capturedTables);
  }

  abstract evaluate(node: AnyNode, scope: Scope): Value;
  abstract execute(node: AnyNode, scope: Scope, labels?: string[]): void;
  abstract call(callee: Value, args: Value[], self?: Value): Value;

  /** Makes a piece of syntax the current place. */
  at(node: Syntax): Place {
    const { place, source } = this.frame;
    const own = place.children?.get(node) ?? childOf(place, node, { source, offset: node.start, caller: place });
    this.b.origin = own;
    return own;
  }

  /** The operations, calls and unrolled iterations so far. */
  get work(): number {
    return this.b.size + this.steps;
  }

  /** Counts one call or unrolled iteration against the limits. */
  step(): void {
    if (++this.steps <= MAX_STEPS && this.b.size <= MAX_NODES) return;
    const limits = `${MAX_STEPS.toLocaleString('en')} calls and iterations, or ${MAX_NODES.toLocaleString('en')} operations`;
    throw new Refusal(
      this.place,
      `Unrolling passes the limit of ${limits}. Write plain loops over flat arrays, which stay loops.`,
      true,
    );
  }

  private readonly callGetter = (getter: Value, self: Value): Value => this.call(getter, [], self);

  get(object: Value, key: Value): Value {
    return getMember(this, object, key, this.callGetter);
  }

  tree(value: Value, scalars = false): Tree {
    return treeOf(this, value, this.callGetter, scalars);
  }
}
