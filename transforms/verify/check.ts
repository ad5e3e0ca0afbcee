import { compiledDerivative } from '../compile.js';
import { dualDerivative, NoDerivative, traceNonFinite } from '../dual/index.js';
import { describeDefinition } from '../dual/origin.js';
import { plainCopy } from '../dual/trees.js';
import { InputError } from '../errors.js';
import { explicitScope, inspectedScopes, withSteadyScopes } from '../frontend/scopes.js';
import type { AnyFunction } from '../intrinsics.js';
import * as is from '../schema.js';
import { defaultTolerance } from './differences.js';
import { randomDirection } from './directions.js';
import type { Finding, Kink } from './findings.js';
import { roundingOf } from './rounding.js';
import { type Generate, Subject } from './subject.js';
import { taylorTest, type TaylorTest } from './taylor.js';
import { entryLimit, type Evidence, Examination } from './witnesses.js';

const checkOptions = is.record('option', {
  /** The index of the argument to differentiate with respect to; 0 by default. */
  wrt: is.optional(is.wholeNumber(0)),
  /** By default what Newton's method needs: 2 for a scalar function (an energy), 1 for any other (a residual). */
  order: is.optional(is.kind<1 | 2>('1 or 2', (order) => order === 1 || order === 2)),
  /** The relative error allowed in each entry; 1e-6 by default. */
  tolerance: is.optional(is.numberThat('between 0 and 1', (tolerance) => tolerance > 0 && tolerance < 1)),
  /** Values for the free names of `f`, in place of those that it captures. */
  scope: is.optional(is.kind<object>('a record of values by name', (scope) => Object(scope) === scope)),
  /** `'dual'` leaves generated code out. */
  mode: is.optional(is.choice('mode', ['transform', 'dual'])),
});

/** What `checkDerivatives` takes after the arguments. */
export type CheckOptions = is.Infer<typeof checkOptions>;

/** The verdict of `checkDerivatives`, with its evidence. */
export interface DerivativeCheck {
  /** False if a derivative is wrong. Kinks do not count. */
  ok: boolean;
  /** The largest relative disagreement between two witnesses. */
  maxError: number;
  message: string;
  /** The highest order that was checked. Second derivatives are not, once the first show a fault or a kink. */
  order: number;
  witnesses: string[];
  failures: Finding[];
  kinks: Kink[];
  taylor?: Pick<TaylorTest, 'ok' | 'order' | 'expected'>;
}

function validate(f: unknown, args: unknown, options: CheckOptions): void {
  if (typeof f !== 'function') throw new InputError(`checkDerivatives needs a function, not ${typeof f}.`);
  if (!Array.isArray(args)) throw new InputError('checkDerivatives needs the arguments of the function in an array.');
  is.check(checkOptions, options, 'The options of checkDerivatives');
}

/** The only test of second derivatives that does not lean on the first derivatives around the point. */
function taylorOf(subject: Subject, order: number, tolerance: number): TaylorTest {
  const v = randomDirection(subject.x, 0);
  const derivatives = order === 1 ? [subject.dual(v)] : [subject.dual(v), subject.differentiated(v).dual(v)];
  return taylorTest(subject.evaluate, subject.x, v, derivatives, { tolerance, rounding: roundingOf(subject, v) });
}

function summary({ failures, kinks, maxError, witnesses }: Evidence, order: number): string {
  const notes = [...failures, ...kinks].map(({ message }) => message);
  if (failures.length) return notes.join('\n');
  const scope = `${order === 2 ? 'First and second' : 'First'} derivatives agree${kinks.length ? ' where they exist' : ''}`;
  return [`${scope} (${[...witnesses].join(', ')}); the largest error is ${maxError.toPrecision(2)}.`, ...notes].join(
    '\n',
  );
}

/** `checkDerivatives` with the compiler as an argument. */
export function checkWith(generate: Generate, f: AnyFunction, args: unknown[], options: CheckOptions): DerivativeCheck {
  validate(f, args, options);
  const { wrt = 0, tolerance = defaultTolerance, scope, mode } = options;
  const scopes = scope ? explicitScope(f, scope) : inspectedScopes;
  // Bad input is refused here, before any plain call can write to captured state.
  try {
    dualDerivative({ kind: 'jvp', f, wrt, scopes })(
      plainCopy(args[wrt], () => 0),
      ...args,
    );
  } catch (error) {
    if (!(error instanceof NoDerivative)) throw error;
  }
  const subject = new Subject(f, args, wrt, scopes, mode === 'dual' ? undefined : generate);
  if (!subject.x.length || !subject.y.length) {
    throw new InputError(`${describeDefinition(f)}: Argument ${wrt} and the result must each hold a number.`);
  }
  const evidence: Evidence = { maxError: 0, failures: [], kinks: [], witnesses: new Set(['dual', 'differences']) };
  const { failures, kinks } = evidence;
  const isSmooth = (): boolean => failures.length + kinks.length === 0;
  const fail = (order: number, entry: string, where: string, message: string): void => {
    failures.push({ order, entry, where, message });
    evidence.maxError = Infinity;
  };

  const broken = subject.y.findIndex((y) => !Number.isFinite(y));
  if (broken < 0) new Examination(subject, 1, tolerance, evidence).run();
  else {
    const { where, message } = traceNonFinite(f, args, scopes)!;
    fail(1, subject.outputPath(broken), where, `${message} The function is not finite at this point.`);
  }
  const order = isSmooth() ? (options.order ?? (typeof subject.result === 'number' ? 2 : 1)) : 1;
  if (order === 2) {
    const v = subject.x.length > entryLimit ? randomDirection(subject.x, 4) : undefined;
    new Examination(subject.differentiated(v), 2, tolerance, evidence).run();
  }
  const taylor = isSmooth() ? taylorOf(subject, order, tolerance) : undefined;
  if (taylor && !taylor.ok) {
    const where = describeDefinition(f);
    const falls = `falls at order ${taylor.order.toFixed(1)}, not ${taylor.expected}`;
    const message = `${where}: The Taylor remainder ${falls}. Look for a value held constant, or a rule of your own.`;
    fail(Math.round(taylor.order), subject.outputPath(taylor.output), where, message);
  }
  return {
    ok: failures.length === 0,
    maxError: evidence.maxError,
    message: summary(evidence, order),
    order,
    witnesses: [...evidence.witnesses],
    failures,
    kinks,
    taylor: taylor && { ok: taylor.ok, order: taylor.order, expected: taylor.expected },
  };
}

/** Checks the derivatives of `f` at `args`: generated code against dual numbers against finite differences. */
export const checkDerivatives = <A extends unknown[]>(
  f: (...args: A) => unknown,
  args: NoInfer<A>,
  options: CheckOptions = {},
): DerivativeCheck => withSteadyScopes(() => checkWith(compiledDerivative, f as AnyFunction, args, options));
