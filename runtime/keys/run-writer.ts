// A run is a B-tree that never changes. Its nodes lie side by side, each after its children.
import type { Crc32 } from "../buffer/crc32.js";
import type { Appender } from "../file/io.js";
import type { Entry } from "./entries.js";
import type { RunPlace } from "./index-section.js";
import { MAX_NODE_BYTES, NodeBuilder, type NodePlace } from "./node.js";

/** A node ends once it has both this size and this many entries, so long keys give no deep tree. */
const LEAF = { bytes: 2048, entries: 32 };
const BRANCH = { bytes: 8192, entries: 256 };
/** Past this size a node ends anyway, while one more entry and the list of offsets still fit. */
const FULL_NODE_BYTES = MAX_NODE_BYTES - 8192;

/** Writes a run from entries that come in order. Nothing else may be appended meanwhile. */
export class RunWriter {
  readonly #output: Appender;
  readonly #crc32: Crc32;
  readonly #position: number;
  /** The unfinished node of each height. */
  readonly #levels = [new NodeBuilder(0)];
  #entryCount = 0;

  constructor(output: Appender, crc32: Crc32) {
    this.#output = output;
    this.#crc32 = crc32;
    this.#position = output.end;
  }

  add(entry: Entry): void {
    const leaf = this.#levels[0]!;
    if (isFull(leaf, LEAF)) this.#endNode(0, limitBetween(leaf, entry));
    leaf.add(entry);
    this.#entryCount++;
  }

  /** Writes the remaining nodes. Without entries there is no run. */
  finish(): RunPlace | undefined {
    if (this.#entryCount === 0) return undefined;
    const levels = this.#levels;
    for (let height = 0; height < levels.length - 1; height++)
      this.#endNode(height, lastEntryOf(levels[height]!));
    const root = this.#write(levels.at(-1)!);
    return {
      position: this.#position,
      size: root.offset + root.size,
      entryCount: this.#entryCount,
      rootSize: root.size,
      rootChecksum: root.checksum,
    };
  }

  #endNode(height: number, limit: Entry): void {
    const place = this.#write(this.#levels[height]!);
    const parent = (this.#levels[height + 1] ??= new NodeBuilder(height + 1));
    if (isFull(parent, BRANCH)) this.#endNode(height + 1, lastEntryOf(parent));
    parent.add(limit, place);
  }

  #write(node: NodeBuilder): NodePlace {
    const bytes = node.take();
    const offset = this.#output.end - this.#position;
    this.#output.add(bytes);
    return { offset, size: bytes.length, checksum: this.#crc32(bytes) };
  }
}

function isFull({ size, count }: NodeBuilder, least: typeof LEAF): boolean {
  return size >= least.bytes && (count >= least.entries || size >= FULL_NODE_BYTES);
}

function lastEntryOf({ lastKey, lastLength, lastIndex }: NodeBuilder): Entry {
  return { bytes: lastKey, start: 0, end: lastLength, index: lastIndex, isRemoval: false };
}

/** Gives a short entry from the leaf's last one up to, but below, every start of `next`'s own key. */
function limitBetween(leaf: NodeBuilder, next: Entry): Entry {
  const last = lastEntryOf(leaf);
  let at = 0;
  while (at < last.end && last.bytes[at] === next.bytes[next.start + at]) at++;
  for (at++; at < last.end && last.bytes[at] === 255;) at++;
  if (at >= last.end) return last;
  const bytes = last.bytes.slice(0, at + 1);
  bytes[at]!++;
  return { bytes, start: 0, end: bytes.length, index: 0, isRemoval: false };
}
