import {
  CHECKSUMS_FLAG,
  type Compression,
  COMPRESSIONS,
  describeKey,
  type OpenedStore,
  PACKED_FLAG,
  TAILS_FLAG,
} from "../../runtime/internal/files.js";
import { type Key, type Layout, TAIL_SIZE_BYTES } from "../../runtime/internal/values.js";
import { schemaText } from "./schema-text.js";
import { counted } from "./wording.js";

/** `info --format json` prints these facts. */
interface FileFacts {
  readonly record: string;
  readonly count: number;
  /** These two are null in a packed file and in format 2, where they would not find a record. */
  readonly dataOffset: number | null;
  readonly stride: number | null;
  /**
   * These two are null unless the file is packed. The ratio is its size over that of its bare
   * records.
   */
  readonly compression: Compression | null;
  readonly ratio: number | null;
  /** The size of the fixed part, if the records have tails. */
  readonly recordSize: number;
  /** Only a file with keys has this. */
  readonly keys?: readonly Key[];
  /** The bytes that `compact` gives back. Only format 2 has any. */
  readonly unusedBytes?: number;
  readonly checksums: boolean;
  readonly version: number;
  readonly fingerprint: string;
  readonly formatVersion: number;
  readonly layout: Layout;
}

export function fileFacts({ header, store: { layout, index } }: OpenedStore): FileFacts {
  const { count, dataOffset, stride, recordSize, fingerprint, formatVersion, directory } = header;
  const isPacked = (header.flags & PACKED_FLAG) !== 0;
  const tailBytes = header.flags & TAILS_FLAG ? count * TAIL_SIZE_BYTES + directory!.end : 0;
  return {
    record: layout.name,
    count,
    dataOffset: isPacked || directory ? null : dataOffset,
    stride: isPacked || directory ? null : stride,
    compression: isPacked ? COMPRESSIONS[header.compression]! : null,
    ratio: isPacked && count > 0 ? header.packedSize / (count * recordSize + tailBytes) : null,
    recordSize,
    ...(index && { keys: index.keys }),
    ...(directory && { unusedBytes: directory.unusedBytes }),
    checksums: isPacked || (header.flags & CHECKSUMS_FLAG) !== 0,
    version: layout.version,
    fingerprint,
    formatVersion,
    layout,
  };
}

export function factsAsText(facts: FileFacts): string {
  const rows = Object.entries({
    Record: facts.record,
    Count: facts.count,
    Version: facts.version,
    Fingerprint: facts.fingerprint,
    ...(facts.keys && { Keys: facts.keys.map(describeKey).join(", ") || "lost" }),
    "Record size": counted(facts.recordSize, "byte"),
    ...(facts.stride !== null && {
      Stride: counted(facts.stride, "byte"),
      "Data offset": facts.dataOffset,
    }),
    ...(facts.unusedBytes !== undefined && { Unused: counted(facts.unusedBytes, "byte") }),
    ...(facts.compression && { Compression: facts.compression }),
    ...(facts.ratio !== null && {
      Ratio: `${(100 * facts.ratio).toFixed(1)}% of the bare records`,
    }),
    Checksums: facts.checksums ? "yes" : "no",
    "File format": facts.formatVersion,
  });
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  const table = rows.map(([label, value]) => `${label.padEnd(width)}${value}\n`).join("");
  return `${table}\n${schemaText(facts.layout, facts.keys)}`;
}
