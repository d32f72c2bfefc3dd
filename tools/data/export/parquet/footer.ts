// The footer lists every column of every row group, so it is the one part that grows with the file.
import { ByteWriter } from "hyparquet-writer";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import type { RowGroup } from "./chunk.js";
import type { SchemaElement } from "./types.js";

/** In Thrift, this starts a list of structs whose count follows. */
const LIST_OF_STRUCTS = 0xfc;
/** The footer's own size comes after it. */
const SIZE_BYTES = 4;

/**
 * The library encodes only whole footers, from objects many times the size of their bytes. So each
 * row group is encoded at once, as a footer of its own, and only its part of those bytes is kept.
 * A footer is a head, the list of row groups, and an ending that depends on the schema alone.
 */
export class Footer {
  readonly #schema: SchemaElement[];
  readonly #groups: Uint8Array[] = [];
  #rowCount = 0n;
  /** The offset of the list in a footer that counts no rows. There it starts with one byte. */
  readonly #listOffset: number;
  readonly #ending: Uint8Array;

  constructor(schema: readonly SchemaElement[]) {
    this.#schema = [...schema];
    const empty = this.#encode(0n, []);
    const withGroup = this.#encode(0n, [{ columns: [], total_byte_size: 0n, num_rows: 0n }]);
    this.#listOffset = empty.findIndex((byte, i) => byte !== withGroup[i]);
    this.#ending = empty.slice(this.#listOffset + 1);
  }

  add(group: RowGroup): void {
    this.#groups.push(this.#encode(0n, [group]).slice(this.#listOffset + 1, -this.#ending.length));
    this.#rowCount += group.num_rows;
  }

  /** Gives the footer and its size, in parts. */
  parts(): Uint8Array[] {
    const head = new ByteWriter();
    head.appendBytes(this.#encode(this.#rowCount, []).subarray(0, -this.#ending.length - 1));
    head.appendUint8(LIST_OF_STRUCTS);
    head.appendVarInt(this.#groups.length);
    const parts = [head.getBytes(), ...this.#groups, this.#ending];
    const size = Buffer.alloc(SIZE_BYTES);
    size.writeUInt32LE(parts.reduce((sum, part) => sum + part.length, 0));
    return [...parts, size];
  }

  #encode(rowCount: bigint, groups: RowGroup[]): Uint8Array {
    const bytes = new ByteWriter();
    writeMetadata(bytes, {
      version: 1,
      created_by: "fixrec",
      schema: this.#schema,
      num_rows: rowCount,
      row_groups: groups,
      metadata_length: 0,
    });
    return bytes.getBytes().subarray(0, -SIZE_BYTES);
  }
}
