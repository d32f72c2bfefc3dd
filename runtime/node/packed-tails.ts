import { crc32 } from "node:zlib";
import type { WriteWithTail } from "../buffer/whole.js";
import type { Header } from "../file/header.js";
import { TailReferences } from "../file/tail-reference.js";
import { AppendBuffer } from "./append-buffer.js";

/** Joins the tails of a packed file's records into one stream, and cuts that into blocks. */
export class PackedTails {
  readonly #references: TailReferences;
  readonly #buffer = new AppendBuffer(0, (bytes) => this.#cut(bytes));
  readonly #block: Uint8Array;
  readonly #addBlock: (raw: Uint8Array) => void;
  #filledBytes = 0;

  constructor(header: Header, blockBytes: number, addBlock: (raw: Uint8Array) => void) {
    this.#references = new TailReferences(header, crc32);
    this.#block = new Uint8Array(blockBytes);
    this.#addBlock = addBlock;
  }

  /** Writes a value's fixed part and its tail's reference to the slot at `at`, and adds the tail. */
  addRecord<T>(write: WriteWithTail<T>, view: DataView, at: number, value: T): void {
    const position = this.#buffer.end;
    this.#references.write(view, at, this.#buffer.addTail(write, view, at, value), position);
  }

  /** Passes on the last blocks, and gives the size of the stream. */
  finish(): number {
    this.#buffer.flush();
    if (this.#filledBytes > 0) this.#addBlock(this.#block.subarray(0, this.#filledBytes));
    return this.#buffer.end;
  }

  #cut(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + this.#block.length - this.#filledBytes);
      this.#block.set(part, this.#filledBytes);
      at += part.length;
      this.#filledBytes = (this.#filledBytes + part.length) % this.#block.length;
      if (this.#filledBytes === 0) this.#addBlock(this.#block);
    }
  }
}
