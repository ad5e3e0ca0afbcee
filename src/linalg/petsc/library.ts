// PETSc's shared library, called through koffi. Neither is loaded until a solve asks for it.
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { InputError } from '../../../transforms/errors.js';
import { memo } from '../../../transforms/memo.js';

/** A PETSc object. */
export type Handle = bigint;
type Argument = Handle | number | string | ArrayBufferView | string[] | null;
type Native = (...args: Argument[]) => number;

interface Library {
  func(name: string, result: string, parameters: string[]): Native;
  symbol(name: string): Handle;
}

interface Koffi {
  config(settings: object): unknown;
  load(path: string, options: object): Library;
  decode(address: Handle | ArrayBufferView, type: string): unknown;
  encode(address: Handle, type: string, value: unknown): void;
}

const INSTALL =
  'Install it (apt-get install petsc-dev openmpi-bin), or set PETSC_DIR to a build with shared libraries.';
/** The codes of petscerror.h that mean a bad option: no such solver here, out of range, unknown type, user input. */
const BAD_OPTION = [56, 62, 63, 86, 92, 95];
const OUT_OF_MEMORY = 55;

let loaded: { koffi: Koffi; library: Library } | undefined;
const functions = new Map<string, Native>();

function candidates(): string[] {
  const { PETSC_DIR, PETSC_ARCH = '' } = process.env;
  if (!PETSC_DIR) return ['libpetsc.so', 'libpetsc_real.so', 'libpetsc.dylib', '/opt/homebrew/lib/libpetsc.dylib'];
  const folders = [join(PETSC_DIR, PETSC_ARCH, 'lib'), join(PETSC_DIR, 'lib')].filter((folder) => existsSync(folder));
  const paths = folders.flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^libpetsc\w*\.(so|dylib)$/.test(name))
      .map((name) => join(folder, name)),
  );
  if (!paths.length)
    throw new InputError(`PETSC_DIR is ${PETSC_DIR}, which has no lib/libpetsc.so. PETSc is needed. ${INSTALL}`);
  return paths;
}

export function load(): void {
  if (loaded) return;
  let koffi: Koffi;
  try {
    koffi = createRequire(import.meta.url)('koffi');
  } catch (cause) {
    throw new InputError('PETSc is called through the package koffi, which is missing. Run: npm install koffi', {
      cause,
    });
  }
  try {
    // Native code runs on koffi's own stack, which by default is smaller than Fortran libraries expect.
    koffi.config({ sync_stack_size: 16 << 20 });
  } catch {
    // The program has used koffi already, which fixes its settings.
  }
  const reasons = candidates().flatMap((path) => {
    try {
      // MPI's plug-ins look its symbols up globally.
      loaded ??= { koffi, library: koffi.load(path, { global: true }) };
      return [];
    } catch (error) {
      return [(error as Error).message];
    }
  });
  if (!loaded) throw new InputError(`PETSc cannot be loaded (${reasons[0]}). ${INSTALL}`);
}

/** The functions that take reals, with their parameters. In all others a number is an integer. */
const signatures: Record<string, string[]> = {
  KSPSetTolerances: ['void *', 'double', 'double', 'double', 'int'],
};

function typeOf(value: Argument): string {
  if (typeof value === 'number') return 'int';
  if (typeof value === 'string') return 'str';
  return Array.isArray(value) ? 'str *' : 'void *';
}

function failure(name: string, code: number): Error {
  const general = new BigUint64Array(1);
  const specific = new BigUint64Array(1);
  call('PetscErrorMessage', code, general, specific);
  const cause = (textAt(specific) || textAt(general) || `error ${code}`).trim().replace(/\.?$/, '.');
  if (code === OUT_OF_MEMORY) return new Error(`PETSc is out of memory in ${name}. Use more ranks on more machines.`);
  return BAD_OPTION.includes(code)
    ? new InputError(`PETSc refuses its options: ${cause}`)
    : new Error(`PETSc failed in ${name}: ${cause}`);
}

/** Calls a function that returns an error code. Typed arrays are passed by address. */
export function call(name: string, ...args: Argument[]): void {
  const native = memo(functions, name, () => loaded!.library.func(name, 'int', signatures[name] ?? args.map(typeOf)));
  const code = native(...args);
  if (code) throw failure(name, code);
}

const returning =
  <T>(Result: new (length: number) => ArrayBufferView & ArrayLike<T>) =>
  (name: string, ...args: Argument[]): T => {
    const result = new Result(1);
    call(name, ...args, result);
    return result[0];
  };

/** For functions whose last parameter receives an object, an integer or a string. */
export const handleFrom = returning<Handle>(BigUint64Array);
export const integerFrom = returning<number>(Int32Array);
export const textFrom = (name: string, ...args: Argument[]): string =>
  textAt(BigUint64Array.of(handleFrom(name, ...args)));

const textAt = (pointer: BigUint64Array): string => (loaded!.koffi.decode(pointer, 'str') as string | null) ?? '';

export const destroy = (kind: 'Mat' | 'Vec' | 'KSP' | 'VecScatter' | 'MatNullSpace', object: Handle): void =>
  call(`${kind}Destroy`, BigUint64Array.of(object));

export const addressOf = (name: string): Handle => loaded!.library.symbol(name);

/** A global variable of a pointer's width. An MPI whose communicators are integers reads the low half of it. */
export const variable = (name: string): Handle => loaded!.koffi.decode(addressOf(name), 'void *') as Handle;
export const setVariable = (name: string, value: Handle): void =>
  loaded!.koffi.encode(addressOf(name), 'void *', value);
