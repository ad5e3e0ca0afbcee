// Starting and ending PETSc, and its database of options.
import { InputError } from '../../../transforms/errors.js';
import { confineIfAlone } from './launcher.js';
import { addressOf, call, integerFrom, load, setVariable, variable } from './library.js';
import { joinRanks, leaveRanks } from './world.js';

const PETSC_DOUBLE = 1;

/** What must be freed before PETSc ends. */
export const owners = new Set<{ release(): void }>();
let started = false;

function checkWidths(): void {
  const [integer, scalar] = ['int', 'scalar'].map((name) => {
    const type = new Int32Array(1);
    call('PetscDataTypeFromString', name, type, new Int32Array(1));
    return type[0];
  });
  const bytes = new BigUint64Array(1);
  call('PetscDataTypeGetSize', integer, bytes);
  const unsuitable = (fault: string): InputError =>
    new InputError(
      `This PETSc has ${fault}. Set PETSC_DIR to a build with 32-bit indices and real doubles, as Debian's petsc-dev is.`,
    );
  if (bytes[0] !== 4n) throw unsuitable(`${8n * bytes[0]}-bit indices`);
  if (scalar !== PETSC_DOUBLE) throw unsuitable('scalars that are not real doubles');
}

/** Starts PETSc and MPI, once, and adds the options. Both end with the process. */
export function start(options = ''): void {
  if (options.trim() && !/^\s*-[a-z]/i.test(options))
    throw new InputError(`PETSc options begin with a dash, as in "-pc_type gamg", but these are "${options}".`);
  if (started) return call('PetscOptionsInsertString', null, options);
  load();
  confineIfAlone();
  // PETSc's handler would take the signal by which WebAssembly checks its bounds.
  call('PetscOptionsSetValue', null, '-no_signal_handler', '1');
  call('PetscPushErrorHandler', addressOf('PetscReturnErrorHandler'), null);
  // Some options, such as -log_view, act only at the start.
  const { PETSC_OPTIONS = '' } = process.env;
  process.env.PETSC_OPTIONS = `${PETSC_OPTIONS} ${options}`;
  try {
    call('PetscInitializeNoArguments');
  } finally {
    process.env.PETSC_OPTIONS = PETSC_OPTIONS;
  }
  // Monitors and logs must not spoil the results on standard output.
  setVariable('PETSC_STDOUT', variable('PETSC_STDERR'));
  checkWidths();
  joinRanks();
  started = true;
  process.on('exit', (code) => {
    // Freeing is collective. A rank that leaves alone skips it, and its exit makes mpirun end the others.
    if (!leaveRanks(code !== 0)) return;
    for (const owner of owners) owner.release();
    call('PetscFinalize');
  });
}

const namesIn = (options: string): string[] => options.match(/(?<=^|\s)-[a-z]\S*/gi) ?? [];

/** Those of the options that nothing has read, which are probably misspelt. */
export const unusedOptions = (options: string): string[] =>
  namesIn(options).filter(
    (name) => !/^-(log_|options_|malloc_|memory_)/.test(name) && !integerFrom('PetscOptionsUsed', null, name.slice(1)),
  );

export function option(name: string): string | undefined {
  const text = Buffer.alloc(256);
  const isSet = integerFrom('PetscOptionsGetString', null, null, name, text, BigInt(text.length));
  return isSet ? text.toString('utf8', 0, text.indexOf(0)) : undefined;
}

export function setDefaults(options: Record<string, string>): void {
  for (const [name, value] of Object.entries(options))
    if (option(name) === undefined) call('PetscOptionsSetValue', null, name, value);
}
