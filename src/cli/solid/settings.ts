// From the settings of `solid` to the options of the solid. docs/solids.md lists them.
import { InputError } from '../../../transforms/errors.js';
import { kinematicsNames, type SolidContact, type SolidLoad, type SolidOptions } from '../../physics/solid/options.js';
import type { Host } from '../../study/study.js';
import { armJob } from './arm.js';
import { type Geometry, geometryFrom } from './geometry.js';
import { lawsFrom, type LawTexts } from './laws.js';
import { obstacle } from './obstacle.js';

const none: number[] = [];

export const parameters = {
  mesh: '',
  law: '',
  energy: '',
  fixed: '',
  symmetry: '',
  loaded: '',
  traction: none,
  pressure: none,
  force: none,
  contact: '',
  plane: none,
  sphere: none,
  travel: none,
  kinematics: '',
  degree: '',
  mixed: false,
  elements: 8,
  steps: 5,
  duration: 1,
  arcLength: false,
  switchBranch: false,
};
export const choices = { kinematics: kinematicsNames };

type Settings = typeof parameters;
/** Settings name groups and give numbers, never positions or functions. */
type Support = { on: string; symmetry?: boolean; x?: number; y?: number; z?: number };
type Lists = { supports: Support[]; loads: SolidLoad[]; contact: SolidContact[] };

export interface Job {
  options: Omit<SolidOptions, keyof Lists> & Lists;
  /** The groups whose resultant is the value `reaction`. */
  fixed: string[];
}

const componentNames = ['ux', 'uy', 'uz'];
const loadNames = ['traction', 'pressure', 'force'] as const;
const list = (names: readonly string[]): string => names.join(', ');

function numbersOf(name: string, text: string): number[] {
  const parts = text.replace(/^[[(]|[\])]$/g, '').split(',');
  const numbers = parts.map((part) => (/^[\d\s.e+-]*\d[\s.]*$/i.test(part) ? Number(part) : NaN));
  if (numbers.every(Number.isFinite)) return numbers;
  throw new InputError(`"${name}" must be numbers between commas, such as 1.5 or 0,2e-3, not "${text}".`);
}

function single(name: string, numbers: number[]): number {
  if (numbers.length === 1) return numbers[0];
  throw new InputError(`"${name}" must be one number, with a point for decimals, not ${numbers}.`);
}

function loadOf(geometry: Geometry, on: string, kind: (typeof loadNames)[number], numbers: number[]): SolidLoad {
  if (kind === 'pressure') return { on, pressure: single(kind, numbers) };
  return { on, [kind === 'traction' && geometry.holdsCells(on) ? 'bodyForce' : kind]: numbers };
}

/** Sorts the further settings: `GROUP.name` is a group's, and any other is a parameter of the law. */
function sortExtraSettings(geometry: Geometry, extra: Record<string, string>) {
  const common: LawTexts = {};
  const byGroup = new Map<string, LawTexts>();
  const moved = new Map<string, Record<string, number>>();
  const loads: SolidLoad[] = [];
  for (const [key, text] of Object.entries(extra)) {
    const [, groups, name] = /^(?!law\.)(.+?)\.((?:law\.)?[^.]+)$/.exec(key) ?? [];
    if (!groups) common[key] = text;
    const kind = loadNames.find((one) => one === name);
    for (const on of groups ? geometry.groups(groups) : []) {
      if (kind) loads.push(loadOf(geometry, on, kind, numbersOf(key, text)));
      else if (componentNames.includes(name))
        moved.set(on, { ...moved.get(on), [name[1]]: single(key, numbersOf(key, text)) });
      else if (geometry.holdsCells(on)) byGroup.set(on, { ...byGroup.get(on), [name]: text });
      else
        throw new InputError(
          `"${on}" has no cells for a law, so "${key}" is unknown. It takes: ${list([...componentNames, ...loadNames])}.`,
        );
    }
  }
  return { common, byGroup, loads, moved: [...moved].map(([on, components]) => ({ on, ...components })) };
}

function loadsOf(geometry: Geometry, settings: Settings): SolidLoad[] {
  const groups = geometry.groups(settings.loaded);
  const kinds = loadNames.filter((kind) => settings[kind].length);
  if (groups.length && !kinds.length) throw new InputError(`"loaded" needs a load. Set one of: ${list(loadNames)}.`);
  if (kinds.length && !groups.length)
    throw new InputError(`"${kinds[0]}" needs a group to act on: --set loaded=GROUP. ${geometry.hint}`);
  return groups.flatMap((on) => kinds.map((kind) => loadOf(geometry, on, kind, settings[kind])));
}

function contactOf(geometry: Geometry, { contact, plane, sphere, travel }: Settings): Lists['contact'] {
  if (!contact && plane.length + sphere.length + travel.length)
    throw new InputError(`An obstacle needs the facets that may touch it: --set contact=GROUP. ${geometry.hint}`);
  return geometry.groups(contact).map((on) => ({
    on,
    distance: obstacle(plane, sphere, geometry.mesh.dimension),
    ...(travel.length > 0 && { travel }),
  }));
}

/** Our own part is clamped at its base, and loaded at its tip unless something else moves it. */
function withArmDefaults(given: Settings, driven: boolean): Settings {
  const sized = loadNames.some((kind) => given[kind].length);
  const loaded = given.loaded || (sized || !driven ? armJob.loaded : '');
  return {
    ...given,
    fixed: given.fixed || armJob.fixed,
    loaded,
    ...(loaded && !sized && { traction: armJob.traction }),
  };
}

export async function jobFrom(given: Settings, host: Host): Promise<Job> {
  const geometry = await geometryFrom(given.mesh, given.elements);
  const { common, byGroup, moved, loads: groupLoads } = sortExtraSettings(geometry, host.extra);
  const driven = moved.some(({ on: _, ...components }) => Object.values(components).some(Boolean));
  const settings = given.mesh ? given : withArmDefaults(given, driven || groupLoads.length > 0 || !!given.contact);
  const { law, energy, kinematics, degree, mixed } = settings;
  const names = {
    common: list(Object.keys(parameters)),
    byGroup: list(['law', 'energy', ...componentNames, ...loadNames]),
  };
  const laws = await lawsFrom(host, { ...common, law, energy }, byGroup, names);

  const fixed = geometry.groups(settings.fixed);
  const mirrored = geometry.groups(settings.symmetry).map((on) => ({ on, symmetry: true }));
  const supports = [...fixed.map((on) => ({ on })), ...mirrored, ...moved];
  const loads = [...loadsOf(geometry, settings), ...groupLoads];
  const contact = contactOf(geometry, settings);
  if (!supports.length && !contact.length)
    throw new InputError(`Nothing holds the body. Name the group to clamp with --set fixed=GROUP. ${geometry.hint}`);
  if (!loads.length && !driven && !contact.length)
    host.warn('Nothing loads the body. Set "loaded" and "traction", or a displacement such as GROUP.ux.');
  if ((settings.arcLength || settings.switchBranch) && settings.duration !== 1)
    throw new InputError('With arcLength, the duration cannot be set.');

  const stationary = supports.filter((one) => !Object.values(one).some((value) => typeof value === 'number' && value));
  const options = {
    mesh: geometry.mesh,
    ...laws,
    ...(degree && { degree: single('degree', numbersOf('degree', degree)) }),
    ...(kinematics && { kinematics: kinematics as SolidOptions['kinematics'] }),
    mixed,
    supports,
    loads,
    contact,
  };
  return { options, fixed: fixed.length ? fixed : stationary.map(({ on }) => on) };
}
