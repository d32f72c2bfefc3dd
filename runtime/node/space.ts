import { crc32 } from "node:zlib";
import type { TailCursor } from "../buffer/tail.js";
import type { WriteWithTail } from "../buffer/whole.js";
import type { Directory, Section } from "../file/directory.js";
import type { Header } from "../file/header.js";
import type { Io } from "../file/io.js";
import { explainCutOff } from "../file/plain-store.js";
import type { SlotMap } from "../file/slot-map.js";
import type { TailStore } from "../file/store.js";
import { TailReferences } from "../file/tail-reference.js";
import { AppendBuffer } from "./append-buffer.js";
import type { Handle } from "./disk.js";
import { writeFully } from "./handles.js";

/**
 * Hands out the space of a file of format 2, for a Writer, and reads back what was put there.
 *
 * These always hold:
 * - Space is handed out only at `end`, so nothing that a commit has published is written again.
 * - After `flush`, the file is at least `end` bytes long, and a shorter one is cut off.
 * - Nothing counts until the Writer publishes `directory`, and `reset` forgets all since then.
 */
export class Space implements TailStore {
  readonly unitBytes = 1;
  readonly references: TailReferences;
  readonly explainGap = explainCutOff;
  /** The bytes before `end` that nothing points at. */
  unusedBytes: number;
  /** The sections that the next commit publishes. */
  sections: readonly Section[];
  readonly #handle: Handle;
  readonly #stride: number;
  readonly #slots: SlotMap;
  readonly #buffer: AppendBuffer;

  constructor(handle: Handle, header: Header, directory: Directory, slots: SlotMap) {
    this.references = new TailReferences(header, crc32);
    this.unusedBytes = directory.unusedBytes;
    this.sections = directory.sections;
    this.#handle = handle;
    this.#stride = header.stride;
    this.#slots = slots;
    this.#buffer = AppendBuffer.inFile(handle, directory.end);
  }

  get end(): number {
    return this.#buffer.end;
  }

  /** Describes all that has been handed out, of which `freedBytes` more are to count as unused. */
  directory(freedBytes: number): Directory {
    const { end, sections } = this;
    // Without checksums, a damaged slot can claim a tail of any size.
    const unusedBytes = Math.min(this.unusedBytes + freedBytes, end);
    const extents = this.#slots.extents.map(({ position }) => position);
    return { end, unusedBytes, tailIndex: 0, extents, sections };
  }

  /** Goes on from a commit, and forgets whatever was handed out after it. */
  reset({ end, unusedBytes, extents, sections }: Directory): void {
    this.#buffer.restartAt(end);
    this.#slots.extents.length = extents.length;
    this.unusedBytes = unusedBytes;
    this.sections = sections;
  }

  /** Writes a value's fixed part and its tail's reference to the slot at `at`, and adds the tail. */
  addRecord<T>(write: WriteWithTail<T>, view: DataView, at: number, value: T): TailCursor {
    const position = this.#buffer.end;
    const tail = this.#buffer.addTail(write, view, at, value);
    this.references.write(view, at, tail, position);
    return tail;
  }

  /** Takes back the tail that `addRecord` has just given. */
  dropTail(tail: TailCursor): void {
    this.#buffer.dropTail(tail);
  }

  add(bytes: Uint8Array): void {
    this.#buffer.add(bytes);
  }

  /** Writes what is buffered, and adds extents until there are slots for `count` records. */
  flush(count: number): void {
    this.#buffer.flush();
    while (this.#slots.capacity < count) {
      const position = this.end;
      const end = position + this.#slots.nextExtentSlots * this.#stride;
      // The last byte gives the file its length, and the empty slots before it need no writing.
      writeFully(this.#handle, new Uint8Array(1), end - 1);
      this.#slots.addExtent(position);
      this.#buffer.restartAt(end);
    }
  }

  *read(position: number, into: Uint8Array): Io<number> {
    const inFile = Math.max(0, Math.min(into.length, this.#buffer.flushedEnd - position));
    const found = inFile > 0 ? yield { kind: "read", position, into: into.subarray(0, inFile) } : 0;
    if (found < inFile || inFile === into.length) return found;
    return inFile + this.#buffer.read(position + inFile, into.subarray(inFile));
  }
}
