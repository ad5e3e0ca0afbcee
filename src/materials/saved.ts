// The file that a fit saves: which law, and its parameters.
import { requireValues, type Values } from '../../laws/parameters.js';
import { InputError } from '../../transforms/errors.js';

const FORMAT = 'pistou-law';
const VERSION = 1;

/** The one architecture so far, that of laws/neural.ts. Another one needs another name. */
export const NETWORK = 'convex-invariants';

/** A library law's name, a module's path from the saved file's folder, an energy formula, or a network's kind. */
export type LawSource = { builtIn: string } | { file: string } | { energy: string } | { network: string };

export interface SavedLaw {
  law: LawSource;
  parameters: Values;
  /** The unit of stress that the parameters are in, if the data named one. */
  stressUnit?: string;
  /** How the parameters were found; for the reader alone. */
  fit?: object;
}

export const encodeSavedLaw = (saved: SavedLaw): string =>
  `${JSON.stringify({ format: FORMAT, version: VERSION, ...saved }, null, 2)}\n`;

export function decodeSavedLaw(file: string, text: string): SavedLaw {
  let json;
  try {
    json = Object(JSON.parse(text.replace(/^\ufeff/, '')));
  } catch (error) {
    throw new InputError(`${file} is not valid JSON: ${(error as Error).message}.`);
  }
  const { format, version, law, parameters, stressUnit } = json;
  if (format !== FORMAT) throw new InputError(`${file} is not a saved law. Make one with pistou fit --save.`);
  if (version !== VERSION)
    throw new InputError(`${file} has format version ${version}, but this Pistou reads ${VERSION}. Update Pistou.`);
  const [[key, value] = [], ...others] = Object.entries(Object(law));
  if (!['builtIn', 'file', 'energy', 'network'].includes(key ?? '') || typeof value !== 'string' || others.length)
    throw new InputError(`${file}: "law" must hold one text: builtIn, file, energy or network.`);
  if (key === 'network' && value !== NETWORK)
    throw new InputError(
      `${file} holds a network of the kind "${value}", which this Pistou does not know. Update Pistou.`,
    );
  if (stressUnit !== undefined && typeof stressUnit !== 'string')
    throw new InputError(`${file}: "stressUnit" must be a text.`);
  requireValues(parameters, `${file}: "parameters"`);
  return { law, parameters, stressUnit };
}
