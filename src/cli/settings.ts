// `--set name=value`, read by the type of the parameter's default.
import { InputError, unknownName } from '../../transforms/errors.js';
import type { Setting, Study } from '../study/study.js';

function numberOf(name: string, text: string): number {
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
  if (!Number.isFinite(value)) throw new InputError(`"${name}" must be a number, such as 1.5 or 2e-3, not "${text}".`);
  return value;
}

function parsed(name: string, text: string, like: Setting, choices?: readonly string[]): Setting {
  if (typeof like === 'number') return numberOf(name, text);
  if (typeof like === 'object')
    return text
      .replace(/^\s*[[(]|[\])]\s*$/g, '')
      .split(',')
      .map((part) => numberOf(name, part));
  if (typeof like === 'string') {
    if (choices && !choices.includes(text)) throw unknownName(`value of ${name}`, text, choices);
    return text;
  }
  if (!/^(true|false|yes|no|on|off|1|0)$/i.test(text))
    throw new InputError(`"${name}" must be true or false, not "${text}".`);
  return /^(true|yes|on|1)$/i.test(text);
}

export function settle(
  study: Study,
  settings: Record<string, string>,
): { parameters: Record<string, Setting>; extra: Record<string, string> } {
  const parameters = { ...study.parameters };
  const extra: Record<string, string> = {};
  for (const [name, text] of Object.entries(settings)) {
    if (Object.hasOwn(parameters, name)) parameters[name] = parsed(name, text, parameters[name], study.choices?.[name]);
    else if (study.open) extra[name] = text;
    else throw unknownName('parameter', name, Object.keys(parameters));
  }
  return { parameters, extra };
}
