// Calls in differentiated code. A function is rewritten when it is first called, and bound afresh in each run.
import { InputError } from '../errors.js';
import { standInFor } from '../frontend/downlevel.js';
import type { Site } from '../frontend/location.js';
import { boundParts, homeOf, NO_HOME, NO_RECEIVER } from '../frontend/receivers.js';
import type { Lookup } from '../frontend/scopes.js';
import { type Source, sourceOf } from '../frontend/source.js';
import { accessorOf } from '../frontend/values/members.js';
import { meaningOf } from '../intrinsics.js';
import { memo } from '../memo.js';
import { capturedVariable, container, Entry, field } from './access.js';
import { capture, isCaptured } from './captured.js';
import { initialisersOf, withAccessors } from './classes.js';
import { initialise, initialiseBase } from './construct.js';
import { Floats, floats } from './floats.js';
import { callByMeaning } from './meanings.js';
import { natives, toFloats } from './natives.js';
import { Dual, passive } from './number.js';
import { binaryOperators, describeValue, plain, truthy, unaryOperators } from './operators.js';
import { rewrite, type Rewritten } from './rewrite.js';
import { inside, isRewritten, type Marked } from './rewritten.js';
import { type Callable, decide, frameAt, refuse, run, uncatchable } from './run.js';
import { copy, plainCopy } from './trees.js';

const maxDepth = 1000;

type Load = (index: number, site: Site, mayBeMissing: boolean) => unknown;
type Factory = (dual: object, sites: Site[], free: unknown[], load: Load) => Marked;
const programs = new WeakMap<object, Rewritten & { factory: Factory }>();

function bind(source: Source): Callable {
  const { factory, offsets, free } = memo(programs, source.node, () => {
    const program = rewrite(source);
    const body = `'use strict'; let $temp; return ${program.code};`;
    const factory = new Function('$dual', '$sites', '$free', '$load', body) as Factory;
    return { ...program, factory };
  });
  const { scopes } = run;
  const values: unknown[] = [];
  let lookup: Lookup | undefined;
  const load: Load = (index, site, mayBeMissing) => {
    lookup ??= scopes(source.fn);
    const found = lookup(free[index]);
    if (!found && free[index] === 'this') refuse(NO_RECEIVER, site);
    if (!found && !mayBeMissing) refuse(`${free[index]} is not defined. Pass it as an argument or in scope.`, site);
    values[index] = capture(found?.value);
    return values[index];
  };
  const sites = offsets.map((offset) => ({ source, offset }));
  // Inside a named function, its name now means the rewritten one, which therefore needs its properties.
  return Object.assign(factory(runtime, sites, values, load), source.fn);
}

function boundOnce(key: object, read: (key: object) => Source | undefined): Callable | undefined {
  const functions = memo(run.functions, run.scopes, () => new Map());
  const known = functions.get(key);
  if (known) return known;
  if (typeof key === 'function' && isRewritten(key)) return key as Callable;
  const source = read(key);
  if (!source) return undefined;
  const bound = bind(source);
  functions.set(key, bound);
  return bound;
}

const bindOnce = (source: Source): Callable => boundOnce(source, () => source)!;
const readable = (fn: object): Callable | undefined => boundOnce(fn, sourceOf);

function isActive(x: unknown, seen = new Set<unknown>()): boolean {
  if (x instanceof Dual) return x.tag > 0;
  // A closure may hold active values.
  if (typeof x === 'function') return isRewritten(x);
  if (typeof x !== 'object' || x === null || seen.has(x) || ArrayBuffer.isView(x) || isCaptured(x)) return false;
  seen.add(x);
  return (x instanceof Map ? [...x.values()] : Object.values(x)).some((item) => isActive(item, seen));
}

function passiveArguments(fn: Callable, self: unknown, args: unknown[], advice: string): unknown[] {
  if (isActive([self, args])) {
    refuse(`The source of ${fn.name || 'this function'} cannot be read, so no derivative passes through it. ${advice}`);
  }
  return args.map(plain);
}

/** Calls any function on dual numbers, from the site at the top of the stack. */
export function apply(self: unknown, fn: Marked, args: unknown[]): unknown {
  if (fn[inside]) return fn.apply(self, args);
  const native = natives.get(fn);
  if (native) return native(self, args, run.frame?.site ?? nowhere, call);
  const meaning = meaningOf(fn);
  if (meaning === 'blackBox') return callBlackBox(args[0] as Callable, args.slice(1));
  if (meaning) return callByMeaning(meaning, args, apply);
  if (self === console) return fn.apply(self, plainCopy(args) as unknown[]);
  if (fn === Function.prototype.bind) {
    const [receiver, ...first] = args;
    const bound = (...rest: unknown[]): unknown => apply(receiver, self as Callable, [...first, ...rest]);
    return Object.assign(bound, { [inside]: true });
  }
  return run.ruled && !isRewritten(fn) ? readOrCall(self, fn, args) : callCaptured(self, fn, args);
}

function callCaptured(self: unknown, fn: Callable, args: unknown[]): unknown {
  const rewritten = readable(standInFor(fn) ?? fn);
  if (rewritten) return rewritten.apply(self, args);
  const bound = boundParts(fn);
  if (bound) return apply(capture(bound.self), bound.target as Callable, [...bound.args.map(capture), ...args]);
  return fn.apply(
    plain(self),
    passiveArguments(fn, self, args, 'Write it as a plain function, or use withDerivative.'),
  );
}

/** A captured function holds no derivatives, so it runs as it is. A closure made here may hold some, and is followed. */
function callBlackBox(fn: Callable, args: unknown[]): unknown {
  const values = plainCopy(args) as unknown[];
  try {
    if (!isRewritten(fn) && !isActive(values)) return copy(fn(...values));
  } catch (error) {
    // It may take a derivative of its own, of code that only dual numbers can follow.
    if (!(error instanceof InputError)) throw error;
  }
  const { ruled } = run;
  run.ruled = true;
  try {
    return apply(undefined, fn, copy(args, passive) as unknown[]);
  } finally {
    run.ruled = ruled;
  }
}

/** A call from such a closure. On plain numbers it needs no reading. */
function readOrCall(self: unknown, fn: Callable, args: unknown[]): unknown {
  const isPlain = (x: unknown): boolean => !isActive(x) && (Object(plain(x)) !== plain(x) || isCaptured(x as object));
  if (isPlain(self) && args.every(isPlain)) return copy(fn.apply(self, args.map(plain)));
  run.ruled = false;
  try {
    return callCaptured(self, fn, args);
  } finally {
    run.ruled = true;
  }
}

/** The site of a built-in function that is itself differentiated, as in `grad(Math.sin)`. */
const nowhere: Site = { source: sourceOf(() => {})!, offset: 0 };

function call(self: unknown, fn: unknown, args: unknown[], site: Site): unknown {
  if (typeof fn !== 'function') refuse(`This calls ${describeValue(fn)}, which is not a function.`, site);
  const caller = run.frame;
  run.frame = frameAt(site);
  try {
    if (run.frame.depth > maxDepth) refuse(`Calls are nested over ${maxDepth} deep. Write the recursion as a loop.`);
    return apply(self, fn as Callable, args);
  } finally {
    run.frame = caller;
  }
}

function superMember(self: object, key: unknown, site: Site): unknown {
  const home = homeOf(site.source.fn, self) ?? refuse(NO_HOME, site);
  const property = accessorOf(Object.getPrototypeOf(home), String(plain(key)));
  return property?.get ? call(self, property.get, [], site) : capture(property?.value);
}

function instantiate(type: Callable, args: unknown[]): unknown {
  const kind = type as unknown;
  const first = plain(args[0]);
  if (kind === Float64Array && !(first instanceof ArrayBuffer || first instanceof SharedArrayBuffer)) {
    return typeof first === 'object' ? toFloats(Array.from(first as unknown[])) : floats(Number(first ?? 0), () => 0);
  }
  if (kind === Array) return apply(undefined, type, args);
  if (kind === Error || type.prototype instanceof Error) return Reflect.construct(type, plainCopy(args) as unknown[]);
  if (kind === Map) {
    const entries = [...((first ?? []) as unknown[][])];
    if (!entries.some(([key]) => key instanceof Dual)) return Reflect.construct(Map, [entries]);
  }
  const rewritten = readable(type);
  if (rewritten) return Reflect.construct(rewritten, args, type);
  if (initialisersOf(type))
    return initialise(bindOnce, type, Object.create(withAccessors(type.prototype, apply)), args);
  return Reflect.construct(type, passiveArguments(type, undefined, args, 'Use a record, an array or a Float64Array.'));
}
natives.set(instantiate, (type, args) => instantiate(type as Callable, args));

const runtime = {
  binary: {
    ...binaryOperators,
    in: (key: unknown, object: object) => (plain(key) as PropertyKey) in object,
    instanceof: (x: unknown, type: Callable) =>
      (x instanceof Floats ? Float64Array.of() : (plain(x) as object)) instanceof type,
  },
  unary: { ...unaryOperators, void: () => undefined, delete: (_: unknown, site: Site) => refuse(deletion, site) },
  call,
  construct: (type: unknown, args: unknown[], site: Site) => call(type, instantiate, args, site),
  container,
  field,
  plain,
  truthy,
  entry: (object: unknown, key: unknown, site: Site) => new Entry(object, key, site),
  variable: capturedVariable,
  first: (x: unknown) => x,
  selector: (x: unknown, site: Site) => (x instanceof Dual ? decide(plain(x) as number, 'switch', site) : x),
  superCall: (self: Record<string, unknown>, args: unknown[], site: Site) =>
    initialiseBase(bindOnce, site.source.fn, self, args),
  superMember,
  caught(error: object) {
    if (uncatchable.has(error)) throw error;
  },
};

const deletion = 'delete is supported on a plain entry only. Test for the object first, in place of ?.';
