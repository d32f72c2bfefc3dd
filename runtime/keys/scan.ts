import type { Io } from "../file/io.js";
import { type Bound, compareEntries, type Entry, isBelow } from "./entries.js";

/** Goes through sorted entries in one direction. It shows an entry unless it is done or `missing`. */
export interface EntryCursor extends Entry {
  readonly isDone: boolean;
  /** The reads that it needs before it can go on. */
  readonly missing: Io<void> | undefined;
  /** The scan sets this, higher for older entries, so that the newest of equal entries comes first. */
  age: number;
  advance(): void;
}

/**
 * Merges cursors into one order, in which the newest entry of a key and index stands for all of them.
 * It does no I/O, and through cached nodes it makes no generator either:
 *
 *     while ((entry = scan.next()) === NEEDS_READ) yield* scan.read();
 *
 * After a failed read it must not be used again.
 */
export class Scan {
  /** The cursors that show an entry, with the one whose entry comes first at the end. */
  readonly #ready: EntryCursor[] = [];
  /** The cursors that have moved, and have yet to take their place in `#ready`. */
  readonly #moved: EntryCursor[];
  readonly #until: Bound | undefined;
  readonly #reverse: boolean;
  readonly #keepsRemovals: boolean;
  #hasGivenFirst = false;

  /** `cursors` has the oldest first. The scan ends where it would cross `until`. */
  constructor(cursors: EntryCursor[], until?: Bound, reverse = false, keepsRemovals = false) {
    for (let i = 0; i < cursors.length; i++) cursors[i]!.age = cursors.length - i;
    this.#moved = cursors;
    this.#until = until;
    this.#reverse = reverse;
    this.#keepsRemovals = keepsRemovals;
  }

  /** Gives the next entry, which holds good until the next call, or undefined at the end. */
  next(): Entry | undefined | typeof NEEDS_READ {
    const ready = this.#ready;
    const moved = this.#moved;
    for (;;) {
      if (this.#hasGivenFirst) this.#passFirst();
      while (moved.length > 0) {
        if (moved[moved.length - 1]!.missing) return NEEDS_READ;
        this.#place(moved.pop()!);
      }
      if (ready.length === 0) return undefined;
      this.#hasGivenFirst = true;
      const first = ready[ready.length - 1]!;
      if (this.#keepsRemovals || !first.isRemoval) return first;
    }
  }

  /** Reads the nodes for which `next` gave `NEEDS_READ`. */
  read(): Io<void> {
    return this.#moved.at(-1)!.missing!;
  }

  #passFirst(): void {
    const ready = this.#ready;
    const first = ready.pop()!;
    this.#hasGivenFirst = false;
    while (ready.length > 0 && compareEntries(first, ready[ready.length - 1]!) === 0) {
      const older = ready.pop()!;
      older.advance();
      this.#moved.push(older);
    }
    first.advance();
    this.#moved.push(first);
  }

  #place(cursor: EntryCursor): void {
    if (cursor.isDone || (this.#until && isBelow(cursor, this.#until) === this.#reverse)) return;
    const ready = this.#ready;
    let place = ready.length;
    for (; place > 0; place--) {
      const other = ready[place - 1]!;
      const difference = compareEntries(cursor, other);
      if (((this.#reverse ? -difference : difference) || cursor.age - other.age) < 0) break;
      ready[place] = other;
    }
    ready[place] = cursor;
  }
}

/** What `Scan.next` gives when a node has to be read first. */
export const NEEDS_READ = null;
