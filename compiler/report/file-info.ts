import { CHECKSUMS_FLAG } from "../../runtime/file/header.js";
import type { OpenedStore } from "../../runtime/file/open.js";
import type { Layout } from "../../runtime/layout/layout.js";
import { schemaText } from "./schema-text.js";
import { counted } from "./wording.js";

/** What `info --format json` prints. */
export interface FileFacts {
  readonly record: string;
  readonly count: number;
  readonly dataOffset: number;
  readonly stride: number;
  readonly recordSize: number;
  readonly checksums: boolean;
  readonly version: number;
  readonly fingerprint: string;
  readonly formatVersion: number;
  readonly layout: Layout;
}

export function fileFacts({ header, store: { layout } }: OpenedStore): FileFacts {
  const { count, dataOffset, stride, recordSize, fingerprint, formatVersion } = header;
  return {
    record: layout.name,
    count,
    dataOffset,
    stride,
    recordSize,
    checksums: (header.flags & CHECKSUMS_FLAG) !== 0,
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
    Stride: counted(facts.stride, "byte"),
    "Data offset": facts.dataOffset,
    Checksums: facts.checksums ? "yes" : "no",
    "File format": facts.formatVersion,
  });
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  const table = rows.map(([label, value]) => `${label.padEnd(width)}${value}\n`).join("");
  return `${table}\n${schemaText(facts.layout)}`;
}
