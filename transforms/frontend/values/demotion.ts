// What happens when a buffer cannot do what the code asks of it: evaluation starts over with another form of the array.
import type { Machine } from './machine.js';
import { Restart } from './signals.js';
import type { Store } from './store.js';

export const NOT_A_TABLE =
  'This long array can hold only entries of one kind: numbers, booleans, rows or records. Keep them in flat arrays.';

/** Starts over with a row outside its pool, or else with the array in cells. */
export function demote(m: Machine, { place, original }: Store, why = NOT_A_TABLE): never {
  if (original && place.pooled && !place.mustBePooled) place.pooled = false;
  else if (place.array === 'cells') m.refuse(why);
  else place.array = 'cells';
  throw new Restart();
}

/** Checks that a buffer may be written to. One that belongs to a caller gets a copy in the next attempt. */
export function prepareWrite(m: Machine, store: Store): void {
  m.checkWritable(store);
  if (store.pool?.family.holdsCaptured && !store.original) demote(m, store);
  if (!store.borrowed) return;
  store.place.written = true;
  m.isOutdated = true;
}

/**
 * Starts over with a block of rows or records as an array of references to them. They stay in the block as `views`,
 * which lets them be reordered, or move to a `pool`, where new rows can join them. It returns if neither is possible.
 */
export function tabulate(m: Machine, { item, place, born }: Store, how: 'views' | 'pool'): void {
  const isMatrix = item?.kind === 'uniform' && item.item.kind === 'number';
  if (!item || !m.pools || born < m.floor || place.tabulated === 'pool' || place.tabulated === how) return;
  if (how === 'pool' && !isMatrix) return;
  place.tabulated = how;
  throw new Restart();
}
