import {
  CHECKSUMS_FLAG,
  type Compression,
  COMPRESSIONS,
  type OpenedStore,
  PACKED_FLAG,
} from "../../runtime/internal/files.js";
import type { Layout } from "../../runtime/internal/values.js";
import { schemaText } from "./schema-text.js";
import { counted } from "./wording.js";

/** `info --format json` prints these facts. */
interface FileFacts {
  readonly record: string;
  readonly count: number;
  /** These two are null in a packed file, whose records have no fixed place. */
  readonly dataOffset: number | null;
  readonly stride: number | null;
  /**
   * These two are null unless the file is packed. The ratio is its size over that of its bare
   * records.
   */
  readonly compression: Compression | null;
  readonly ratio: number | null;
  readonly recordSize: number;
  readonly checksums: boolean;
  readonly version: number;
  readonly fingerprint: string;
  readonly formatVersion: number;
  readonly layout: Layout;
}

export function fileFacts({ header, store: { layout } }: OpenedStore): FileFacts {
  const { count, dataOffset, stride, recordSize, fingerprint, formatVersion } = header;
  const isPacked = (header.flags & PACKED_FLAG) !== 0;
  return {
    record: layout.name,
    count,
    dataOffset: isPacked ? null : dataOffset,
    stride: isPacked ? null : stride,
    compression: isPacked ? COMPRESSIONS[header.compression]! : null,
    ratio: isPacked && count > 0 ? header.packedSize / (count * recordSize) : null,
    recordSize,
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
    "Record size": counted(facts.recordSize, "byte"),
    ...(facts.stride !== null && {
      Stride: counted(facts.stride, "byte"),
      "Data offset": facts.dataOffset,
    }),
    ...(facts.compression && { Compression: facts.compression }),
    ...(facts.ratio !== null && {
      Ratio: `${(100 * facts.ratio).toFixed(1)}% of the bare records`,
    }),
    Checksums: facts.checksums ? "yes" : "no",
    "File format": facts.formatVersion,
  });
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  const table = rows.map(([label, value]) => `${label.padEnd(width)}${value}\n`).join("");
  return `${table}\n${schemaText(facts.layout)}`;
}
