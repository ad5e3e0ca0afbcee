// `new` and `super(…)` on a captured class, with dual numbers.
import { type Source, sourceOf } from '../frontend/source.js';
import { initialisersOf } from './classes.js';
import { plain } from './operators.js';
import { type Callable, refuse } from './run.js';

/** A piece of source as a function on dual numbers. It is handed in, since that function may itself construct. */
type Bind = (source: Source) => Callable;

function setFields(bind: Bind, type: object, self: Record<string, unknown>): void {
  for (const [name, value] of initialisersOf(type)!.fields) {
    const initial = value && bind(value).call(self);
    Object.defineProperty(self, name, { value: initial, writable: true, enumerable: true, configurable: true });
  }
}

/** Runs the field initialisers and the constructors of a class. The result is `self`, unless they return another object. */
export function initialise(bind: Bind, type: object, self: Record<string, unknown>, args: unknown[]): unknown {
  const parts = initialisersOf(type);
  if (parts && !parts.derived) setFields(bind, type, self);
  if (parts && !parts.body) return parts.derived ? initialiseBase(bind, type, self, args) : self;
  const result = bind(parts?.body ?? sourceOf(type)!).apply(self, args);
  return Object(plain(result)) === result ? result : self;
}

/** `super(...args)` in the constructor of `type`. */
export function initialiseBase(bind: Bind, type: object, self: Record<string, unknown>, args: unknown[]): unknown {
  if (initialise(bind, Object.getPrototypeOf(type), self, args) !== self)
    refuse('The constructor of the base class returns another object. Set the fields of `this` instead.');
  setFields(bind, type, self);
  return self;
}
