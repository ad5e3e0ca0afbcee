// Sums over the ranks, through PETSc's scatters, and the end of a run in which one rank fails.
import { InputError } from '../../../transforms/errors.js';
import { memo } from '../../../transforms/memo.js';
import { ranks } from '../ranks.js';
import { launched } from './launcher.js';
import { call, destroy, type Handle, handleFrom, integerFrom, variable } from './library.js';

const INSERT_VALUES = 1;
export const ADD_VALUES = 2;
const PETSC_DECIDE = -1;
const FORWARD = 0;
const REVERSE = 1;
/** Sums go in pieces of these lengths, so that a few objects serve them all. */
const PIECES = [512, 1 << 12, 1 << 16];
/** A sum of up to this many numbers travels in the message of `synchronise`, after its own two. */
const CARRIED = PIECES[0] - 2;
/** What a rank is about to do, if not to sum that many numbers. */
const DONE = -1;
export const FAILED = -2;
export const PREPARE = -3;
export const SOLVE = -4;

export const world = (): Handle => variable('PETSC_COMM_WORLD');

const scatters = new Map<number, { spread: Handle; whole: Handle; scatter: Handle }>();
/** Once this rank has ended its part in the run: whether all ranks ended alike. */
let endedAlike: boolean | undefined;

/** Prints the error that aborts a run. The command line puts its own in place. */
export const abortHandler = { report: (error: Error): void => console.error(error) };

/** Runs `use` with the array in place of the vector's own. */
export function withArray(vector: Handle, array: Float64Array, use: () => void): void {
  call('VecPlaceArray', vector, array);
  try {
    use();
  } finally {
    call('VecResetArray', vector);
  }
}

function scatterOf(length: number): { spread: Handle; whole: Handle; scatter: Handle } {
  return memo(scatters, length, () => {
    const spread = handleFrom('VecCreateMPI', world(), PETSC_DECIDE, length);
    const scatter = new BigUint64Array(1);
    const whole = handleFrom('VecScatterCreateToAll', spread, scatter);
    return { spread, whole, scatter: scatter[0] };
  });
}

/** Each sum is formed on one rank and then copied, so all get the same bits. */
function allReduce(values: Float64Array): Float64Array {
  const piece = new Float64Array(PIECES.find((length) => length >= values.length) ?? PIECES.at(-1)!);
  const { spread, whole, scatter } = scatterOf(piece.length);
  withArray(whole, piece, () => {
    for (let at = 0; at < values.length; at += piece.length) {
      const part = values.subarray(at, at + piece.length);
      piece.set(part);
      call('VecZeroEntries', spread);
      for (const half of ['Begin', 'End']) call(`VecScatter${half}`, scatter, whole, spread, ADD_VALUES, REVERSE);
      for (const half of ['Begin', 'End']) call(`VecScatter${half}`, scatter, spread, whole, INSERT_VALUES, FORWARD);
      part.set(piece.subarray(0, part.length));
    }
  });
  return values;
}

const sleep = (seconds: number): unknown =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000 * seconds);

/** Ends all ranks. If several have the same error, the first of them reports it. */
export function abort(error: unknown): never {
  const own = error instanceof Error ? error : new Error(String(error));
  if (ranks.rank) sleep(1 + ranks.rank / ranks.size);
  abortHandler.report(own);
  const status = own instanceof InputError ? 2 : 1;
  endedAlike = false;
  call('MPI_Abort', world(), status);
  process.exit(status);
}

/**
 * Comes before every collective call, so that a rank that has failed or gone another way meets the others here and
 * none waits for ever. Returns false only to a rank that has failed alone.
 */
export function synchronise(purpose: number, carried: Float64Array = new Float64Array(0)): boolean {
  if (ranks.size === 1) return true;
  const message = allReduce(Float64Array.of(purpose, Number(purpose === FAILED), ...carried));
  const [sum, failures] = message;
  carried.set(message.subarray(2));
  if (purpose === FAILED) return failures === ranks.size;
  if (sum === purpose * ranks.size && !failures) return true;
  // The rank that failed knows the cause, and ends the run first.
  if (failures) sleep(10);
  const cause = 'The ranks went different ways. A study must do the same on each: no clock or unseeded random numbers.';
  return abort(new Error(failures ? 'Another rank failed.' : cause));
}

export function joinRanks(): void {
  const counter = handleFrom('VecCreateMPI', world(), 1, PETSC_DECIDE);
  const first = new Int32Array(1);
  call('VecGetOwnershipRange', counter, first, null);
  const size = integerFrom('VecGetSize', counter);
  destroy('Vec', counter);
  if (size < launched().size)
    throw new InputError('This mpirun belongs to another MPI than the one that PETSc was built with. Use that one.');
  if (size === 1) return;
  Object.assign(ranks, { rank: first[0], size });
  ranks.sum = (values) => {
    const small = values.length <= CARRIED;
    synchronise(values.length, small ? values : undefined);
    return small ? values : allReduce(values);
  };
  ranks.apart = (work) => {
    try {
      return work();
    } catch (error) {
      return abort(error);
    }
  };
}

/** The last synchronisation. Returns whether all ranks end alike. */
export function leaveRanks(failed: boolean): boolean {
  if (endedAlike !== undefined) return endedAlike;
  endedAlike = synchronise(failed ? FAILED : DONE);
  for (const { spread, whole, scatter } of endedAlike ? scatters.values() : []) {
    destroy('VecScatter', scatter);
    for (const vector of [spread, whole]) destroy('Vec', vector);
  }
  return endedAlike;
}
