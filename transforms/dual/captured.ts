// Which objects existed before the call. Writing to one would leave dual numbers in the user's program.
import type { Site } from '../frontend/location.js';
import { refuse, run } from './run.js';

const isObject = (x: unknown): x is object => (typeof x === 'object' && x !== null) || typeof x === 'function';

export function capture<T>(value: T): T {
  if (isObject(value) && !run.captured.has(value)) {
    run.captured.add(value);
    run.unvisited.push(value);
  }
  return value;
}

function visit(object: object): void {
  if (ArrayBuffer.isView(object)) capture(object.buffer);
  else if (Array.isArray(object) || object instanceof Map || object instanceof Set) object.forEach(capture);
  else for (const key of Object.keys(object)) capture(Object.getOwnPropertyDescriptor(object, key)!.value);
}

export function isCaptured(object: object): boolean {
  while (run.unvisited.length) visit(run.unvisited.pop()!);
  return run.captured.has(ArrayBuffer.isView(object) ? object.buffer : object);
}

export function refuseIfCaptured(object: unknown, site?: Site): void {
  if (!isObject(object) || !isCaptured(object)) return;
  const kind = Array.isArray(object) || ArrayBuffer.isView(object) ? 'array' : 'object';
  refuse(`This writes to a captured ${kind}. Create or copy it inside the function, or return the new value.`, site);
}
