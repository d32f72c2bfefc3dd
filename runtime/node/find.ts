// Drives a search by key with the reads of an open file.
import type { ReadRecord } from "../file/reading.js";
import { type Found, type KeyFinder, NEEDS_READ, type Search } from "../keys/finder.js";
import type { Cursor } from "./cursor.js";
import type { Handle } from "./disk.js";
import { runSync } from "./handles.js";

/** What a search needs of a file, as it is open at the moment. */
export interface Searchable<T> {
  readonly finder: KeyFinder;
  readonly cursor: Cursor;
  readonly handle: Handle;
  readonly read: ReadRecord<T>;
}

function nextIndex(search: Search, handle: Handle): number {
  let index: number | typeof NEEDS_READ;
  while ((index = search.next()) === NEEDS_READ) runSync(search.read(), handle);
  return index;
}

/** Gives the index of the first match, or -1. */
export function firstMatch(
  { finder, cursor, handle }: Searchable<unknown>,
  query: unknown,
): number {
  const search = finder.search(query, false);
  for (let index: number; (index = nextIndex(search, handle)) >= 0;) {
    const at = cursor.seek(index);
    const tail = search.needsTail ? cursor.tailAt(at, index) : undefined;
    if (search.matches(cursor.view, at, tail)) return index;
  }
  return -1;
}

/** Gives each match. The caller's loop may change, refresh or close the file between two of them. */
export function* allMatches<T>(
  current: () => Searchable<T>,
  started: Search,
): Generator<Found<T>, undefined, undefined> {
  for (let search = started; ;) {
    const { finder, cursor, handle, read } = current();
    if (!search.isCurrentIn(cursor.store)) search = finder.resume(search);
    const index = nextIndex(search, handle);
    if (index < 0) return;
    const at = cursor.seek(index);
    const tail = cursor.tailAt(at, index);
    if (search.matches(cursor.view, at, tail))
      yield { index, value: read(cursor.view, at, index, tail) };
  }
}
