// Where the slots of a file lie, if it is not packed.
import type { Header } from "./header.js";
import type { Io } from "./io.js";

/** An extent holds whole groups of slots. A group is as many as fit these bytes, or else one. */
export const SLOT_GROUP_BYTES = 2048;

/** The slots of the records from `first` up to `end`, which lie side by side from `position` on. */
export interface Extent {
  readonly first: number;
  readonly end: number;
  readonly position: number;
}

/** Gives the end of all that a header describes but its journal, which lies there. */
export function endOf({ directory, dataOffset, count, stride }: Header): number {
  return directory?.end ?? dataOffset + count * stride;
}

/**
 * Format 1 has one extent without an end. In format 2 each adds a quarter to those before it, so
 * that few slots stand empty, and the list for the largest file fits the header's page.
 */
export class SlotMap {
  readonly extents: Extent[] = [];
  readonly #stride: number;

  constructor({ directory, dataOffset, stride }: Header) {
    this.#stride = stride;
    if (directory) for (const position of directory.extents) this.addExtent(position);
    else this.extents.push({ first: 0, end: Infinity, position: dataOffset });
  }

  /** The number of records that have a slot. */
  get capacity(): number {
    return this.extents.at(-1)?.end ?? 0;
  }

  /** The number of slots in the extent that would be added next. */
  get nextExtentSlots(): number {
    const groupSlots = Math.max(1, Math.floor(SLOT_GROUP_BYTES / this.#stride));
    return groupSlots * Math.max(1, Math.floor(this.capacity / groupSlots / 4));
  }

  addExtent(position: number): void {
    const first = this.capacity;
    this.extents.push({ first, end: first + this.nextExtentSlots, position });
  }

  /** `index` has to be below `capacity`. Most records are in the last few extents. */
  extentOf(index: number): Extent {
    let i = this.extents.length - 1;
    while (this.extents[i]!.first > index) i--;
    return this.extents[i]!;
  }

  /** Whether the extents lie in order from `start` to `end`, and none overlaps another. */
  liesWithin(start: number, end: number): boolean {
    let free = start;
    for (const extent of this.extents) {
      if (extent.position < free) return false;
      free = extent.position + (extent.end - extent.first) * this.#stride;
    }
    return free <= end;
  }

  /** Gives how many slots lie whole in the file's first `size` bytes. */
  countBefore(size: number): number {
    const last = this.extents.filter(({ position }) => position <= size).at(-1);
    if (!last) return 0;
    return Math.min(last.end, last.first + Math.floor((size - last.position) / this.#stride));
  }

  /** Cuts the slots in `bytes`, from record `first` on, into the parts that lie side by side. */
  partsOf(first: number, bytes: Uint8Array): { position: number; bytes: Uint8Array }[] {
    const parts = [];
    for (let index = first, at = 0; at < bytes.length;) {
      const extent = this.extentOf(index);
      const size = Math.min(bytes.length - at, (extent.end - index) * this.#stride);
      parts.push({
        position: extent.position + (index - extent.first) * this.#stride,
        bytes: size === bytes.length ? bytes : bytes.subarray(at, at + size),
      });
      index = extent.end;
      at += size;
    }
    return parts;
  }

  /** Fills `into` from record `first` on, and gives the number of whole slots that were there. */
  *read(first: number, into: Uint8Array): Io<number> {
    let filled = 0;
    for (const { position, bytes } of this.partsOf(first, into)) {
      const size = yield { kind: "read", position, into: bytes };
      filled += size;
      if (size < bytes.length) break;
    }
    return Math.floor(filled / this.#stride);
  }
}
