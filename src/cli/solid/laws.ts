// The laws of `solid`: one for the whole body, and others or other parameters by group.
import type { Law } from '../../../laws/law.js';
import { InputError } from '../../../transforms/errors.js';
import type { Host } from '../../study/study.js';

/** `law` or `energy`, and parameters, as they were typed. */
export type LawTexts = Record<string, string>;

const DEFAULT_LAW = 'neo-hooke';

async function lawFrom(host: Host, { law, energy, ...texts }: LawTexts, otherNames: string): Promise<Law> {
  if (law && energy) throw new InputError('Give either a law or an energy formula, not both.');
  const settings = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name.replace(/^law\./, ''), text]));
  try {
    return await host.law(energy ? { energy } : law || DEFAULT_LAW, settings);
  } catch (error) {
    if (!(error instanceof InputError && error.message.startsWith('Unknown parameter'))) throw error;
    throw new InputError(`${error.message} Those are the law's; the other settings are: ${otherNames}.`);
  }
}

/** A group with parameters but no law takes the body's law, and its other parameters. */
export async function lawsFrom(
  host: Host,
  common: LawTexts,
  byGroup: Map<string, LawTexts>,
  names: { common: string; byGroup: string },
): Promise<{ law?: Law; laws: Record<string, Law> }> {
  const hasLaw = ({ law, energy }: LawTexts): boolean => Boolean(law || energy);
  const laws: Record<string, Law> = {};
  const parameter = Object.keys(common).find((name) => common[name] && name !== 'law' && name !== 'energy');
  // Once groups name their laws, a cell that they miss is a mistake rather than the default's.
  const onlyGroups = !hasLaw(common) && [...byGroup.values()].some(hasLaw);
  if (onlyGroups && parameter)
    throw new InputError(
      `There is no law for the parameter "${parameter}". Set "law", or give it to a group: GROUP.${parameter}.`,
    );
  const law = onlyGroups ? undefined : await lawFrom(host, common, names.common);
  for (const [group, texts] of byGroup) {
    if (onlyGroups && !hasLaw(texts)) throw new InputError(`"${group}" has parameters but no law. Set ${group}.law.`);
    laws[group] = await lawFrom(host, hasLaw(texts) ? texts : { ...common, ...texts }, names.byGroup);
  }
  const rows = [...Object.entries(laws), ...(law ? [[byGroup.size ? 'the others' : 'all', law] as const] : [])];
  host.table({
    title: 'Laws',
    columns: ['Cells', 'Law', 'Parameters'],
    rows: rows.map(([cells, { name, parameters }]) => [
      cells,
      name,
      Object.entries(parameters)
        .map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
        .join(', '),
    ]),
  });
  return { law, laws };
}
