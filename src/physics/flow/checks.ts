// Checks of single options.
import { InputError, unknownName } from '../../../transforms/errors.js';

export function checkChoice(what: string, given: unknown, choices: string[]): void {
  if (given !== undefined && !choices.includes(given as string)) throw unknownName(what, String(given), choices);
}

export function checkVector(what: string, given: unknown, dimension: number): void {
  if (given === undefined || typeof given === 'function') return;
  if (!Array.isArray(given) || given.length !== dimension || !given.every(Number.isFinite))
    throw new InputError(`${what} must be ${dimension} finite numbers, not ${JSON.stringify(given)}.`);
}

export function checkNumber(what: string, given: unknown): void {
  if (given !== undefined && typeof given !== 'function' && !Number.isFinite(given))
    throw new InputError(`${what} must be a finite number or a function, not ${String(given)}.`);
}
