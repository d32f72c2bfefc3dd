import { isFixrecError } from "../errors.js";
import type { RecordStore } from "../file/store.js";
import { hashOf } from "../keys/hashing.js";
import { prepareIndex } from "../keys/prepare-index.js";
import type { Handle } from "./disk.js";
import { nextEntry, runSync } from "./handles.js";

/** One search of the runs costs about as much as putting this many entries in a table. */
const ENTRIES_PER_SEARCH = 100;
const MIN_SEARCHES = 100;
const PLACES_PER_RECORD = 1.5;
const PLACE_BYTES = 8;
const MAX_PLACES = 2 ** 28;
/** A table is made again once the file has grown by this factor. */
const GROWTH = 1.25;

/**
 * Guesses which record has a unique key, in one read of memory where the runs take dozens. It makes
 * its hash table only once the searches have cost as much as that does, and only if the table fits.
 *
 * Changes do not reach the table, so the caller checks a guess against its record, and searches the
 * runs if it is wrong.
 */
export class HotKey {
  readonly #store: RecordStore;
  readonly #handle: Handle;
  readonly #keyNumber: number;
  readonly #maxPlaces: number;
  /** Pairs of a hash and one more than a record's index. One pair is always free, so each probe ends. */
  #places = new Int32Array(2);
  #searches = 0;
  #hashedCount = 0;

  constructor(store: RecordStore, handle: Handle, keyNumber: number, limitBytes: number) {
    this.#store = store;
    this.#handle = handle;
    this.#keyNumber = keyNumber;
    this.#maxPlaces = Math.min(limitBytes / PLACE_BYTES, MAX_PLACES);
  }

  /** Gives the index of a record that may have the key, or -1, which says nothing. */
  guess(key: Uint8Array): number {
    const { count } = this.#store;
    if (
      count > GROWTH * this.#hashedCount &&
      ++this.#searches > MIN_SEARCHES + count / ENTRIES_PER_SEARCH
    )
      this.#makeTable(count);
    const index = this.#places[this.#placeOf(hashOf(key, 0, key.length)) + 1]! - 1;
    return index < count ? index : -1;
  }

  #placeOf(hash: number): number {
    const places = this.#places;
    let place = 2 * ((((hash >>> 0) * places.length) / 2 ** 33) | 0);
    while (places[place + 1] !== 0 && places[place] !== hash)
      place = place + 2 < places.length ? place + 2 : 0;
    return place;
  }

  #makeTable(count: number): void {
    this.#hashedCount = count;
    this.#searches = 0;
    const size = Math.ceil(PLACES_PER_RECORD * count);
    if (size > this.#maxPlaces) return;
    const places = (this.#places = new Int32Array(2 * size));
    try {
      const index = this.#store.index!;
      runSync(prepareIndex(index, this.#store), this.#handle);
      const scan = index.scan(this.#keyNumber);
      for (let entry, room = count; room > 0 && (entry = nextEntry(scan, this.#handle));) {
        if (entry.index >= count) continue;
        const hash = hashOf(entry.bytes, entry.start, entry.end);
        const place = this.#placeOf(hash);
        places[place] = hash;
        places[place + 1] = entry.index + 1;
        room--;
      }
    } catch (error) {
      // Damage is reported by the searches that meet it, and the others still have their answers.
      if (!isFixrecError(error)) throw error;
    }
  }
}
