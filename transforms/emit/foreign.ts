import { InputError } from '../errors.js';
import { located } from '../frontend/values/signals.js';
import { type Fn, walk } from '../ir/node.js';

/** Only generated JavaScript can call a black box. `target` names the code that is being made instead. */
export function refuseBlackBoxes(fn: Fn, target: string): void {
  walk(fn.body, ({ op, args, origin }) => {
    if (op !== 'foreign') return;
    const refusal = `withDerivative calls a function here as a black box, which ${target} cannot do.`;
    const advice = `Write it in plain code. It could not be read at ${args[0].foreign!.reason()}`;
    throw new InputError(located(origin, `${refusal} ${advice}`));
  });
}
