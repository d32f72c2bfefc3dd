import type { Crc32 } from "../buffer/crc32.js";
import type { Io, ReadBytes } from "../file/io.js";
import type { KeyFilter } from "./hashing.js";
import type { RunPlace } from "./index-section.js";
import { Branch, damagedIndex, decodeNode, MAX_NODE_BYTES, type Node } from "./node.js";

/** A run of an open file. Its root stays in memory once it has been read. */
export interface Run {
  readonly place: RunPlace;
  root: Node | undefined;
  /** A writer has this for the runs of a unique key that it has written itself. */
  readonly filter: KeyFilter | undefined;
}

/** Roughly the memory of a node's own objects, and of those for each child of a branch. */
const NODE_OVERHEAD_BYTES = 256;
const CHILD_OVERHEAD_BYTES = 40;
/** Every search goes through the branches, so they have this much room whatever the limit. */
const MIN_BRANCH_BYTES = 1024 * 1024;

/** Hangs nodes on their parents, and takes the oldest off again once they pass a limit of memory. */
class KeptNodes {
  readonly #nodes = new Set<{ parent: Branch; child: number; bytes: number }>();
  /** A set's iterator also gives what is added later, and need not pass the deleted ones again. */
  readonly #oldest = this.#nodes.values();
  #bytes = 0;

  keep(parent: Branch, child: number, node: Node, bytes: number, limitBytes: number): void {
    if (bytes > limitBytes || parent.children[child]) return;
    for (this.#bytes += bytes; this.#bytes > limitBytes;) {
      const oldest = this.#oldest.next().value!;
      this.#nodes.delete(oldest);
      this.#bytes -= oldest.bytes;
      oldest.parent.children[oldest.child] = undefined;
    }
    this.#nodes.add({ parent, child, bytes });
    parent.children[child] = node;
  }
}

/** Reads nodes, and gives none that has failed its checksum. */
export class NodeCache {
  /** The memory for leaves. Branches may take half as much. */
  limitBytes = 16 * 1024 * 1024;
  readonly #read: ReadBytes;
  readonly #crc32: Crc32;
  readonly #leaves = new KeptNodes();
  readonly #branches = new KeptNodes();

  constructor(read: ReadBytes, crc32: Crc32) {
    this.#read = read;
    this.#crc32 = crc32;
  }

  /** Reads a child of `parent`, or the root if there is no parent. */
  *load(run: Run, parent: Branch | undefined, child: number, keepsLeaf: boolean): Io<Node> {
    const { position, size: runSize, rootSize, rootChecksum } = run.place;
    const { offset, size, checksum } = parent?.placeOf(child) ?? {
      offset: runSize - rootSize,
      size: rootSize,
      checksum: rootChecksum,
    };
    if (size > MAX_NODE_BYTES || offset < 0 || offset + size > runSize)
      throw damagedIndex("a node lies outside its run");
    const bytes = new Uint8Array(size);
    if ((yield* this.#read(position + offset, bytes)) < size || this.#crc32(bytes) !== checksum)
      throw damagedIndex(`the node at byte ${position + offset} fails its checksum`);
    const node = decodeNode(bytes, parent);
    if (!parent) run.root = node;
    else if (keepsLeaf || node instanceof Branch) this.#keep(parent, child, node);
    return node;
  }

  #keep(parent: Branch, child: number, node: Node): void {
    if (node instanceof Branch) {
      const bytes = node.limits.usedBytes + CHILD_OVERHEAD_BYTES * node.children.length;
      const limitBytes = Math.max(MIN_BRANCH_BYTES, this.limitBytes / 2);
      this.#branches.keep(parent, child, node, bytes, limitBytes);
    } else
      this.#leaves.keep(parent, child, node, node.length + NODE_OVERHEAD_BYTES, this.limitBytes);
  }
}
