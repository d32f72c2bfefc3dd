import path from "node:path";
import type { RecordSource } from "../record-source.js";
import type { ExportOptions } from "./options.js";

export type Encoder = (
  source: RecordSource,
  options?: ExportOptions,
) => AsyncIterable<string | Uint8Array>;

/** A format's module is loaded only when the format is asked for. */
export const EXPORT_FORMATS = {
  jsonl: async () => (await import("./json/lines.js")).jsonLines,
  csv: async () => (await import("./csv/rows.js")).csvRows,
  parquet: async () => (await import("./parquet/file.js")).parquetFile,
} satisfies Record<string, () => Promise<Encoder>>;

type ExportFormat = keyof typeof EXPORT_FORMATS;

/** Returns the format that a file's extension names, if any. */
export function exportFormatOf(file = ""): ExportFormat | undefined {
  const extension = path.extname(file).slice(1).toLowerCase();
  return Object.hasOwn(EXPORT_FORMATS, extension) ? (extension as ExportFormat) : undefined;
}
