// How a RecordReader gets the tail of a slot. Each takes at most one read of a plain file.
import type { TailCursor } from "../buffer/tail.js";
import type { ByteSource } from "./byte-source.js";
import { runAsync } from "./sources.js";
import type { TailStore } from "./store.js";
import { TailWindow } from "./tail-window.js";

/** A read may be a round trip over a network, so it takes in the tail's neighbours. */
const PAGE_BYTES = 32 * 1024;
const SCAN_AHEAD_BYTES = 1024 * 1024;

/** Gives the tail of the sound slot at `at`, or rejects with `corrupt`. */
export type FindTail = (view: DataView, at: number, index: number) => Promise<TailCursor>;

/** For one scan, which is done with each tail before it asks for the next. */
export function scanningTails(tails: TailStore, source: ByteSource): FindTail {
  const window = new TailWindow(tails, SCAN_AHEAD_BYTES);
  return async (view, at, index) => {
    if (!window.covers(view, at)) await runAsync(window.load(view, at, index, PAGE_BYTES), source);
    return window.tailOf(view, at, index);
  };
}

/** For calls that may overlap. Each window is loaded once, so no tail changes under its reader. */
export function cachingTails(tails: TailStore, source: ByteSource, cacheBytes: number): FindTail {
  /** By the page in which their tail starts, with the least recently used first. */
  const windows = new Map<number, TailWindow>();
  /** Parallel calls for one page share its read. */
  const loading = new Map<number, Promise<unknown>>();
  const empty = new TailWindow(tails, 0);
  let heldBytes = 0;

  function forget(page: number): void {
    heldBytes -= windows.get(page)?.heldBytes ?? 0;
    windows.delete(page);
  }

  function keep(page: number, window: TailWindow): void {
    forget(page);
    windows.set(page, window);
    heldBytes += window.heldBytes;
    while (heldBytes > cacheBytes && windows.size > 1) forget(windows.keys().next().value!);
  }

  return async (view, at, index) => {
    const position = tails.references.positionAt(view, at);
    if (empty.covers(view, at)) return empty.tailOf(view, at, index);
    const page = Math.floor(position / Math.max(PAGE_BYTES, tails.unitBytes));
    // The call that started a read hears of its failure, and the others try for themselves.
    if (loading.has(page)) await loading.get(page)!.catch(() => undefined);
    let window = windows.get(page);
    if (!window?.covers(view, at)) {
      window = new TailWindow(tails, 0);
      const loaded = runAsync(window.load(view, at, index, PAGE_BYTES), source);
      loading.set(page, loaded);
      try {
        await loaded;
      } finally {
        loading.delete(page);
      }
    }
    keep(page, window);
    return window.tailOf(view, at, index);
  };
}
