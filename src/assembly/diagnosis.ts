// Why a kernel stopped or gave NaN. The point is run again slowly, so the fast path pays nothing.
import { jacobian } from '../../transforms/derivatives.js';
import { traceNonFinite } from '../../transforms/dual/index.js';
import { SolveError } from '../../transforms/errors.js';
import { located } from '../../transforms/frontend/values/signals.js';
import { walk } from '../../transforms/ir/node.js';
import type { Form, Stop } from './form.js';
import { entryAt } from './inputs.js';
import type { Integrand } from './integrand.js';
import { liveOf } from './plans.js';
import { argumentsAt } from './point.js';

/** A term cannot be evaluated in this state. Finding out why is slow, and most trials are simply dropped, so it waits. */
export class EvaluationError extends SolveError {
  override name = 'EvaluationError';

  constructor(explain: () => string) {
    super();
    let message: string | undefined;
    Object.defineProperty(this, 'message', {
      get() {
        message ??= explain();
        return message;
      },
    });
  }
}

const rounded = (_: string, value: unknown): unknown =>
  typeof value === 'number' ? String(Number(value.toPrecision(4))) : value;
const format = (value: unknown): string => JSON.stringify(value, rounded).replaceAll('"', '').replaceAll(',', ', ');

function describeInputs({ inputs, live }: Integrand, numbers: number[]): string {
  const { fields, at } = argumentsAt(inputs, numbers);
  const read = live.flatMap((input) => {
    const entry = entryAt(inputs, input);
    if (!entry || inputs.slots[entry.slot].role !== 'field') return [];
    const { field } = inputs.slots[entry.slot];
    return entry.derivative
      ? `${field}.grad = ${format(fields[field].grad)}`
      : `${field} = ${format(fields[field].value)}`;
  });
  return [...new Set(read), ...(inputs.state.size ? [`state = ${format(at.state)}`] : [])].join('; ');
}

/** A limit that kernels have and dual numbers do not, such as the depth of a recursion. */
function limitOfCode({ fn }: Integrand): string | undefined {
  let found: string | undefined;
  walk(fn.body, ({ failure, origin }) => {
    if (failure?.dualsMayPass) found ??= located(origin, failure.message);
  });
  return found;
}

function causeAt(integrand: Integrand, numbers: number[]): string {
  const { plain, kind } = integrand;
  const varied = liveOf(integrand, 'field');
  const tests = liveOf(integrand, 'test');
  const start = numbers.map((x, input) => (tests.includes(input) ? 1 : x));
  const slots = start.map((_, input) => varied.indexOf(input));
  let f = (x: number[]): unknown => plain(start.map((value, input) => (slots[input] < 0 ? value : x[slots[input]])));
  try {
    for (let order = 0; order <= (kind === 'energy' ? 2 : 1); order++) {
      if (order) f = jacobian(f, { mode: 'dual' });
      const found = traceNonFinite(f, [varied.map((input) => start[input])]);
      if (found) return found.message;
    }
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    return error.message;
  }
  return limitOfCode(integrand) ?? 'The result is not a finite number.';
}

export function describeStop({ integrand, region, setting }: Form, { cell, point, numbers }: Stop): string {
  const where = `point ${point + 1} of ${setting.domain.describe(cell)} (${region.name})`;
  const inputs = describeInputs(integrand, numbers);
  return `${causeAt(integrand, numbers).replace(/\.?$/, '.')} This is at ${where}${inputs && `, where ${inputs}`}.`;
}
