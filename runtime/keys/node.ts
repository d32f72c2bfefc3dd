// The bytes of one node of a run. A varint is unsigned LEB128, and other numbers are little-endian.
//
//   u8       height: 0 for a leaf, and one more than its children's for a branch
//   u16      the number of entries, which is not 0
//   entries  in order, each of which is:
//     varint   how many bytes its key shares with the key before it; 0 in every 16th, from the first
//     varint   how many bytes follow those
//     bytes    the rest of the key
//     varint   its mark: twice the record's index, plus 1 for a removal
//     and only in a branch, where no entry of the child is above this one and all of the next are:
//     varint   the child's position, from the start of the run
//     varint   the child's size
//     varint   the CRC-32 of the child's bytes
//   u16 each the offset in the node of every 16th entry, from the first
import { corrupt } from "../file/io.js";
import {
  type Bound,
  compareBytes,
  type Entry,
  EntryList,
  grown,
  indexOfMark,
  markOf,
} from "./entries.js";

const HEAD_BYTES = 3;
/** Every this many entries, one has its whole key, so that a search can start there. */
const GROUP_ENTRIES = 16;
export const MAX_NODE_BYTES = 0xffff;
const MAX_VARINT_BYTES = 8;

/** Where a node lies in its run. Its parent holds its checksum, so no other node can pass for it. */
export interface NodePlace {
  readonly offset: number;
  readonly size: number;
  readonly checksum: number;
}

export function damagedIndex(cause: string): Error {
  return corrupt(
    `the index is damaged: ${cause}; RecordFile.compact or \`fixrec compact\` builds it again`,
  );
}

/** Collects the entries of one node after another. */
export class NodeBuilder {
  count = 0;
  /** The key and the index of the last entry, which stay when the node is taken. */
  lastKey = new Uint8Array(64);
  lastLength = 0;
  lastIndex = 0;
  size = HEAD_BYTES;
  readonly #height: number;
  #bytes = new Uint8Array(256);
  readonly #groupOffsets: number[] = [];

  constructor(height: number) {
    this.#height = height;
  }

  add({ bytes: key, start, end, index, isRemoval }: Entry, child?: NodePlace): void {
    const length = end - start;
    if (length > this.lastKey.length) this.lastKey = grown(this.lastKey, length);
    this.#reserve(length + 6 * MAX_VARINT_BYTES);
    const { lastKey } = this;
    let shared = 0;
    if (this.count++ % GROUP_ENTRIES === 0) this.#groupOffsets.push(this.size);
    else {
      const most = Math.min(length, this.lastLength);
      while (shared < most && lastKey[shared] === key[start + shared]) shared++;
    }
    this.#addVarint(shared);
    this.#addVarint(length - shared);
    const bytes = this.#bytes;
    let at = this.size;
    for (let i = shared; i < length; i++) bytes[at++] = lastKey[i] = key[start + i]!;
    this.size = at;
    this.lastLength = length;
    this.lastIndex = index;
    this.#addVarint(markOf(index, isRemoval));
    if (child)
      for (const number of [child.offset, child.size, child.checksum]) this.#addVarint(number);
  }

  /** Gives the node's bytes, which hold good until the next `add`, and starts an empty node. */
  take(): Uint8Array {
    this.#reserve(2 * this.#groupOffsets.length);
    const bytes = this.#bytes;
    let end = this.size;
    bytes.set([this.#height, this.count, this.count >> 8]);
    for (const offset of this.#groupOffsets) {
      bytes[end++] = offset;
      bytes[end++] = offset >> 8;
    }
    this.count = this.#groupOffsets.length = 0;
    this.size = HEAD_BYTES;
    return bytes.subarray(0, end);
  }

  #reserve(more: number): void {
    if (this.size + more > this.#bytes.length) this.#bytes = grown(this.#bytes, this.size + more);
  }

  #addVarint(number: number): void {
    const bytes = this.#bytes;
    let rest = number;
    for (; rest > 0x7fffffff; rest = Math.floor(rest / 128))
      bytes[this.size++] = (rest % 128) | 128;
    for (; rest > 127; rest >>= 7) bytes[this.size++] = rest | 128;
    bytes[this.size++] = rest;
  }
}

const NO_BYTES = /* @__PURE__ */ new Uint8Array(0);

/** Shows the entries of a node, one at a time. A crafted node passes its checksum, so it checks sizes. */
export class NodeReader implements Entry {
  bytes = new Uint8Array(64);
  readonly start = 0;
  end = 0;
  index = 0;
  isRemoval = false;
  /** The number of entries in the node. */
  protected count = 0;
  /** The number of the entry that `readEntry` reads. */
  protected nextEntry = 0;
  #node: Uint8Array = NO_BYTES;
  #at = 0;
  #entriesEnd = 0;

  protected open(node: Uint8Array): void {
    this.#node = node;
    this.count = node[1]! | (node[2]! << 8);
    this.#entriesEnd = node.length - 2 * Math.ceil(this.count / GROUP_ENTRIES);
    if (this.count === 0 || this.#entriesEnd <= HEAD_BYTES) throw impossibleNode();
    this.#at = HEAD_BYTES;
    this.nextEntry = this.end = 0;
  }

  protected readEntry(): void {
    const shared = this.readVarint();
    if (shared > this.end) throw impossibleNode();
    this.#readRest(shared, this.readVarint());
  }

  /** Shows the entry with this number. */
  protected moveTo(entry: number): void {
    this.#startGroup(Math.floor(entry / GROUP_ENTRIES));
    while (this.nextEntry <= entry) this.readEntry();
  }

  /** Counts the entries below `bound`, and shows the one after them if there is one. */
  protected seek(bound: Bound): number {
    const node = this.#node;
    const { key, index } = bound;
    this.#startGroup(this.#groupOf(bound));
    // The entry before is below the key and shares `matched` bytes with it, so one that shares more
    // than that with the entry before is below the key too.
    for (let matched = 0; this.nextEntry < this.count; this.nextEntry++) {
      const shared = this.readVarint();
      const restBytes = this.readVarint();
      const rest = this.#at;
      const restEnd = rest + restBytes;
      if (restEnd >= this.#entriesEnd) throw impossibleNode();
      this.#at = restEnd;
      const mark = this.readVarint();
      if (shared > matched) continue;
      let at = rest;
      for (
        matched = shared;
        at < restEnd && matched < key.length && node[at] === key[matched];
        at++
      )
        matched++;
      const difference =
        compareBytes(node, at, restEnd, key, matched, key.length) || indexOfMark(mark) - index;
      if (difference < 0) continue;
      if (shared > this.bytes.length) this.bytes = grown(this.bytes, shared);
      for (let i = 0; i < shared; i++) this.bytes[i] = key[i]!;
      this.#at = rest;
      this.#readRest(shared, restBytes);
      return this.nextEntry - 1;
    }
    return this.count;
  }

  protected readVarint(): number {
    const byte = this.#node[this.#at++]!;
    return byte < 128 ? byte : this.#readLongVarint(byte);
  }

  #readLongVarint(first: number): number {
    const node = this.#node;
    let number = first & 127;
    for (let scale = 128; this.#at < this.#entriesEnd && scale < 2 ** 53; scale *= 128) {
      const byte = node[this.#at++]!;
      number += (byte & 127) * scale;
      if (byte < 128) return number;
    }
    throw impossibleNode();
  }

  /** Gives the last group whose first entry is below `bound`, or else the first. */
  #groupOf({ key, index }: Bound): number {
    let low = 0;
    for (let high = (this.#node.length - this.#entriesEnd) / 2 - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      this.#startGroup(middle);
      this.#at++;
      const length = this.readVarint();
      const start = this.#at;
      this.#at += length;
      const difference =
        compareBytes(this.#node, start, this.#at, key, 0, key.length) ||
        indexOfMark(this.readVarint()) - index;
      if (difference < 0) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #startGroup(group: number): void {
    const at = this.#entriesEnd + 2 * group;
    this.#at = this.#node[at]! | (this.#node[at + 1]! << 8);
    this.nextEntry = group * GROUP_ENTRIES;
  }

  #readRest(shared: number, restBytes: number): void {
    if (this.#at + restBytes >= this.#entriesEnd) throw impossibleNode();
    const end = shared + restBytes;
    if (end > this.bytes.length) this.bytes = grown(this.bytes, end);
    const { bytes } = this;
    const node = this.#node;
    let at = this.#at;
    for (let i = shared; i < end; i++) bytes[i] = node[at++]!;
    this.#at = at;
    this.end = end;
    const mark = this.readVarint();
    this.index = indexOfMark(mark);
    this.isRemoval = mark !== 2 * this.index;
    this.nextEntry++;
  }
}

/** A leaf stays as its bytes. Branches are few and often searched, so they are decoded. */
export type Node = Uint8Array | Branch;

export class Branch {
  readonly height: number;
  /** For each child, an entry that none of its own is above. */
  readonly limits = new EntryList();
  /** The offset, size and checksum of each child in turn. Objects would take twice the memory. */
  readonly places: number[] = [];
  /** The children that are in the cache. */
  readonly children: (Node | undefined)[] = [];

  constructor(height: number) {
    this.height = height;
  }

  placeOf(child: number): NodePlace {
    const { places } = this;
    return {
      offset: places[3 * child]!,
      size: places[3 * child + 1]!,
      checksum: places[3 * child + 2]!,
    };
  }
}

class BranchReader extends NodeReader {
  decode(bytes: Uint8Array): Branch {
    const branch = new Branch(bytes[0]!);
    for (this.open(bytes); this.nextEntry < this.count;) {
      this.readEntry();
      branch.limits.add(this.bytes, this.end, markOf(this.index, false));
      branch.places.push(this.readVarint(), this.readVarint(), this.readVarint());
      branch.children.push(undefined);
    }
    return branch;
  }
}

/** Takes bytes that have passed their checksum. Heights only fall, so no walk goes in a circle. */
export function decodeNode(bytes: Uint8Array, parent: Branch | undefined): Node {
  if (bytes.length <= HEAD_BYTES || (parent && bytes[0] !== parent.height - 1))
    throw impossibleNode();
  return bytes[0] === 0 ? bytes : new BranchReader().decode(bytes);
}

function impossibleNode(): Error {
  return damagedIndex("a node is impossible");
}
