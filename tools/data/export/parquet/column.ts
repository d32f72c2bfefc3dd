// A column holds the values of one scalar for the current row group, as bytes.
import { badValue } from "../../../../runtime/internal/values.js";
import { type ParquetType, valueSize } from "./types.js";

/** A page counts its bytes in 31 bits, which must also hold its levels and what Snappy may add. */
const MAX_COLUMN_BYTES = 1024 * 1024 * 1024;
const FIRST_CAPACITY_BYTES = 64;

/** Bytes that are added to at their end. `bytes` and `view` change as it grows. */
export class ColumnBuffer {
  bytes = new Uint8Array(FIRST_CAPACITY_BYTES);
  view = new DataView(this.bytes.buffer);
  length = 0;

  /** Adds `size` bytes that the caller has to fill, and gives their offset. */
  extend(size: number): number {
    const at = this.length;
    if (at + size > this.bytes.length) this.#grow(at + size);
    this.length = at + size;
    return at;
  }

  addByte(byte: number): void {
    const at = this.extend(1);
    this.bytes[at] = byte;
  }

  addInt32(value: number): void {
    const at = this.extend(4);
    this.view.setInt32(at, value, true);
  }

  /** Adds a value of any length, which Parquet stores after that length. */
  addByteArray(bytes: Uint8Array): void {
    this.addInt32(bytes.length);
    const at = this.extend(bytes.length);
    this.bytes.set(bytes, at);
  }

  contents(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Keeps its memory only if it made use of it, so that columns which fill in turn do not add up. */
  clear(): void {
    const isOversized = this.bytes.length > Math.max(4 * this.length, FIRST_CAPACITY_BYTES);
    this.length = 0;
    if (isOversized) this.#resize(FIRST_CAPACITY_BYTES);
  }

  #grow(needed: number): void {
    if (needed > MAX_COLUMN_BYTES)
      badValue(needed, "up to 1 GiB in one column of Parquet, in bytes", "");
    this.#resize(Math.min(Math.max(needed, 2 * this.bytes.length), MAX_COLUMN_BYTES));
  }

  #resize(capacity: number): void {
    const bytes = new Uint8Array(capacity);
    bytes.set(this.contents());
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}

/** Where a node lies in the schema, and so which levels Parquet gives its values. */
export interface Place {
  readonly names: readonly string[];
  /** How many optionals and lists hold it. */
  readonly definition: number;
  /** How many lists hold it. */
  readonly repetition: number;
}

/**
 * An entry is a value, a null or an empty list. Its definition level counts the optionals and lists
 * round it that have content, and its repetition level says which list it continues, or is 0 at the
 * start of a row. A kind of level that could only be 0 is left out.
 */
export class Column {
  readonly type: ParquetType;
  readonly place: Place;
  /** See `valueSize`. */
  readonly valueSize: number | undefined;
  /** The values in Parquet's plain encoding, except that a boolean takes a byte. */
  readonly values = new ColumnBuffer();
  readonly definitions = new ColumnBuffer();
  readonly repetitions = new ColumnBuffer();
  valueCount = 0;
  nullCount = 0;

  constructor(type: ParquetType, place: Place) {
    this.type = type;
    this.place = place;
    this.valueSize = valueSize(type);
  }

  /** Adds the entry for a value, whose bytes the caller adds to `values`. */
  addPresent(repetition: number): void {
    this.valueCount++;
    if (this.place.definition > 0) this.#addLevels(repetition, this.place.definition);
  }

  addAbsent(repetition: number, definition: number): void {
    this.nullCount++;
    this.#addLevels(repetition, definition);
  }

  sizeInBytes(): number {
    return this.values.length + this.definitions.length + this.repetitions.length;
  }

  clear(): void {
    this.values.clear();
    this.definitions.clear();
    this.repetitions.clear();
    this.valueCount = this.nullCount = 0;
  }

  #addLevels(repetition: number, definition: number): void {
    this.definitions.addByte(definition);
    if (this.place.repetition > 0) this.repetitions.addByte(repetition);
  }
}
