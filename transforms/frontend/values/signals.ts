// The ways in which partial evaluation stops short.
import { InputError } from '../../errors.js';
import { type Failure, type Origin, stackOf } from '../../ir/node.js';
import { describeSites } from '../location.js';

export const located = (origin: Origin | undefined, message: string): string =>
  `${describeSites(stackOf(origin))}: ${message}`;

/** Code that cannot be compiled as it stands. Finding its line is slow, so that waits until nothing else is left to try. */
export class Refusal {
  constructor(
    readonly origin: Origin | undefined,
    readonly message: string,
    /** Whether it is a limit on size, which unrolling can only make worse. */
    readonly limit = false,
  ) {}

  toError(): InputError {
    return new InputError(located(this.origin, this.message));
  }
}

/** This path fails whenever it is taken. Inside a branch, that becomes a check at run time. */
export class Fault {
  constructor(
    readonly origin: Origin | undefined,
    readonly failure: Failure,
  ) {}
}

/** Something was learned about a place in the source, so evaluation starts over. */
export class Restart {
  constructor(readonly cause?: Refusal) {}
}
