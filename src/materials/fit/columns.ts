// What the columns of a measured table mean, from their headers and, failing those, their values.
import { InputError } from '../../../transforms/errors.js';
import { parseQuantity, stressPower } from '../units.js';

export interface Column {
  name: string;
  unit?: string;
  values: number[];
}

export type StrainMeasure = 'stretch' | 'engineering' | 'true' | 'plastic';

/** The name in lower case, as words between single spaces. */
const words = ({ name }: Column): string =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();

export function roleOf(column: Column): 'time' | 'stress' | 'strain' | 'other' | undefined {
  const name = words(column);
  if (/stress|sigma|σ/.test(name) || stressPower(column.unit) === 1) return 'stress';
  if (/\b(rate|lateral|transverse strain)\b/.test(name)) return 'other';
  if (/\btime\b|^t$/.test(name) || /^(s|ms|sec|min|h)$/i.test(column.unit ?? '')) return 'time';
  if (/strain|stretch|lambda|ratio$|[λε]|\b(eps|lam\b)|^(e ?p?\d*|peeq)$/.test(name)) return 'strain';
  if (/^([ps] ?\d*|sig\b.*)$/.test(name)) return 'stress';
  return /force|load|displacement|extension|temperature/.test(name) || /^(k?N|lbf|mm|m|in)$/.test(column.unit ?? '')
    ? 'other'
    : undefined;
}

export const isTrueStress = (column: Column): boolean => /true|cauchy/.test(words(column));

/** The strain, stress and time columns. Those that no header names are taken in that order. */
export function recognise<C extends Column>(
  file: string,
  columns: C[],
  chosen = false,
): { strain: C; stress: C; time?: C } {
  const having = (role: ReturnType<typeof roleOf>): C[] => columns.filter((column) => roleOf(column) === role);
  const strains = having('strain');
  const stresses = having('stress');
  const times = having('time');
  const unnamed = having(undefined);
  if (chosen) unnamed.push(...having('other'));
  const lacking = [strains, stresses, ...(chosen && columns.length === 3 ? [times] : [])].filter(
    (found) => !found.length,
  );
  if (unnamed.length === lacking.length) for (const found of lacking) found.push(unnamed.shift()!);
  if (strains.length === 1 && stresses.length === 1 && times.length <= 1)
    return { strain: strains[0], stress: stresses[0], time: times[0] };
  const names = columns.map(({ name }) => name);
  const example = [strains[0]?.name ?? names[0], stresses[0]?.name ?? names[1] ?? 'stress'].join(',');
  const advice =
    having('other').length && (!strains.length || !stresses.length)
      ? 'Convert forces and displacements first, or name'
      : 'Name';
  throw new InputError(
    `${file}: one column of stretch or strain and one of stress are needed, and it has ${names.join(', ')}. ${advice} the two, as in "${file}:${example}".`,
  );
}

function namedMeasure(column: Column): StrainMeasure | undefined {
  const name = words(column);
  if (roleOf(column) !== 'strain') return column.unit === '%' ? 'engineering' : undefined;
  if (/plast|peeq|\bpl\b|^(epsilon|eps|ε|e) ?p(l|eq)?\b/.test(name)) return 'plastic';
  if (/true|\blog|\bln\b|hencky/.test(name)) return 'true';
  return /stretch|lam|λ|ratio$/.test(name) ? 'stretch' : 'engineering';
}

/** How a column measures deformation. `guessed` if only its values tell. */
export function measureOf(
  file: string,
  strain: Column,
  stress: number[],
): { measure: StrainMeasure; guessed: boolean } {
  const measure = namedMeasure(strain);
  const sizes = stress.map(Math.abs);
  const flags = 'Say which with --strain stretch or --strain engineering';
  if (!measure) {
    const unloaded = strain.values[sizes.indexOf(sizes.reduce((a, b) => Math.min(a, b)))];
    if (Math.abs(unloaded) < 0.3) return { measure: 'engineering', guessed: true };
    if (Math.abs(unloaded - 1) < 0.3) return { measure: 'stretch', guessed: true };
    throw new InputError(`${file}: column "${strain.name}" is ambiguous: it may be a stretch or a strain. ${flags}.`);
  }
  const [first] = strain.values;
  const startsAtOne = Math.abs(first - 1) < 0.1 && sizes[0] <= 0.02 * sizes.reduce((a, b) => Math.max(a, b));
  if (measure !== 'stretch' && startsAtOne && unitFactor(file, strain) === 1)
    throw new InputError(
      `${file}: column "${strain.name}" is ambiguous: it is called a strain, but starts at ${first} with no stress, as a stretch does. ${flags}.`,
    );
  return { measure, guessed: false };
}

/** What turns a column of strain into a pure number, or one of time into seconds. */
export function unitFactor(file: string, { name, unit }: Column, to = '1'): number {
  if (!unit || unit === to || (to === '1' && /^(\w+)\/\1$/.test(unit))) return 1;
  if (unit === '‰') return 1e-3;
  if (/^(micro|[µμu])(strain|ε)$/i.test(unit)) return 1e-6;
  return parseQuantity(`${file}: the unit of "${name}"`, `1 ${unit.toLowerCase()}`, to) as number;
}
