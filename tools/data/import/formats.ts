import path from "node:path";

export const TEXT_FORMATS = ["csv", "tsv", "json", "jsonl"] as const;
export const IMPORT_FORMATS = [...TEXT_FORMATS, "parquet", "raw"] as const;
export type ImportFormat = (typeof IMPORT_FORMATS)[number];
export type TextFormat = (typeof TEXT_FORMATS)[number];

/** A table's first name may start with the magic too, but no control character follows it there. */
export function isParquet(name: string, head: Buffer): boolean {
  const isMarked = /^504152(?:31|45)(?:1|0[0-8])/.test(head.toString("hex", 0, 5));
  return isMarked || path.extname(name).toLowerCase() === ".parquet";
}

/**
 * JSON starts with an object, or an array of them. A bracket is not enough: a table may start with
 * a title in brackets.
 */
const JSON_START = /^\s*(\[\s*)?\{\s*["}]|^\s*\[\s*\]\s*$/;

/**
 * Picks the format by the file's name, or else by how its text starts. The reader of CSV finds the
 * delimiter.
 */
export function formatOf(name: string, head: string): TextFormat {
  const extension = path.extname(name).toLowerCase();
  if (extension === ".json") return "json";
  if (extension === ".jsonl" || extension === ".ndjson") return "jsonl";
  if (extension === ".tsv") return head.includes("\t") ? "tsv" : "csv";
  if (extension === ".csv") return "csv";
  // Blank text is no records, which only the reader of JSON accepts.
  return head.trim() === "" || JSON_START.test(head) ? "json" : "csv";
}
