// Words for where a NaN or an infinity came from.
import { SolveError } from '../errors.js';
import type { Site } from '../frontend/location.js';
import { sourceOf } from '../frontend/source.js';
import { explanationOf, meaningOf } from '../intrinsics.js';
import { passive, primal, type Scalar, Traced } from './number.js';
import { describeFrame, frameAt, run } from './run.js';

export interface NonFinite {
  /** An operator or a function, such as `/` or `Math.log`; `input` if the value was handed in and never computed. */
  operation: string;
  inputs: number[];
  /** `file:line` in the user's code. */
  where: string;
  /** Whether the operation's value is finite, and only its derivative is not. */
  inDerivative: boolean;
  message: string;
}

/** The start of the function that `fn` is, or is a derivative of. */
export function definitionSite(fn: object): Site | undefined {
  const meaning = meaningOf(fn);
  if (typeof meaning === 'object') return definitionSite(meaning.f);
  const source = sourceOf(fn);
  return source && { source, offset: source.node.start };
}

export function describeDefinition(fn: object): string {
  const site = definitionSite(fn);
  return describeFrame(site && !run.frame ? frameAt(site) : run.frame);
}

function written(operation: string, inputs: number[]): string {
  if (operation.startsWith('Math.') || inputs.length !== 2) return `${operation}(${inputs.join(', ')})`;
  return inputs.map((x) => (x < 0 ? `(${x})` : x)).join(` ${operation} `);
}

/** `x` is a value that is not finite, from a traced run of `fn`. */
export function originOf(x: Scalar, fn: object): NonFinite {
  const leaf = passive(x);
  const handedIn = 'comes from an argument, a captured value or a constant';
  if (!(leaf instanceof Traced && leaf.origin)) {
    const where = describeDefinition(fn);
    const message = `${where}: The ${primal(x)} in the result ${handedIn}.`;
    return { operation: 'input', inputs: [primal(x)], where, inDerivative: false, message };
  }
  const { name, inputs, value, frame } = leaf.origin;
  const where = describeFrame(frame);
  const explanation = explanationOf(frame.site.source.fn);
  if (explanation) return { operation: name, inputs, where, inDerivative: true, message: `${where}: ${explanation}` };
  const inDerivative = Number.isFinite(value);
  const given = inputs.find((y) => y - y !== 0);
  const fault = inDerivative ? 'has no finite derivative' : `gives ${value}`;
  const cause = given === undefined || inDerivative ? '' : ` Its ${given} ${handedIn}.`;
  const message = `${where}: ${written(name, inputs)} ${fault}.${cause}`;
  return { operation: name, inputs, where, inDerivative, message };
}

/** A derivative is NaN where the function is finite. The origin is known in a traced run only. */
export class NoDerivative extends SolveError {
  constructor(readonly origin?: NonFinite) {
    const advice = 'Rewrite the expression, or branch to a series near this point.';
    super(`${origin ? `${origin.message} ` : ''}No derivative exists there as written. ${advice}`);
  }
}
